import { operation } from '../formats/wording.js';
import { contains, dateOf, isoTime } from '../market/calendar/time.js';
import type { CamMode } from '../market/calendar/timetable.js';
import type { DayIndex, Entry, HistoryEvent, RtcEntry, RtdEntry } from '../record/day-index.js';
import type { RunRecord } from '../record/run-record.js';
import { NotReadyError } from './errors.js';
import { parseMoment } from './moment.js';

/** A workflow's history: each attempt of each of its steps. */
export interface History {
  kind: 'day-ahead' | 'rtc' | 'rtd' | 'settlement';
  workflowId: string;
  date: string;
  /** An interval's start, or an RTC's posting. */
  start?: string;
  end?: string;
  summary?: string;
  flags: string[];
  activities: (Omit<HistoryEvent, 'startedAtMs'> & { startedAt: string })[];
}

function historyOf(kind: History['kind'], date: string, entry: Entry, more: Partial<History>): History {
  const activities = entry.events.map(({ startedAtMs, ...event }) => ({
    ...event,
    startedAt: new Date(startedAtMs).toISOString(),
  }));
  return { kind, workflowId: entry.workflowId, date, flags: [], ...more, activities };
}

function rtcHistory(entry: RtcEntry): History {
  const [rtc, sre] = ['rtc', 'sre'].map((name) => entry.events.findLast(({ step, ref }) => step === name && ref));
  // An evaluation that commits nothing hands the RTC's artifact on unchanged.
  const summary = sre && sre.ref !== rtc?.ref ? `${entry.summary}; ${sre.summary}` : entry.summary;
  return historyOf('rtc', dateOf(entry.postsAt), entry, { start: isoTime(entry.postsAt), summary });
}

function rtdHistory(entry: RtdEntry): History {
  const span = { start: isoTime(entry.start), end: isoTime(entry.end) };
  return historyOf('rtd', dateOf(entry.start), entry, {
    ...span,
    summary: entry.summary,
    flags: [...(entry.posted?.flags ?? []), ...(entry.late ? ['price-correction'] : [])],
  });
}

function dailyHistory(kind: 'day-ahead' | 'settlement', day: DayIndex): History[] {
  const entry = kind === 'day-ahead' ? day.dayAhead : day.settlement;
  return entry ? [historyOf(kind, day.date, entry, { summary: entry.posted?.summary })] : [];
}

function dayHistories(day: DayIndex): History[] {
  const realTime = [
    ...day.rtc.map((entry) => ({ at: entry.postsAt, history: rtcHistory(entry) })),
    ...day.rtd.map((entry) => ({ at: entry.start, history: rtdHistory(entry) })),
  ].sort((a, b) => a.at - b.at);
  return [
    ...dailyHistory('day-ahead', day),
    ...realTime.map(({ history }) => history),
    ...dailyHistory('settlement', day),
  ];
}

export async function runHistory(record: RunRecord): Promise<History[]> {
  const workflows: History[] = [];
  for (const { date } of (await record.manifest()).days) workflows.push(...dayHistories(await record.day(date)));
  return workflows;
}

/** The interval's own passes, with the RTC that it followed and the day-ahead market behind both. */
export interface IntervalHistory extends History {
  rtc?: History;
  dayAhead?: History;
  /** Set when RTD-CAM ran the interval. */
  camMode?: CamMode;
}

export async function intervalHistory(record: RunRecord, time: string): Promise<IntervalHistory> {
  const dates = (await record.manifest()).days.map(({ date }) => date);
  const at = parseMoment(time, dates);
  const day = await record.day(dateOf(at));
  const entry = day.rtd.find((interval) => contains(interval, at));
  if (!entry)
    throw new NotReadyError(`Run ${record.id} has not reached ${isoTime(at)}. See ${operation('status', record.id)}`);

  const followed = day.rtc.findLast(({ rtc, postsAt }) => rtc === entry.rtc && postsAt <= entry.start);
  const [dayAhead] = dailyHistory('day-ahead', day);
  return { ...rtdHistory(entry), rtc: followed && rtcHistory(followed), dayAhead, camMode: entry.cam?.mode };
}
