import { addDays, type DispatchDate, dateOf, dispatchDay, HOUR, isoTime, split } from '../calendar/time.js';
import { remembered } from '../numbers.js';
import type { Case } from './case.js';
import { meanOver, pairUp, type SeriesPair } from './series.js';

/** The series that have no default: loads, wind and solar forecasts, and self-schedules. */
const essentials = remembered(({ system, timeline }: Case): SeriesPair[] => {
  const intermittent = new Set(
    system.generators.filter(({ kind }) => kind === 'wind' || kind === 'solar').map(({ id }) => id),
  );
  return pairUp(timeline.series).filter(
    ({ quantity, id }) =>
      quantity === 'load' || quantity === 'self-schedule' || (quantity === 'upper-limit' && intermittent.has(id)),
  );
});

/** What a day lacks, one sentence for each series. */
function gapsOn(kase: Case, date: DispatchDate): string[] {
  const hours = split(dispatchDay(date), HOUR);
  return essentials(kase).flatMap((pair) => {
    const hour = hours.find(
      (span) => (meanOver(pair['day-ahead'], span) ?? meanOver(pair['real-time'], span)) === undefined,
    );
    return hour
      ? [`The ${pair.quantity} series of ${pair.id} has no value for the hour from ${isoTime(hour.start)}.`]
      : [];
  });
}

/** The days that the case has whole data for. */
export const coveredDates = remembered((kase: Case): DispatchDate[] => {
  const loads = kase.timeline.series.filter(({ quantity, stamps }) => quantity === 'load' && stamps.length > 0);
  if (loads.length === 0) return [];
  const last = dateOf(loads.reduce((end, series) => Math.max(end, series.end), -Infinity) - 1);
  const first = dateOf(loads.reduce((start, series) => Math.min(start, series.stamps[0]), Infinity));
  const dates: DispatchDate[] = [];
  for (let date = first; date <= last; date = addDays(date, 1)) if (gapsOn(kase, date).length === 0) dates.push(date);
  return dates;
});

/** The last day of the unbroken run of covered days that this one is in. Look-ahead beyond it repeats it. */
export function lastDateFrom(kase: Case, date: DispatchDate): DispatchDate {
  const covered = new Set(coveredDates(kase));
  let last = date;
  while (covered.has(addDays(last, 1))) last = addDays(last, 1);
  return last;
}

const GAPS_SHOWN = 5;

/** A run with gaps must not start; one with warnings may. */
export function checkCoverage(kase: Case, from: DispatchDate, days: number): { gaps: string[]; warnings: string[] } {
  const covered = new Set(coveredDates(kase));
  for (let day = 0; day < days; day++) {
    const date = addDays(from, day);
    if (covered.has(date)) continue;
    const gaps = gapsOn(kase, date);
    const more = gaps.length > GAPS_SHOWN ? [`${gaps.length - GAPS_SHOWN} more series lack values on ${date}.`] : [];
    return {
      gaps: gaps.length > 0 ? [...gaps.slice(0, GAPS_SHOWN), ...more] : [`The case has no load on ${date}.`],
      warnings: [],
    };
  }
  const last = addDays(from, days - 1);
  const warnings = covered.has(addDays(last, 1))
    ? []
    : [`The data end on ${last}, so look-ahead past it repeats that day.`];
  return { gaps: [], warnings };
}
