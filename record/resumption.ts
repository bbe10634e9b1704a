import { operation } from '../formats/wording.js';
import {
  ceilTo,
  contains,
  type DispatchDate,
  dispatchDay,
  type Instant,
  isoTime,
  QUARTER_HOUR,
} from '../market/calendar/time.js';
import { type CamCall, intervalAt } from '../market/calendar/timetable.js';
import { type DayIndex, isSameInterval } from './day-index.js';
import { DamagedRecordError } from './documents.js';
import { type PostedEntry, postedInTurn } from './posted.js';
import type { RunRecord } from './run-record.js';
import type { Commitment, RealTime, Ref, Resumption } from './steps.js';

/** Where a run stands: its first day that is not closed, and the start of the first interval that it has not begun. */
export interface Position {
  date: DispatchDate;
  at: Instant;
  /** Whether that day's day-ahead market has been posted. */
  begun: boolean;
}

function commitmentBy({ rtc: entries }: DayIndex, at: Instant): Commitment | undefined {
  const { rtc, mitigation } = entries.findLast(({ postsAt }) => postsAt <= at) ?? {};
  return rtc === undefined ? undefined : { rtc, mitigation };
}

/** Real time after some intervals of a day. The RTC that was solving then is left to run again. */
function realTimeAfter(day: DayIndex, done: PostedEntry[]): RealTime | undefined {
  if (done.length === 0) return undefined;
  const { end: until, posted } = done[done.length - 1];
  const postsAt = ceilTo(until, QUARTER_HOUR);
  const begunFrom = done.find((interval) => contains(interval, postsAt - QUARTER_HOUR))?.stateBefore as Ref;
  const realTime: RealTime = { state: posted.state, commitment: commitmentBy(day, postsAt - QUARTER_HOUR) };
  if (until < dispatchDay(day.date).end) realTime.solving = { postsAt, state: begunFrom };
  return realTime;
}

/** An interval that was posted, and that a call has since cut short, keeps its data and the RTC that it followed. */
function keepingPosted(realTime: RealTime, day: DayIndex, at: Instant, calls: CamCall[]): RealTime {
  const [was, is] = [day.rtd.find(({ start }) => start === at), intervalAt(at, calls)];
  if (!was?.posted || is.end >= was.end || !isSameInterval(was, { ...is, end: was.end })) return realTime;
  const kept = { ...realTime, postedFrom: was.inputs };
  return realTime.solving?.postsAt === at ? { ...kept, commitment: commitmentBy(day, at), solving: undefined } : kept;
}

/** The first day that is not closed, or else the last. */
export async function currentDate(record: RunRecord): Promise<DispatchDate> {
  const [{ days }, closed] = await Promise.all([record.manifest(), record.closedDates()]);
  return (days.find(({ date }) => !closed.includes(date)) ?? days[days.length - 1]).date;
}

async function standing(record: RunRecord): Promise<{ point: Resumption; today: DayIndex }> {
  const dates = (await record.manifest()).days.map(({ date }) => date);
  const [date, lastDate] = [await currentDate(record), dates[dates.length - 1]];
  const [today, calls] = await Promise.all([record.day(date), record.calls(date)]);
  const before = date === dates[0] ? undefined : await record.day(dates[dates.indexOf(date) - 1]);
  const market = today.dayAhead?.posted;
  const opening = before
    ? realTimeAfter(
        before,
        before.rtd.flatMap(({ posted, ...entry }) => (posted ? [{ ...entry, posted }] : [])),
      )
    : market && { state: market.openingState };
  const done = postedInTurn(today, calls);
  const until = done.at(-1)?.end ?? dispatchDay(date).start;
  const realTime = realTimeAfter(today, done) ?? opening;
  const point = {
    date,
    lastDate,
    dayAhead: market?.ref,
    previousDayAhead: before?.dayAhead?.posted?.ref,
    realTime: realTime && keepingPosted(realTime, today, until, calls),
    posted: done.length > 0 ? { until, intervals: done.map(({ posted }) => posted.interval) } : undefined,
  };
  return { point, today };
}

/** Where a run stands, by its record alone. When every day is closed, that is the end of the last. */
export async function resumption(record: RunRecord): Promise<Resumption> {
  return (await standing(record)).point;
}

/**
 * Where a workflow takes a run up. From a gap in the journal it takes the same steps again, whose results are stored,
 * and so enters them anew. They would be other steps if the day's data had changed since.
 */
export async function restartingPoint(record: RunRecord): Promise<Resumption> {
  const { point, today } = await standing(record);
  const { at } = positionOf(point);
  const [inputs, calls] = [(await record.plan(point.date)).inputs, await record.calls(point.date)];
  const own = today.rtd.find(({ start }) => start === at);
  if (own && !isSameInterval(own, intervalAt(at, calls))) return point;
  if (!today.rtd.some(({ start, posted }) => start >= at && posted)) return point;
  const last = today.rtd.findLast(({ start }) => start < at) ?? today.dayAhead;
  if (last?.inputs === inputs) return point;
  throw new DamagedRecordError(
    `The journal of run ${record.id} is damaged at ${isoTime(at)}, and the day's data has changed since. ` +
      `Restore runs/${record.id}/journal/${point.date} from a copy, or use ${operation('rerun')} from that time.`,
  );
}

export function positionOf({ date, dayAhead, posted }: Resumption): Position {
  return { date, at: posted?.until ?? dispatchDay(date).start, begun: dayAhead !== undefined || posted !== undefined };
}
