import type { Span } from '../calendar/time.js';
import { remembered } from '../numbers.js';
import type { Commitment, CommitmentGround } from '../results/commitment.js';
import type { DayAheadResult } from '../results/day-ahead.js';
import type { RtcResult } from '../results/rtc.js';
import { isFastStart } from '../units/traits.js';
import type { RealTimeRun } from './run.js';

/** Joins consecutive periods that have the same ground. */
function joined<T extends Span>(periods: T[], groundOf: (period: T) => CommitmentGround | undefined): Commitment[] {
  const commitments: Commitment[] = [];
  for (const period of periods) {
    const [ground, last] = [groundOf(period), commitments.at(-1)];
    if (ground && last?.ground === ground && last.end === period.start) last.end = period.end;
    else if (ground) commitments.push({ start: period.start, end: period.end, ground });
  }
  return commitments;
}

/** A unit's own choice is read from its real-time bid, so a day-ahead self-commitment counts as a mere schedule. */
const byDayAhead = remembered(({ hours, lookAhead, opening }: DayAheadResult): Commitment[][] =>
  opening.map((_, i) =>
    joined([...hours, ...lookAhead], ({ units: { [i]: unit } }) =>
      unit.committed === 'self' ? 'economic' : (unit.committed ?? unit.committedWithoutSchedule),
    ),
  ),
);

/** An RTC's first quarter stands until it posts, and its last beyond its horizon. */
const byRtc = remembered(({ quarters }: RtcResult): Commitment[][] => {
  const spans = quarters.map(({ start, end, on }, t) => ({
    start: t === 0 ? -Infinity : start,
    end: t === quarters.length - 1 ? Infinity : end,
    on,
  }));
  return quarters[0].on.map((_, i) => joined(spans, ({ on }) => (on[i] ? 'rtc' : undefined)));
});

/** Only a commitment on economics is open to RTC to undo. */
export function isFirm({ ground }: Commitment): boolean {
  return ground !== 'economic' && ground !== 'rtc';
}

/**
 * The one record of a unit's commitments: all that RTD, the operator, an evaluation, the day-ahead market with its
 * outlook, and RTC have decided, in that order of precedence. Every real-time run takes its statuses from this.
 */
export function commitmentsOf({ conditions, state, dayAhead, rtc }: RealTimeRun, i: number): Commitment[] {
  const generator = conditions.system.generators[i];
  const { instructed } = state.units[i];
  const isOwn = (commitment: { generator: string }): boolean => commitment.generator === generator.id;
  const tomorrow = dayAhead[1]?.hours[0].start ?? Infinity;
  const scheduled = [
    ...byDayAhead(dayAhead[0])[i].flatMap((one) =>
      one.start < tomorrow ? { ...one, end: Math.min(one.end, tomorrow) } : [],
    ),
    ...(dayAhead[1] ? byDayAhead(dayAhead[1])[i] : []),
  ];
  const as =
    (ground: CommitmentGround) =>
    ({ start, end }: Span): Commitment => ({ start, end, ground });
  return [
    ...(instructed ? [{ start: instructed.from, end: instructed.until, ground: instructed.by }] : []),
    ...conditions.allEvents('supplemental-commitment').filter(isOwn).map(as('operator')),
    ...(rtc?.evaluated ?? []).filter(isOwn).map(as('sre')),
    ...(rtc && isFastStart(generator) ? [...scheduled.filter(isFirm), ...byRtc(rtc)[i]] : scheduled),
  ];
}
