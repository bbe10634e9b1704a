// The package's whole API. Each call loads what it needs, so importing this is quick. docs/api.md describes it.

import { isoTime } from './market/calendar/time.js';
import type { RunRecord } from './record/run-record.js';

export { InputError, type InputProblem } from './formats/input-error.js';

export interface CaseOptions {
  /** The first day, as YYYY-MM-DD. By default, the first that the data covers. */
  from?: string;
  days?: number;
  /** By dotted key, such as `{ tariff: '2018', 'dayAhead.gap': 0.005 }`. */
  settings?: Record<string, string | number | boolean>;
}

export interface RunOptions {
  id?: string;
  /** A folder or s3://BUCKET/PREFIX. */
  store?: string;
  batch?: boolean;
  /** Leaves the work to the workers of this queue. */
  queue?: string;
  /** Stops the work, as Ctrl-C does. The same call with the same id goes on from there. */
  signal?: AbortSignal;
}

/** In $/MWh. The LBMP is the sum of the other three. */
export interface Price {
  lbmp: number;
  energy: number;
  losses: number;
  congestion: number;
}

export interface PostedPrice extends Price {
  /** ISO times with New York's offset. */
  start: string;
  end: string;
  location: string;
  kind: 'zone' | 'proxy' | 'bus';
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

/** A run's record. Reading it needs no Temporal server. */
export interface Run {
  id: string;
  status(): Promise<{
    state: 'running' | 'waiting' | 'completed' | 'failed' | 'cancelled';
    trouble?: string;
    settled: string[];
  }>;
  prices(date: string, market: 'day-ahead' | 'real-time'): Promise<PostedPrice[]>;
  /** Writes the files of `lbmp export`, and returns their names. */
  export(folder: string): Promise<string[]>;
}

export interface PricedDispatch {
  /** In dollars an hour. */
  cost: number;
  /** False when no dispatch meets every limit, so that penalties set the prices. */
  feasible: boolean;
  buses: (Price & { id: number })[];
  warnings: string[];
}

const KINDS = { zones: 'zone', proxies: 'proxy', buses: 'bus' } as const;

function runOf(record: RunRecord): Run {
  return {
    id: record.id,
    async status() {
      const { state, trouble } = await record.state();
      return { state, trouble: trouble?.message, settled: await record.closedDates() };
    },
    async prices(date, market) {
      if (!(await record.closedDates()).includes(date)) throw new Error(`Run ${record.id} has not settled ${date}.`);
      const { system, dayAhead, intervals } = await (await import('./runs/export.js')).readMending(record, date);
      return (market === 'day-ahead' ? dayAhead.hours : intervals).flatMap((period) => {
        const span = { start: isoTime(period.start), end: isoTime(period.end) };
        return (['zones', 'proxies', 'buses'] as const).flatMap((list) =>
          period.prices[list].map(({ lbmp, energy, losses, congestion }, k) => {
            return { ...span, location: system[list][k].id, kind: KINDS[list], lbmp, energy, losses, congestion };
          }),
        );
      });
    },
    async export(folder) {
      const { makeOutFolder } = await import('./runs/find.js');
      return (await import('./runs/export.js')).writeExports(record, makeOutFolder(folder));
    },
  };
}

/** Reads a case folder or an RTS-GMLC folder. Throws an `InputError` that lists every problem. */
export async function loadCase(path: string, { from, days, settings = {} }: CaseOptions = {}): Promise<Case> {
  if (days !== undefined && !(Number.isInteger(days) && days > 0))
    throw new RangeError('days is a whole number from 1.');
  const set = Object.entries(settings).map(([key, value]) => `${key}=${value}`);
  const loaded = await (await import('./runs/load-case.js')).loadCase(path, { from, days, set });
  return {
    name: loaded.kase.name,
    dates: loaded.covered,
    warnings: loaded.warnings,
    run: async (options = {}) => runOf(await (await import('./runs/quietly.js')).runQuietly(loaded, options)),
  };
}

/** A run that was started from this folder, or that is in the store named. */
export async function openRun(id: string, options: { store?: string } = {}): Promise<Run> {
  return runOf(await (await import('./runs/find.js')).findRun(id, options));
}

/** One dispatch of a MATPOWER case, as `lbmp price` does it. */
export async function priceDispatch(
  file: string,
  options: { losses?: boolean; n1?: boolean } = {},
): Promise<PricedDispatch> {
  const { json } = await (await import('./cli/price.js')).price(file, options);
  const { cost, feasible, buses, warnings } = json as PricedDispatch;
  return { cost, feasible, buses, warnings };
}
