import { isoTime } from '../market/calendar/time.js';
import { amount, dollars } from '../market/words.js';
import type { RunRecord } from '../record/run-record.js';
import type { Trouble } from '../record/steps.js';
import type { StoreOptions } from '../runs/find.js';
import { allRuns, type DayStatus, type RunOverview, runStatus } from '../runs/status.js';
import { dateRange, shortPath } from '../runs/words.js';
import { EXIT, type Outcome, warn } from './command.js';
import { commandLine, paragraphs, table, withFlags } from './text/format.js';
import { position } from './text/position.js';
import { disturbancesText, failureLine, remediesFor, remediesText } from './text/trouble.js';

export async function runListOutcome(options: StoreOptions): Promise<Outcome> {
  const { runs, unreadable } = await allRuns(options);
  for (const { run, error } of unreadable) warn(`run ${run} cannot be read. ${withFlags(error).split('\n')[0]}`);
  const rows = runs.map((one) => [
    one.run,
    one.state,
    `${one.intervalsPosted}/${one.intervals}`,
    daysOf(one),
    one.tariff,
    `${one.createdAt.slice(0, 16).replace('T', ' ')} UTC`,
    one.case,
  ]);
  const text =
    rows.length === 0
      ? `No runs yet. Start one with: ${commandLine('run')}`
      : table('llrllll', [['Run', 'State', 'Intervals', 'Days', 'Tariff', 'Started', 'Case'], ...rows]);
  return { json: { runs: runs.map((one) => ({ ...one, trouble: troubleOf(one) })) }, text };
}

function daysOf({ from, to }: RunOverview): string {
  return dateRange([...new Set([from, to])]);
}

function troubleOf({ trouble }: RunOverview): Trouble | undefined {
  return trouble && { ...trouble, message: withFlags(trouble.message) };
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

export async function statusOutcome(record: RunRecord): Promise<Outcome> {
  const [manifest, { details, progress, failures }] = [await record.manifest(), await runStatus(record)];
  const { amendments, days, warnings, ...overview } = details;
  const { run, state, waitsAt, queue } = overview;
  const trouble = troubleOf(overview);
  const remedies = trouble && remediesFor(manifest, trouble);
  const where = progress.current ? ` at ${waitsAt ?? position(progress)}` : '';
  const heading = [
    `Run ${run}: ${state === 'waiting' ? 'waiting for repair' : state}${where}, ${progress.intervalsPosted} of ${progress.intervals} intervals`,
    `${overview.case}, ${daysOf(overview)}, ${overview.tariff} tariff`,
    `Stored in ${shortPath(overview.store)}${queue ? `, served by the queue ${queue}` : ''}`,
    ...(manifest.branch ? [`Branched from run ${manifest.branch.run} at ${isoTime(manifest.branch.at)}`] : []),
  ];
  const text = paragraphs(
    heading.join('\n'),
    daysTable(days),
    warnings.map((warning) => `Warning: ${warning}`).join('\n'),
    disturbancesText(days),
    amendments.length > 0 &&
      `Changes\n${table('lllll', [['Kind', 'Holds from', 'Sent', 'By', 'What'], ...amendments.map(Object.values)])}`,
    failures.length > 0 && `Latest failed attempts\n${failures.map((one) => `  ${failureLine(one)}`).join('\n')}`,
    trouble && `What is wrong\n  ${trouble.message}`,
    remedies ? remediesText(remedies) : /stopped|cancelled/.test(state) && `To go on: ${commandLine(`resume ${run}`)}`,
  );
  const json = { ...overview, trouble, remedies, amendments, days, warnings };
  return { json, text, ...(state === 'waiting' && { exitCode: EXIT.waiting }) };
}
