import type { Span } from '../market/calendar/time.js';
import { implausibleReadings } from '../market/real-time/screening.js';
import type { DayInputs } from './day-inputs.js';
import { loadConditions, realTimeSource } from './sources.js';
import type { Artifacts, Ref } from './store.js';

const SHOWN = 5;

/** Data that no retry can mend. */
export class BadDataError extends Error {
  override readonly name = 'BadDataError';
}

/** Readings are screened when their interval comes, so that none that cannot be true is ever priced or billed. */
export async function screenReadings(artifacts: Artifacts, inputs: Ref, interval: Span): Promise<void> {
  const source = realTimeSource(await artifacts.get<DayInputs>('day-inputs', inputs), interval.start, interval.start);
  const faults = implausibleReadings(await loadConditions(artifacts, source, interval.start), interval);
  const more = faults.length > SHOWN ? [`So do ${faults.length - SHOWN} more.`] : [];
  if (faults.length > 0) throw new BadDataError([...faults.slice(0, SHOWN), ...more].join(' '));
}
