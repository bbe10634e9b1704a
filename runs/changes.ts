import { hostname, userInfo } from 'node:os';
import { resolve } from 'node:path';
import { readDelivery } from '../formats/case-folder/read-delivery.js';
import { type DispatchDate, dispatchDay } from '../market/calendar/time.js';
import type { CamMode } from '../market/calendar/timetable.js';
import type { Slice } from '../market/case/slice.js';
import type { System } from '../market/case/system.js';
import type { Timeline, Transaction } from '../market/case/timeline.js';
import type { Change } from '../record/changes/change.js';
import type { DayInputs } from '../record/day-inputs.js';
import type { RunRecord } from '../record/run-record.js';
import type { Ref } from '../record/store.js';
import { loadCase, overridesOf, type SettingOptions } from './load-case.js';
import { planDays } from './plan.js';

/** What `send` takes. It is declared here so that the package's types do not pull in Temporal's. */
export interface Delivery {
  /** One table of a case that changes with time, or a folder of them. */
  data?: string;
  /** Calls RTD-CAM. The options below belong to that call. */
  cam?: CamMode;
  at?: string;
  zones?: string[];
  commit?: string[];
  raiseSignals?: boolean;
}

export interface Receipt {
  /** When the new data takes effect in real time. */
  from: string;
  callAt?: string;
}

function userName(): string {
  try {
    return userInfo().username;
  } catch {
    // A container's user may have no name.
    return 'unknown';
  }
}

/** Stores a change with its sender and time, and returns the reference by which it is passed. */
export function storeChange(record: RunRecord, change: Omit<Change, 'by' | 'sentAt'>): Promise<Ref> {
  return record.artifacts.put('change', {
    ...change,
    by: `${userName()}@${hostname()}`,
    sentAt: new Date().toISOString(),
  });
}

export async function systemOf(record: RunRecord, date: DispatchDate): Promise<System> {
  const inputs = await record.artifacts.get<DayInputs>('day-inputs', (await record.plan(date)).inputs);
  return record.artifacts.get<System>('system', inputs.system);
}

/** Reads the case again for the days from `from` on: the run's own unless another is named, with any new settings. */
export async function rereadCase(
  record: RunRecord,
  from: DispatchDate,
  path: string | undefined,
  options: SettingOptions,
): Promise<Required<Pick<Change, 'replan' | 'note'>>> {
  const { source, days } = await record.manifest();
  const changed = overridesOf(options);
  const overrides = [...source.overrides, ...changed];
  const count = days.filter(({ date }) => date >= from).length;
  const place = path ?? source.path;
  const { kase } = await loadCase(place, { from, days: count, set: overrides });
  const planned = await planDays(record.artifacts, kase, from, count);
  return {
    note: [`Read ${resolve(place)}`, ...changed].join(', '),
    replan: { days: planned, settings: kase.settings, source: { path: resolve(place), overrides } },
  };
}

/** The transactions that a checkout failure sent now could name. */
async function transactionsOn(record: RunRecord, date: DispatchDate): Promise<Transaction[]> {
  const { artifacts } = record;
  const { hours } = await artifacts.get<DayInputs>('day-inputs', (await record.plan(date)).inputs);
  const slices = await Promise.all(hours.map(({ timeline }) => artifacts.get<Slice>('timeline', timeline)));
  const distinct = new Map(slices.flatMap(({ transactions }) => transactions).map((one) => [JSON.stringify(one), one]));
  return [...distinct.values()];
}

/** Reads tables for a run that has reached `date`, and checks them against its system. */
export async function readData(record: RunRecord, date: DispatchDate, path: string): Promise<Timeline> {
  const { caseName: name, settings, days } = await record.manifest();
  const timeline = { series: [], offers: [], bids: [], events: [], transactions: await transactionsOn(record, date) };
  const span = { start: dispatchDay(days[0].date).start, end: dispatchDay(days[days.length - 1].date).end };
  return readDelivery(path, { name, settings, system: await systemOf(record, date), timeline, warnings: [] }, span);
}
