import { isoTime, type Span } from '../calendar/time.js';
import type { Conditions } from '../case/conditions.js';

// Assumptions. They are wide, so as to catch a wrong unit or a slipped digit and never a real excursion.
const OUTPUT_FACTOR = 2;
const LOAD_FACTOR = 3;
const ALLOWANCE_MW = 50;

/** A sentence for each of an interval's meter readings that cannot be true. */
export function implausibleReadings(conditions: Conditions, interval: Span): string[] {
  const screen = (
    quantity: 'metered-output' | 'metered-load',
    id: string,
    factor: number,
    [basis, mw]: [string, number],
  ): string[] => {
    const reading = conditions.mw(quantity, id, interval);
    if (reading === undefined || Math.abs(reading) <= factor * Math.abs(mw) + ALLOWANCE_MW) return [];
    return [`The meter of ${id} reads ${reading} MW at ${isoTime(interval.start)}, against ${basis} of ${mw} MW.`];
  };
  const { generators, loads } = conditions.system;
  return [
    ...generators.flatMap(({ id, emergencyUpperMw }) =>
      screen('metered-output', id, OUTPUT_FACTOR, ['an emergency upper limit', emergencyUpperMw]),
    ),
    ...loads.flatMap(({ id }) =>
      screen('metered-load', id, LOAD_FACTOR, ['a forecast', conditions.mw('load', id, interval) ?? Infinity]),
    ),
  ];
}
