import { type DispatchDate, dispatchDay } from '../../market/calendar/time.js';
import type { Billing, Month } from '../../market/case/billing.js';
import { billMonth, type MonthBill, MonthToDate } from '../../market/settlement/billing/month.js';
import { settleDay, traceDay } from '../../market/settlement/billing/settle-day.js';
import { monthOf } from '../../market/settlement/inputs/months.js';
import { type DaySettlement, imbalanceCents, keyOf, type TracedDay } from '../../market/settlement/ledger/ledger.js';
import { type Corrections, corrected, joined, touches } from '../../market/settlement/positions/corrections.js';
import type { MarketDay } from '../../market/settlement/positions/market-day.js';
import type { DayInputs } from '../day-inputs.js';
import { encodeDocument, readDocument } from '../documents.js';
import type { RunRecord } from '../run-record.js';
import type { Ref } from '../store.js';
import { readBilling, readMarketDay } from './market-day.js';

/** One whole settlement of a run. The first is the run's own; each later one is written once and stays. */
export interface SettlementVersion {
  number: number;
  reason?: string;
  /** Every `corrections` artifact so far, oldest first. */
  corrections: Ref[];
  /** How many of the run's held corrections those include. Absent when none. */
  held?: number;
  days: { date: DispatchDate; settlement: Ref }[];
  months: { month: Month; bill: Ref }[];
}

function folderOf(record: RunRecord): string {
  return `runs/${record.id}/settlements/`;
}

function keyFor(record: RunRecord, number: number): string {
  return `${folderOf(record)}${number}.json`;
}

export async function billingOf(record: RunRecord, date: DispatchDate): Promise<Billing> {
  const { artifacts } = record;
  return readBilling(artifacts, await artifacts.get<DayInputs>('day-inputs', (await record.plan(date)).inputs));
}

export function readBill(record: RunRecord, bill: Ref): Promise<MonthBill> {
  return record.artifacts.get<MonthBill>('month-bill', bill);
}

export function readSettlement(record: RunRecord, settlement: Ref): Promise<DaySettlement> {
  return record.artifacts.get<DaySettlement>('settlement', settlement);
}

async function billMonths(
  record: RunRecord,
  days: SettlementVersion['days'],
  first?: SettlementVersion,
): Promise<SettlementVersion['months']> {
  const months: SettlementVersion['months'] = [];
  for (const month of new Set(days.map(({ date }) => monthOf(date)))) {
    const own = days.filter(({ date }) => monthOf(date) === month);
    const [previous, firstBill] = [months.at(-1)?.bill, first?.months[months.length].bill];
    const { inputs } = await record.plan(own[0].date);
    const bill = await record.artifacts.once('month-bill', { own, inputs, previous, firstBill }, async () => {
      const toDate = new MonthToDate(previous ? (await readBill(record, previous)).carried : undefined);
      for (const { settlement } of own) toDate.add(await readSettlement(record, settlement));
      const firstBilled = firstBill ? (await readBill(record, firstBill)).lines : undefined;
      const billed = billMonth(toDate, await billingOf(record, own[0].date), firstBilled);
      const cents = imbalanceCents(billed);
      if (cents !== 0) throw new Error(`The monthly charges of ${month} are out of balance by ${cents} cents.`);
      return record.artifacts.put('month-bill', billed);
    });
    months.push({ month, bill });
  }
  return months;
}

/** The run's own settlement, of the days that it has closed. While it goes on, its last month is a part month. */
async function firstVersion(record: RunRecord): Promise<SettlementVersion> {
  const dates = await record.closedDates();
  const stored = await readDocument<SettlementVersion>(record.blobs, keyFor(record, 1));
  const days = stored?.days ?? [];
  if (stored && days.length === dates.length) return stored;
  for (const date of dates.slice(days.length)) {
    const settlement = (await record.day(date)).settlement?.posted?.ref;
    if (!settlement) throw new Error(`Run ${record.id} has not settled ${date}`);
    days.push({ date, settlement });
  }
  return { number: 1, corrections: [], days, months: await billMonths(record, days) };
}

/** The workflow's step at the end of a month, or of the run. It is safe to repeat. */
export async function billClosedDays(record: RunRecord): Promise<void> {
  const key = keyFor(record, 1);
  await record.blobs.put(key, encodeDocument(key, await firstVersion(record)));
}

export async function latestVersionNumber(record: RunRecord): Promise<number> {
  const folder = folderOf(record);
  return Math.max(
    1,
    ...(await record.blobs.list(folder)).map((key) => Number.parseInt(key.slice(folder.length), 10) || 1),
  );
}

export async function readVersion(record: RunRecord, number: number): Promise<SettlementVersion> {
  const version =
    number === 1
      ? await firstVersion(record)
      : await readDocument<SettlementVersion>(record.blobs, keyFor(record, number));
  if (!version) throw new Error(`Run ${record.id} has no settlement version ${number}.`);
  return version;
}

/** A day as it was posted, with some corrections made. */
export async function correctedDay(record: RunRecord, date: DispatchDate, corrections: Ref[]): Promise<MarketDay> {
  const [index, { inputs }] = await Promise.all([record.day(date), record.plan(date)]);
  if (!index.dayAhead?.posted) throw new Error(`Run ${record.id} has not settled ${date}`);
  const intervals = index.rtd.flatMap(({ posted }) => posted?.interval ?? []);
  const day = await readMarketDay(record.artifacts, { inputs, dayAhead: index.dayAhead.posted.ref, intervals });
  if (corrections.length === 0) return day;
  const sets = await Promise.all(corrections.map((ref) => record.artifacts.get<Corrections>('corrections', ref)));
  return corrected(day, joined(sets));
}

/** Settles again the days that the corrections touch, and every month. Nothing is solved, and nothing stored changes. */
export async function rebill(
  record: RunRecord,
  latest: SettlementVersion,
  changes: Corrections,
  reason: string,
): Promise<SettlementVersion> {
  const { artifacts } = record;
  const corrections = [...latest.corrections, await artifacts.put('corrections', changes)];
  const days: SettlementVersion['days'] = [];
  for (const day of latest.days) {
    const { date } = day;
    const again = touches(changes, dispatchDay(date)) && settleDay(await correctedDay(record, date, corrections));
    days.push(again ? { date, settlement: await artifacts.put('settlement', again) } : day);
  }
  const months = await billMonths(record, days, await readVersion(record, 1));
  return { number: latest.number + 1, reason, corrections, days, months };
}

/** False when another rebilling has taken its number. */
export function publishVersion(record: RunRecord, version: SettlementVersion): Promise<boolean> {
  const key = keyFor(record, version.number);
  return record.blobs.putIfAbsent(key, encodeDocument(key, version));
}

/**
 * A stored day with the intervals behind its lines, which are worked out again. The stored amounts stand: a line
 * that this version of lbmp would settle otherwise gets no entries.
 */
export async function traceSettlement(
  record: RunRecord,
  version: SettlementVersion,
  date: DispatchDate,
  traces: (account: string) => boolean,
): Promise<TracedDay> {
  const day = version.days.find((settled) => settled.date === date);
  if (!day) throw new Error(`Run ${record.id} has not settled ${date}`);
  const stored = await readSettlement(record, day.settlement);
  const traced = new Map(
    traceDay(await correctedDay(record, date, version.corrections), traces).lines.map((line) => [keyOf(line), line]),
  );
  const lines = stored.lines.map((line) => {
    const again = traced.get(keyOf(line));
    return { ...line, entries: again?.cents.every((cents, k) => cents === line.cents[k]) ? again.entries : [] };
  });
  return { ...stored, lines };
}
