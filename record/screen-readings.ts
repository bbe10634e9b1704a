import type { Span } from '../market/calendar/time.js';
import type { Conditions } from '../market/case/conditions.js';
import { implausibleReadings } from '../market/real-time/screening.js';
import type { DayInputs } from './day-inputs.js';
import { loadConditions, realTimeSource, sourceOf } from './sources.js';
import type { Artifacts, Ref } from './store.js';

const SHOWN = 5;

/** Data that no retry can mend. */
export class BadDataError extends Error {
  override readonly name = 'BadDataError';
}

/** A whole day's real-time limits and forecasts, against which its corrections are screened. */
export async function screeningConditions(artifacts: Artifacts, inputs: Ref): Promise<Conditions> {
  const day = await artifacts.get<DayInputs>('day-inputs', inputs);
  const timelines = day.hours.map(({ timeline }) => timeline);
  return loadConditions(artifacts, sourceOf(day, timelines), Infinity);
}

/** Readings are screened when their interval comes, so that none that cannot be true is ever priced or billed. */
export async function screenReadings(artifacts: Artifacts, inputs: Ref, interval: Span): Promise<void> {
  const source = realTimeSource(await artifacts.get<DayInputs>('day-inputs', inputs), interval.start, interval.start);
  const faults = implausibleReadings(await loadConditions(artifacts, source, interval.start), interval);
  const more = faults.length > SHOWN ? [`So do ${faults.length - SHOWN} more.`] : [];
  if (faults.length > 0) throw new BadDataError([...faults.slice(0, SHOWN), ...more].join(' '));
}
