import { isoTime } from '../market/calendar/time.js';
import type { DayIndex } from '../record/day-index.js';

/** Where a day's results may differ from an undisturbed run's, or were posted late. */
export interface Disturbances {
  fallbacks: { workflowId: string; step: string; rung: string }[];
  /** Starts of the intervals that are flagged for price correction. */
  latePostings: string[];
}

export function disturbancesOf({ dayAhead, rtc, rtd, settlement }: DayIndex): Disturbances {
  const fallbacks = [dayAhead, ...rtc, ...rtd, settlement].flatMap(
    (entry) =>
      entry?.events.flatMap(({ name, ref, fallback }) =>
        ref && fallback ? { workflowId: entry.workflowId, step: name, rung: fallback } : [],
      ) ?? [],
  );
  return { fallbacks, latePostings: rtd.filter(({ late }) => late).map(({ start }) => isoTime(start)) };
}
