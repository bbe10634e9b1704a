import type { Outcome } from '../cli/command.js';
import { commandLine, count, duration, paragraphs, table } from '../cli/text/format.js';
import { clockLabel, contains, dateOf, isoTime } from '../market/calendar/time.js';
import type { DayIndex, Entry, HistoryEvent, RtcEntry, RtdEntry } from '../record/day-index.js';
import type { RunRecord } from '../record/run-record.js';
import { parseMoment } from './moment.js';

const SHORT_REF = 12;

/** A workflow's history, as `--json` gives it. */
interface History {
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
  return historyOf('rtc', dateOf(entry.postsAt), entry, { start: isoTime(entry.postsAt), summary: entry.summary });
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

export async function runHistory(record: RunRecord): Promise<Outcome> {
  const workflows: History[] = [];
  for (const { date } of (await record.manifest()).days) workflows.push(...dayHistories(await record.day(date)));
  const rows = workflows.map(({ kind, date, start, summary, flags, activities }) => {
    const failed = activities.filter(({ error }) => error).length;
    const marks = [...flags, ...(failed > 0 ? [count(failed, 'failed attempt')] : [])];
    const took = duration(activities.reduce((sum, { durationMs }) => sum + durationMs, 0));
    return [
      start ?? date,
      kind,
      took,
      `${summary ?? 'not finished'}${marks.length > 0 ? ` [${marks.join(', ')}]` : ''}`,
    ];
  });
  const text = paragraphs(
    rows.length === 0
      ? `Run ${record.id} has not finished a step yet.`
      : table('llrl', [['Time', 'Run', 'Took', 'Result'], ...rows]),
    `For the steps behind one interval: ${commandLine(`history ${record.id} TIME`)}`,
  );
  return { json: { run: record.id, workflows }, text };
}

function section(title: string, { workflowId, flags, activities }: History): string {
  const rows = activities.map(
    ({ step, name, attempt, startedAt, durationMs, ref, summary, error, fallback, model }) => [
      name === step ? step : `${step} ${name}`,
      String(attempt),
      startedAt.slice(11, 23),
      duration(durationMs),
      ref?.slice(0, SHORT_REF) ?? '',
      [error ? `FAILED, ${error.type}: ${error.message}` : summary, fallback && `[${fallback}]`, model && `[${model}]`]
        .filter(Boolean)
        .join(' '),
    ],
  );
  return [
    `${title}${flags.length > 0 ? ` [${flags.join(', ')}]` : ''}`,
    `Workflow ${workflowId}`,
    table('lrlrll', [['Activity', 'Attempt', 'Began (UTC)', 'Took', 'Artifact', 'Result'], ...rows]),
  ].join('\n');
}

/** The interval's own passes, then the RTC that it followed and the day-ahead market behind both. */
export async function intervalHistory(record: RunRecord, time: string): Promise<Outcome> {
  const dates = (await record.manifest()).days.map(({ date }) => date);
  const at = parseMoment(time, dates);
  const day = await record.day(dateOf(at));
  const entry = day.rtd.find((interval) => contains(interval, at));
  if (!entry)
    throw new Error(`Run ${record.id} has not reached ${isoTime(at)}. See ${commandLine(`status ${record.id}`)}`);

  const followed = day.rtc.findLast(({ rtc, postsAt }) => rtc === entry.rtc && postsAt <= entry.start);
  const rtd = rtdHistory(entry);
  const rtc = followed && rtcHistory(followed);
  const [dayAhead] = dailyHistory('day-ahead', day);
  const kind = entry.cam ? `RTD-CAM (${entry.cam.mode})` : 'RTD';
  const text = paragraphs(
    section(`${kind} from ${clockLabel(entry.start)} to ${clockLabel(entry.end)} on ${day.date}`, rtd),
    followed && rtc && section(`The RTC that it followed, posted at ${clockLabel(followed.postsAt)}`, rtc),
    dayAhead && section('The day-ahead market', dayAhead),
  );
  return { json: { run: record.id, ...rtd, rtc, dayAhead }, text };
}
