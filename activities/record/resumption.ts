import { ceilTo, contains, dispatchDay, type Instant, QUARTER_HOUR } from '../../market/calendar/time.js';
import type { Position } from '../changes/amend.js';
import type { Commitment, RealTime, Ref, Resumption } from '../contract.js';
import type { DayIndex } from './day-index.js';
import type { RunRecord } from './run-record.js';

function commitmentBy({ rtc: entries }: DayIndex, at: Instant): Commitment | undefined {
  const { rtc, mitigation } = entries.findLast(({ postsAt }) => postsAt <= at) ?? {};
  return rtc === undefined ? undefined : { rtc, mitigation };
}

/** Real time after the last interval that a day has posted. The RTC that was solving then is left to run again. */
function afterLastPosted(day: DayIndex): Pick<Resumption, 'realTime' | 'posted'> | undefined {
  const done = day.rtd.flatMap(({ posted, ...entry }) => (posted ? [{ ...entry, ...posted }] : []));
  if (done.length === 0) return undefined;
  const { end: until, state } = done[done.length - 1];
  const postsAt = ceilTo(until, QUARTER_HOUR);
  const begunFrom = done.find((interval) => contains(interval, postsAt - QUARTER_HOUR))?.stateBefore as Ref;
  const realTime: RealTime = { state, commitment: commitmentBy(day, postsAt - QUARTER_HOUR) };
  if (until < dispatchDay(day.date).end) realTime.solving = { postsAt, state: begunFrom };
  return { realTime, posted: { until, intervals: done.map(({ interval }) => interval) } };
}

/** Where a run goes on from, by its record alone. When every day is closed, that is the end of the last. */
export async function resumption(record: RunRecord): Promise<Resumption> {
  const dates = (await record.manifest()).days.map(({ date }) => date);
  const closed = await record.closedDates();
  const lastDate = dates[dates.length - 1];
  const date = dates.find((one) => !closed.includes(one)) ?? lastDate;
  const today = await record.day(date);
  const before = date === dates[0] ? undefined : await record.day(dates[dates.indexOf(date) - 1]);
  const market = today.dayAhead?.posted;
  const opening = before ? afterLastPosted(before)?.realTime : market && { state: market.openingState };
  return {
    date,
    lastDate,
    dayAhead: market?.ref,
    previousDayAhead: before?.dayAhead?.posted?.ref,
    ...(afterLastPosted(today) ?? { realTime: opening }),
  };
}

export function positionOf({ date, dayAhead, posted }: Resumption): Position {
  return { date, at: posted?.until ?? dispatchDay(date).start, begun: dayAhead !== undefined };
}
