import { dateOf, type Instant, isoTime, type Span } from '../calendar/time.js';
import type { Conditions } from '../case/conditions.js';
import type { MitigatedBid } from '../case/timeline.js';
import type { RealTimeState } from '../real-time/state.js';
import type { Clearing, Prices } from '../results/clearing.js';
import type { DayAheadHour } from '../results/day-ahead.js';
import type { IntervalResult } from '../results/real-time.js';
import type { RtcResult } from '../results/rtc.js';
import { clockOf } from './words.js';

/** A real-time interval or a day-ahead hour, with all that is needed to say why it cleared as it did. */
export interface Period extends Span {
  /** As the run knew them, and the span whose data it used. */
  conditions: Conditions;
  sample: Span;
  /** As posted. */
  prices: Prices;
  /** The pass that set prices, and the one that had Fixed Block Units at their upper limits. */
  pricing: Clearing;
  physical: Clearing;
  mitigation: MitigatedBid[];
  dayAhead: DayAheadHour;
  /** Absent for a day-ahead hour. */
  realTime?: { result: IntervalResult; rtc?: RtcResult; before: RealTimeState; released?: boolean };
}

export function marketOf({ realTime }: Period): 'real-time' | 'day-ahead' {
  return realTime ? 'real-time' : 'day-ahead';
}

export function clock(at: Instant): string {
  return clockOf(isoTime(at));
}

export function periodTitle(period: Period): string {
  const { start, end } = period;
  return `${marketOf(period)}, ${dateOf(start)}, ${clock(start)} to ${clock(end)} (UTC${isoTime(start).slice(19)})`;
}

/** What every explanation's JSON says of its period. */
export interface PeriodFields {
  market: 'real-time' | 'day-ahead';
  start: string;
  end: string;
}

export function periodFields(period: Period): PeriodFields {
  return { market: marketOf(period), start: isoTime(period.start), end: isoTime(period.end) };
}
