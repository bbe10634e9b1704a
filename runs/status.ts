import { openStore } from '../infra/store/open.js';
import { isoTime } from '../market/calendar/time.js';
import type { DayIndex } from '../record/day-index.js';
import type { Attempt } from '../record/journal.js';
import type { Amendment } from '../record/manifest.js';
import { type Progress, readProgress } from '../record/progress.js';
import { positionOf, resumption } from '../record/resumption.js';
import { listRuns, type RunRecord } from '../record/run-record.js';
import { type Disturbances, disturbancesOf } from './disturbances.js';
import { findRun, parseStore, type StoreOptions } from './find.js';
import { type CurrentState, currentState, registeredRuns } from './registry.js';

/** As many as one step makes when it tries every fallback of the solver. */
const FAILURES_SHOWN = 6;

export interface RunOverview extends CurrentState {
  run: string;
  case: string;
  tariff: string;
  batch: boolean;
  live: boolean;
  queue?: string;
  createdAt: string;
  /** Its first and last days. */
  from: string;
  to: string;
  intervalsPosted: number;
  intervals: number;
}

async function overviewOf(record: RunRecord, progress: Progress): Promise<RunOverview> {
  const { run, caseName, settings, batch, live, queue, createdAt, days } = await record.manifest();
  return {
    run,
    ...(await currentState(record)),
    ...{ case: caseName, tariff: settings.tariff, batch, live: live !== undefined, queue, createdAt },
    ...{ from: days[0].date, to: days[days.length - 1].date },
    ...{ intervalsPosted: progress.intervalsPosted, intervals: progress.intervals },
  };
}

export interface RunList {
  /** The oldest first. */
  runs: RunOverview[];
  unreadable: { run: string; error: string }[];
}

/** Every run in the store that is named, or else those that were started from this folder. */
export async function allRuns(options: StoreOptions): Promise<RunList> {
  const store = options.store === undefined ? undefined : await openStore(parseStore(options.store));
  const list: RunList = { runs: [], unreadable: [] };
  for (const run of await (store ? listRuns(store.blobs) : registeredRuns())) {
    try {
      const record = await findRun(run, options);
      list.runs.push(await overviewOf(record, await readProgress(record)));
    } catch (error) {
      list.unreadable.push({ run, error: (error as Error).message });
    }
  }
  list.runs.sort((a, b) => a.createdAt.localeCompare(b.createdAt));
  return list;
}

export interface DayStatus extends Disturbances {
  date: string;
  rtcRuns: number;
  intervals: number;
  dayAheadCost?: number;
  realTimeCost: number;
  ledgerImbalanceCents?: number;
  failedAttempts: number;
}

function dayStatus(day: DayIndex): DayStatus {
  const { date, dayAhead, rtc, rtd, settlement } = day;
  const events = [dayAhead, ...rtc, ...rtd, settlement].flatMap((entry) => entry?.events ?? []);
  return {
    date,
    rtcRuns: rtc.filter((entry) => entry.rtc).length,
    intervals: rtd.filter(({ posted }) => posted).length,
    dayAheadCost: dayAhead?.posted?.cost,
    realTimeCost: Math.round(100 * rtd.reduce((sum, { posted }) => sum + (posted?.cost ?? 0), 0)) / 100,
    ledgerImbalanceCents: settlement?.posted?.ledgerImbalanceCents,
    failedAttempts: events.filter(({ error }) => error).length,
    ...disturbancesOf(day),
  };
}

type AmendmentStatus = Pick<Amendment, 'kind' | 'sentAt' | 'by' | 'note'> & { from: string };

function amendmentOf({ kind, note, by, sentAt, open, callAt = Infinity }: Amendment): AmendmentStatus {
  return { kind, from: isoTime(Math.min(open.realTime, callAt)), sentAt, by, note };
}

export interface RunDetails extends RunOverview {
  store: string;
  /** Where a run that is in trouble stands. */
  waitsAt?: string;
  amendments: AmendmentStatus[];
  days: DayStatus[];
  warnings: string[];
}

/** `failures` are the latest failed attempts of the current day. */
export async function runStatus(
  record: RunRecord,
): Promise<{ details: RunDetails; progress: Progress; failures: Attempt[] }> {
  const [manifest, progress] = [await record.manifest(), await readProgress(record)];
  const overview = await overviewOf(record, progress);
  const days: DayStatus[] = [];
  // Tomorrow's day-ahead market solves during the current day.
  for (const { date } of manifest.days.slice(0, progress.daysClosed + 2)) days.push(dayStatus(await record.day(date)));
  const failures = (await record.journal.attempts(progress.current?.failures ?? [])).slice(-FAILURES_SHOWN);
  const amendments = (await record.amendments()).map(amendmentOf);
  // The trouble may be that the day's plan cannot be read.
  const point = overview.trouble && (await resumption(record).catch(() => undefined));
  const waitsAt = point && isoTime(positionOf(point).at);
  const details = { ...overview, store: record.blobs.location, waitsAt, amendments, days, warnings: manifest.warnings };
  return { details, progress, failures };
}
