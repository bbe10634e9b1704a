import { isoTime, type Span } from '../calendar/time.js';
import type { Conditions } from '../case/conditions.js';
import { lookupOf } from '../case/lookup.js';
import { posted } from '../numbers.js';

// Assumptions. They are wide, so as to catch a wrong unit or a slipped digit and never a real excursion.
const OUTPUT_FACTOR = 2;
const LOAD_FACTOR = 3;
const ALLOWANCE_MW = 50;

export interface Meter {
  kind: 'generator' | 'load';
  id: string;
}

/** A sentence on a reading for an interval, if it cannot be true. */
export function implausibleReading(
  conditions: Conditions,
  interval: Span,
  { kind, id }: Meter,
  readingMw: number,
): string | undefined {
  const { system } = conditions;
  const [factor, basis, mw] =
    kind === 'load'
      ? [LOAD_FACTOR, 'a forecast', conditions.mw('load', id, interval) ?? Infinity]
      : [OUTPUT_FACTOR, 'an emergency upper limit', system.generators[lookupOf(system).generator(id)].emergencyUpperMw];
  if (Math.abs(readingMw) <= factor * Math.abs(mw) + ALLOWANCE_MW) return undefined;
  return `The meter of ${id} reads ${posted(readingMw)} MW at ${isoTime(interval.start)}, against ${basis} of ${posted(mw)} MW.`;
}

/** A sentence for each of an interval's meter readings that cannot be true. */
export function implausibleReadings(conditions: Conditions, interval: Span): string[] {
  const screen = (kind: Meter['kind'], id: string): string | never[] => {
    const readingMw = conditions.mw(kind === 'load' ? 'metered-load' : 'metered-output', id, interval);
    return (readingMw !== undefined && implausibleReading(conditions, interval, { kind, id }, readingMw)) || [];
  };
  const { generators, loads } = conditions.system;
  return [...generators.flatMap(({ id }) => screen('generator', id)), ...loads.flatMap(({ id }) => screen('load', id))];
}
