import { failureLine, position } from '../cli/progress.js';
import { EXIT, note, type Outcome } from '../cli/command.js';
import type { StoreOptions } from '../cli/options.js';
import { amount, commandLine, dateRange, dollars, paragraphs, shortPath, table } from '../cli/text/format.js';
import { type Disturbances, disturbancesOf, disturbancesText, remediesFor, remediesText } from '../cli/text/trouble.js';
import { openStore } from '../infra/store/open.js';
import { isoTime } from '../market/calendar/time.js';
import type { DayIndex } from '../record/day-index.js';
import type { Amendment } from '../record/manifest.js';
import { type Progress, readProgress } from '../record/progress.js';
import { positionOf, resumption } from '../record/resumption.js';
import { listRuns, type Manifest, type RunRecord } from '../record/run-record.js';
import type { RunState, Trouble } from '../record/steps.js';
import { findRun, parseStore } from './find.js';
import { isAbandoned, registeredRuns } from './registry.js';

/** One climb of the solver ladder. */
const FAILURES_SHOWN = 6;

interface Standing {
  manifest: Manifest;
  progress: Progress;
  /** `stopped` is a run that is not over and that no command is serving. */
  state: RunState['state'] | 'stopped';
  trouble?: Trouble;
}

async function standingOf(record: RunRecord): Promise<Standing> {
  const manifest = await record.manifest();
  const { state, trouble } = await record.state();
  const stopped = state === 'running' && (await isAbandoned(record.id));
  return { manifest, progress: await readProgress(record), state: stopped ? 'stopped' : state, trouble };
}

function overview({ manifest, progress, state, trouble }: Standing): object {
  const { run, caseName, settings, batch, live, queue, createdAt, days } = manifest;
  const { intervalsPosted, intervals } = progress;
  const span = { from: days[0].date, to: days[days.length - 1].date };
  return {
    run,
    state,
    trouble,
    case: caseName,
    tariff: settings.tariff,
    batch,
    live: live !== undefined,
    queue,
    createdAt,
    ...span,
    intervalsPosted,
    intervals,
  };
}

export async function allRunsStatus(options: StoreOptions): Promise<Outcome> {
  const store = options.store === undefined ? undefined : await openStore(parseStore(options.store));
  const standings: Standing[] = [];
  for (const run of await (store ? listRuns(store.blobs) : registeredRuns())) {
    try {
      standings.push(await standingOf(await findRun(run, options)));
    } catch (error) {
      note(`Warning: run ${run} cannot be read. ${(error as Error).message.split('\n')[0]}`);
    }
  }
  standings.sort((a, b) => a.manifest.createdAt.localeCompare(b.manifest.createdAt));
  const rows = standings.map(({ manifest, progress, state }) => [
    manifest.run,
    state,
    `${progress.intervalsPosted}/${progress.intervals}`,
    dateRange(manifest.days.map(({ date }) => date)),
    manifest.settings.tariff,
    `${manifest.createdAt.slice(0, 16).replace('T', ' ')} UTC`,
    manifest.caseName,
  ]);
  const text =
    rows.length === 0
      ? `No runs yet. Start one with: ${commandLine('run')}`
      : table('llrllll', [['Run', 'State', 'Intervals', 'Days', 'Tariff', 'Started', 'Case'], ...rows]);
  return { json: { runs: standings.map(overview) }, text };
}

interface DayStatus extends Disturbances {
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

function daysTable(days: DayStatus[]): string {
  const rows = days.map((day) => [
    day.date,
    day.dayAheadCost === undefined ? '-' : dollars(day.dayAheadCost),
    amount(day.rtcRuns),
    amount(day.intervals),
    day.intervals === 0 ? '-' : dollars(day.realTimeCost),
    day.ledgerImbalanceCents === undefined ? 'no' : 'yes',
    amount(day.failedAttempts),
  ]);
  const header = ['Day', 'Day-ahead cost', 'RTC runs', 'RTD runs', 'Real-time cost', 'Settled', 'Failed attempts'];
  return table('lrrrrlr', [header, ...rows]);
}

function amendmentOf({ kind, note, by, sentAt, open, callAt = Infinity }: Amendment): Record<string, string> {
  return { kind, from: isoTime(Math.min(open.realTime, callAt)), sentAt, by, note };
}

export async function runStatus(run: string, options: StoreOptions): Promise<Outcome> {
  const record = await findRun(run, options);
  const standing = await standingOf(record);
  const { manifest, progress, state, trouble } = standing;
  const days: DayStatus[] = [];
  // Tomorrow's day-ahead market solves during the current day.
  for (const { date } of manifest.days.slice(0, progress.daysClosed + 2)) days.push(dayStatus(await record.day(date)));
  const failures = (await record.journal.attempts(progress.current?.failures ?? [])).slice(-FAILURES_SHOWN);
  const amendments = (await record.amendments()).map(amendmentOf);
  // The trouble may be that the day's plan cannot be read.
  const point = trouble && (await resumption(record).catch(() => undefined));
  const waitsAt = point && isoTime(positionOf(point).at);
  const remedies = trouble && remediesFor(manifest, trouble);

  const where = progress.current ? ` at ${waitsAt ?? position(progress)}` : '';
  const heading = [
    `Run ${run}: ${state === 'waiting' ? 'waiting for repair' : state}${where}, ${progress.intervalsPosted} of ${progress.intervals} intervals`,
    `${manifest.caseName}, ${dateRange(manifest.days.map(({ date }) => date))}, ${manifest.settings.tariff} tariff`,
    `Stored in ${shortPath(record.blobs.location)}${manifest.queue ? `, served by the queue ${manifest.queue}` : ''}`,
    ...(manifest.branch ? [`Branched from run ${manifest.branch.run} at ${isoTime(manifest.branch.at)}`] : []),
  ];
  const text = paragraphs(
    heading.join('\n'),
    daysTable(days),
    manifest.warnings.map((warning) => `Warning: ${warning}`).join('\n'),
    disturbancesText(days),
    amendments.length > 0 &&
      `Changes\n${table('lllll', [['Kind', 'Holds from', 'Sent', 'By', 'What'], ...amendments.map(Object.values)])}`,
    failures.length > 0 && `Latest failed attempts\n${failures.map((one) => `  ${failureLine(one)}`).join('\n')}`,
    trouble && `What is wrong\n  ${trouble.message}`,
    remedies ? remediesText(remedies) : /stopped|cancelled/.test(state) && `To go on: ${commandLine(`resume ${run}`)}`,
  );
  const details = { store: record.blobs.location, waitsAt, remedies, amendments, days, warnings: manifest.warnings };
  return { json: { ...overview(standing), ...details }, text, ...(state === 'waiting' && { exitCode: EXIT.waiting }) };
}
