import { type DispatchDate, dispatchDay, HOUR, type Instant, type Span, split } from '../calendar/time.js';
import type { Conditions } from '../case/conditions.js';
import type { Settings } from '../case/settings.js';
import type { DayAheadResult, UnitStatus } from '../results/day-ahead.js';
import { DAY_AHEAD_NOTICE_HOURS } from '../units/traits.js';

/** What a day-ahead market starts from. */
export interface DayAheadRun {
  date: DispatchDate;
  conditions: Conditions;
  settings: Pick<Settings, 'dayAhead' | 'mitigation' | 'interchange'>;
  previous?: DayAheadResult;
  longStarts: DayAheadResult['longStarts'];
}

/** Bids close at 05:00 on the day before. */
export function closesAt(date: DispatchDate): Instant {
  return dispatchDay(date).start - 19 * HOUR;
}

/** Schedules post at 11:00 on the day before. */
export function postsAt(date: DispatchDate): Instant {
  return dispatchDay(date).start - DAY_AHEAD_NOTICE_HOURS * HOUR;
}

/** The dispatch day and its look-ahead. */
export function horizonOf(date: DispatchDate, lookAheadHours: number): Span {
  const { start, end } = dispatchDay(date);
  return { start, end: end + lookAheadHours * HOUR };
}

export function hoursOf({ date, settings }: DayAheadRun): Span[] {
  return split(horizonOf(date, settings.dayAhead.lookAheadHours), HOUR);
}

export type Opening = Omit<UnitStatus, 'outputMw'> & { outputMw?: number };

/** Where the day before left a unit, or where the case puts it. Undefined leaves it to the market. */
export function openingOf({ previous, conditions, date }: DayAheadRun, generator: number): Opening | undefined {
  if (previous) return previous.closing[generator];
  const { initial } = conditions.system.generators[generator];
  return (
    initial && { on: initial.on, since: dispatchDay(date).start - initial.hours * HOUR, outputMw: initial.outputMw }
  );
}
