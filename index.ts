// The package's whole API, which docs/api.md describes. Each call loads what it needs, so importing this is quick.

import type { Explanation } from './market/explain/explanation.js';
import type { AuditReport } from './record/audit/days.js';
import type { Comparison } from './record/results/compare.js';
import type { RunRecord } from './record/run-record.js';
import type { InvoiceQuery, Invoices } from './runs/billing/invoices.js';
import type { LedgerRow } from './runs/billing/ledger.js';
import type { Rebilling, RebillOptions } from './runs/billing/rebill.js';
import type { SettleOptions, ShadowSettlement } from './runs/billing/shadow.js';
import type { Delivery, Receipt } from './runs/changes.js';
import type { Subject } from './runs/explain.js';
import type { Exporting } from './runs/export.js';
import type { StoreOptions } from './runs/find.js';
import type { History, IntervalHistory } from './runs/history.js';
import type { PricedDispatch, PriceOptions } from './runs/price.js';
import type { CurrentState } from './runs/registry.js';
import type { MarketName, PostedPrice, PostedSchedule } from './runs/results.js';
import type { RunDetails, RunList } from './runs/status.js';
import type { RunSummary } from './runs/summary.js';

export { InputError, type InputProblem } from './formats/input-error.js';
export { StoreError } from './infra/store/open.js';
export { DamagedArtifactError } from './record/artifacts.js';
export { RefusedChangeError } from './record/changes/change.js';
export { DamagedRecordError } from './record/documents.js';
export { NotReadyError, UsageError } from './runs/errors.js';
export type { Price } from './runs/results.js';
export type { Explanation, LedgerRow, PostedPrice, PostedSchedule, PricedDispatch };

/** By dotted key, such as `{ tariff: '2018', 'dayAhead.gap': 0.005 }`. */
type Settings = Record<string, string | number | boolean>;

export interface CaseOptions {
  /** The first day, as YYYY-MM-DD. By default, the first that the data covers. */
  from?: string;
  days?: number;
  settings?: Settings;
}

/** For every call that works on a run until it has ended or waits for repair. */
export interface AttendOptions {
  /** Stops the work, as Ctrl-C does. The call then resolves, and `resume` goes on from there. */
  signal?: AbortSignal;
  /** Called about twice a second, and once at the end. */
  onProgress?(progress: { intervalsPosted: number; intervals: number; date?: string }): void;
  /** Resolves as soon as the run is going, and leaves it to the workers of its queue. */
  detach?: boolean;
}

export interface RunOptions extends AttendOptions, StoreOptions {
  id?: string;
  batch?: boolean;
  /** Follows the clock, and takes data as it is sent. */
  live?: boolean;
  /** Rehearses a live run from its first midnight, this many times as fast. */
  speed?: number;
  /** Leaves the work to the workers of this queue. */
  queue?: string;
}

/** A valid case whose data covers the days asked for. */
export interface Case {
  name: string;
  /** Every day that its data covers. */
  dates: string[];
  warnings: string[];
  /** Resolves when the run has completed, waits for repair or was stopped. */
  run(options?: RunOptions): Promise<Run>;
}

export interface RunStatus {
  state: CurrentState['state'];
  trouble?: string;
  settled: string[];
}

/** A run's record. Only `resume`, `fix`, `send`, `cancel` and `rerun` need a Temporal server. */
export interface Run {
  id: string;
  status(): Promise<RunStatus>;
  /** How far each day has come, and the changes that the run has taken. */
  details(): Promise<RunDetails>;
  /** Costs, mean prices, congestion and money, over the settled days. */
  summary(): Promise<RunSummary>;
  prices(date: string, market: MarketName): Promise<PostedPrice[]>;
  schedules(date: string, market: MarketName): Promise<PostedSchedule[]>;
  /** Of the latest settlement version, unless another is named. */
  ledger(options?: { settlement?: number }): Promise<LedgerRow[]>;
  invoices(query?: InvoiceQuery): Promise<Invoices>;
  /** Every workflow, or with a time, the steps behind that interval. */
  history(): Promise<History[]>;
  history(time: string): Promise<IntervalHistory>;
  /** `time` is any moment in the interval. For a bill, it may also be a day or a month. */
  explain(time: string, subject?: Subject): Promise<Explanation>;
  audit(): Promise<AuditReport>;
  /** Writes the files of `lbmp export`, and returns their names. */
  export(folder: string, options?: Omit<Exporting, 'onDay'> & { onProgress?(date: string): void }): Promise<string[]>;

  resume(options?: AttendOptions): Promise<RunStatus>;
  /** Corrects a run that waits for repair, from a case or one table. By default its own case is read again. */
  fix(options?: AttendOptions & { correction?: string; settings?: Settings }): Promise<RunStatus>;
  /** Resolves when the run has taken the data or the call. */
  send(delivery: Delivery & { signal?: AbortSignal }): Promise<Receipt>;
  cancel(): Promise<void>;
  /** A new run that keeps all that came before `from`, and reads the case again for the rest. */
  rerun(options: AttendOptions & { from: string; case?: string; settings?: Settings; id?: string }): Promise<Run>;
  rebill(options: RebillOptions): Promise<Rebilling>;
}

export interface Study {
  id: string;
  warnings: string[];
  runs: { settings: Record<string, string>; run: Run }[];
}

const records = new WeakMap<Run, RunRecord>();

/** Fetching the Temporal server can take a while, so that is said on standard error. */
function onServerNote(line: string): void {
  console.error(line);
}

function overrides(settings: Settings = {}): string[] | undefined {
  const set = Object.entries(settings).map(([key, value]) => `${key}=${value}`);
  return set.length > 0 ? set : undefined;
}

function caseOptions({ from, days, settings }: CaseOptions): { from?: string; days?: number; set?: string[] } {
  if (days !== undefined && !(Number.isInteger(days) && days > 0))
    throw new RangeError('days is a whole number from 1.');
  return { from, days, set: overrides(settings) };
}

async function attend(runs: { record: RunRecord }[], options: AttendOptions, correction?: string): Promise<void> {
  const { signal, detach, onProgress } = options;
  await (await import('./runs/attend.js')).attendRuns(runs, {
    ...{ signal, detach, correction, onServerNote },
    onProgress:
      onProgress &&
      (({ intervalsPosted, intervals, current }) => onProgress({ intervalsPosted, intervals, date: current?.date })),
  });
}

function runOf(record: RunRecord): Run {
  async function history(time?: string): Promise<History[] | IntervalHistory> {
    const { intervalHistory, runHistory } = await import('./runs/history.js');
    return time === undefined ? runHistory(record) : intervalHistory(record, time);
  }

  const run: Run = {
    id: record.id,
    async status() {
      const { state, trouble } = await (await import('./runs/registry.js')).currentState(record);
      return { state, trouble: trouble?.message, settled: await record.closedDates() };
    },
    details: async () => (await (await import('./runs/status.js')).runStatus(record)).details,
    summary: async () => (await import('./runs/summary.js')).summariseRun(record),
    prices: async (date, market) => (await import('./runs/results.js')).readPrices(record, date, market),
    schedules: async (date, market) => (await import('./runs/results.js')).readSchedules(record, date, market),
    ledger: async (options) => (await import('./runs/billing/ledger.js')).readLedger(record, options?.settlement),
    async invoices(query = {}) {
      const { opened: _, ...found } = await (await import('./runs/billing/invoices.js')).findInvoices(record, query);
      return found;
    },
    history: history as Run['history'],
    explain: async (time, subject = {}) => (await import('./runs/explain.js')).explain(record, time, subject),
    audit: async () => (await import('./runs/audit.js')).auditPosted(record),
    async export(folder, { onProgress, ...options } = {}) {
      const out = (await import('./runs/find.js')).makeOutFolder(folder);
      const { exportRun } = await import('./runs/export.js');
      const { files, postings } = await exportRun(record, out, {
        ...options,
        onDay: ({ index }) => onProgress?.(index.date),
      });
      return [...files, ...postings];
    },

    async resume(options = {}) {
      await attend([{ record }], options);
      return run.status();
    },
    async fix(options = {}) {
      const { prepareFix } = await import('./runs/fix.js');
      const { correction } = await prepareFix(record, options.correction, { set: overrides(options.settings) });
      await attend([{ record }], options, correction);
      return run.status();
    },
    send: async (delivery) => (await import('./runs/send.js')).sendToRun(record, delivery, onServerNote),
    cancel: async () => (await import('./runs/cancel.js')).cancelRun(record, onServerNote),
    async rerun(options) {
      const { from, id, settings } = options;
      const { branchRun } = await import('./runs/rerun.js');
      const branch = await branchRun(record, options.case, { from, id, set: overrides(settings) });
      await attend([branch], options);
      return runOf(branch.record);
    },
    rebill: async (options) => (await import('./runs/billing/rebill.js')).rebillRun(record, options),
  };
  records.set(run, record);
  return run;
}

/** Reads a case folder or an RTS-GMLC folder. Throws an `InputError` that lists every problem. */
export async function loadCase(path: string, options: CaseOptions = {}): Promise<Case> {
  const loaded = await (await import('./runs/load-case.js')).loadCase(path, caseOptions(options));
  return {
    name: loaded.kase.name,
    dates: loaded.covered,
    warnings: loaded.warnings,
    async run(runOptions = {}) {
      const created = await (await import('./runs/start.js')).createRun(loaded, runOptions);
      await attend([created], runOptions);
      return runOf(created.record);
    },
  };
}

/** A run that was started from this folder, or that is in the store named. */
export async function openRun(id: string, options: StoreOptions = {}): Promise<Run> {
  return runOf(await (await import('./runs/find.js')).findRun(id, options));
}

/** The runs that were started from this folder, or all that are in the store named. */
export async function listRuns(options: StoreOptions = {}): Promise<RunList> {
  return (await import('./runs/status.js')).allRuns(options);
}

/** A run for each combination of the values in `vary`. They share every step that their settings do not touch. */
export async function runStudy(
  path: string,
  options: CaseOptions & RunOptions & { vary: Record<string, Settings[string][]> },
): Promise<Study> {
  const varied = Object.entries(options.vary ?? {}).map(([key, values]) => `${key}=${values}`);
  const { createStudy } = await import('./runs/study.js');
  const { study, warnings, runs } = await createStudy(path, { ...options, ...caseOptions(options) }, varied);
  await attend(runs, options);
  const byKey = (settings: string[]): Record<string, string> =>
    Object.fromEntries(settings.map((one) => one.split('=')));
  return {
    id: study,
    warnings,
    runs: runs.map(({ settings, record }) => ({ settings: byKey(settings), run: runOf(record) })),
  };
}

/** What changed in prices, schedules and bills from one run to another. Each is a `Run` or a run's id. */
export async function compare(a: Run | string, b: Run | string): Promise<Comparison> {
  const { findRun } = await import('./runs/find.js');
  const recordOf = async (run: Run | string): Promise<RunRecord> =>
    typeof run === 'string' ? findRun(run, {}) : (records.get(run) ?? findRun(run.id, {}));
  return (await import('./runs/compare.js')).compareSettled(await recordOf(a), await recordOf(b));
}

/** One participant's bill from NYISO's posted prices, checked against the ISO's amounts. */
export async function settleShadow(folder: string, options: SettleOptions = {}): Promise<ShadowSettlement> {
  return (await import('./runs/billing/shadow.js')).settleParticipant(folder, options);
}

/** One dispatch of a MATPOWER case, with a price at every bus. */
export async function priceDispatch(file: string, options: PriceOptions = {}): Promise<PricedDispatch> {
  return (await import('./runs/price.js')).priceMatpower(file, options);
}
