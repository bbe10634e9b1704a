import type { SettledDay } from '../../formats/exports/files.js';
import type { DispatchDate } from '../../market/calendar/time.js';
import { roundTo, sum, sumOf } from '../../market/numbers.js';
import { billMonth, MonthToDate } from '../../market/settlement/billing/month.js';
import { monthOf } from '../../market/settlement/inputs/months.js';
import type { LedgerLine } from '../../market/settlement/ledger/ledger.js';
import type { RunRecord } from '../run-record.js';
import { inVersion } from '../settlement/files.js';
import { billingOf, readBill, readSettlement, type SettlementVersion } from '../settlement/versions.js';
import { latestSettlement } from './bills.js';
import { type MarketComparison, MarketTally, periodOf } from './compare-periods.js';
import { readDayResults } from './day-results.js';

export interface Dollars {
  a: number;
  b: number;
}

/** Signed dollars: positive is paid to the account. Only the charges that differ are listed. */
export interface BillChange extends Dollars {
  account: string;
  charges: (Dollars & { charge: string })[];
}

export interface DaysComparison {
  /** No price, schedule or ledger line differs on the days compared. */
  identical: boolean;
  dayAhead: MarketComparison & { cost: Dollars };
  realTime: MarketComparison & { cost: Dollars };
  /** Largest change first. */
  bills: BillChange[];
}

export interface ComparedRun {
  run: string;
  caseName: string;
  tariff: string;
  /** The settlement version whose invoices are compared: its latest. */
  settlement: number;
  /** Days that it has settled and the other has not. */
  datesLeftOut: DispatchDate[];
}

export interface Comparison extends DaysComparison {
  a: ComparedRun;
  b: ComparedRun;
  /** The days that both have settled. With none, nothing was compared and `identical` is false. */
  dates: DispatchDate[];
  /** Months of which the runs have settled different days. Their monthly charges are worked out for `dates` alone. */
  partMonths: string[];
  settings: { key: string; a: unknown; b: unknown }[];
}

const SIDES = ['a', 'b'] as const;
const byChange = (x: Dollars, y: Dollars): number => Math.abs(y.b - y.a) - Math.abs(x.b - x.a);

/** Two runs side by side, a day at a time, so that a long study need not fit in memory. Things are matched by id. */
export class DaysTally {
  private readonly markets = { dayAhead: new MarketTally(), realTime: new MarketTally() };
  private readonly costs = { dayAhead: { a: 0, b: 0 }, realTime: { a: 0, b: 0 } };
  /** Cents, by account and then charge. */
  private readonly accounts = new Map<string, Map<string, Dollars>>();

  add(days: Record<'a' | 'b', SettledDay>): this {
    const [a, b] = SIDES.map((side) => {
      const { system, dayAhead, intervals, settlement } = days[side];
      this.costs.dayAhead[side] += dayAhead.cost;
      this.costs.realTime[side] += sumOf(intervals, ({ cost }) => cost);
      this.addLines(side, settlement.lines);
      return {
        hours: dayAhead.hours.map((hour) => periodOf(system, hour)),
        intervals: intervals.map((interval) => periodOf(system, interval)),
      };
    });
    this.markets.dayAhead.add(a.hours, b.hours);
    this.markets.realTime.add(a.intervals, b.intervals);
    return this;
  }

  addLines(side: 'a' | 'b', lines: LedgerLine[]): void {
    for (const { account, charge, cents } of lines) this.centsOf(account, charge)[side] += sum(cents);
  }

  private centsOf(account: string, charge: string): Dollars {
    const charges = this.accounts.get(account) ?? new Map<string, Dollars>();
    const cents = charges.get(charge) ?? { a: 0, b: 0 };
    this.accounts.set(account, charges.set(charge, cents));
    return cents;
  }

  private bills(): BillChange[] {
    const bills = [...this.accounts].map(([account, byCharge]): BillChange => {
      const total = (side: 'a' | 'b'): number => sumOf([...byCharge.values()], (cents) => cents[side]) / 100;
      const charges = [...byCharge].flatMap(([charge, { a, b }]) =>
        a === b ? [] : { charge, a: a / 100, b: b / 100 },
      );
      return { account, a: total('a'), b: total('b'), charges: charges.sort(byChange) };
    });
    return bills.filter(({ charges }) => charges.length > 0).sort(byChange);
  }

  result(): DaysComparison {
    const [dayAhead, realTime] = (['dayAhead', 'realTime'] as const).map((market) => {
      const { a, b } = this.costs[market];
      return { cost: { a: roundTo(a, 2), b: roundTo(b, 2) }, ...this.markets[market].result() };
    });
    const bills = this.bills();
    const identical = dayAhead.periods > 0 && !dayAhead.first && !realTime.first && bills.length === 0;
    return { identical, dayAhead, realTime, bills };
  }
}

function changedSettings(a: unknown, b: unknown, path: string[] = []): Comparison['settings'] {
  if (JSON.stringify(a) === JSON.stringify(b)) return [];
  const isGroup = (value: unknown): value is Record<string, unknown> =>
    typeof value === 'object' && value !== null && !Array.isArray(value);
  if (!isGroup(a) || !isGroup(b)) return [{ key: path.join('.'), a: a ?? null, b: b ?? null }];
  return Object.keys({ ...a, ...b }).flatMap((key) => changedSettings(a[key], b[key], [...path, key]));
}

/** A month's own charges, as invoiced, or as they would be for these days if the invoice covers more. */
async function monthlyLines(
  record: RunRecord,
  version: SettlementVersion,
  dates: DispatchDate[],
): Promise<{ lines: LedgerLine[]; invoiced: boolean }> {
  const k = version.months.findIndex(({ month }) => month === monthOf(dates[0]));
  const bill = await readBill(record, version.months[k].bill);
  if (bill.dates.length === dates.length) return { lines: bill.lines, invoiced: true };
  const toDate = new MonthToDate(k > 0 ? (await readBill(record, version.months[k - 1].bill)).carried : undefined);
  for (const { date, settlement } of version.days)
    if (dates.includes(date)) toDate.add(await readSettlement(record, settlement));
  return { lines: billMonth(toDate, await billingOf(record, dates[0])).lines, invoiced: false };
}

/** What changed from one run to another on the days that both have settled. It reads only their stores. */
export async function compareRuns(recordA: RunRecord, recordB: RunRecord): Promise<Comparison> {
  const [a, b] = await Promise.all(
    [recordA, recordB].map(async (record) => {
      const version = await latestSettlement(record);
      return { ...(await record.manifest()), record, version, settled: version.days.map(({ date }) => date) };
    }),
  );
  const dates = a.settled.filter((date) => b.settled.includes(date));
  const tally = new DaysTally();
  for (const date of dates) {
    const [dayA, dayB] = await Promise.all(
      [a, b].map(async ({ record, version }) => inVersion(record, version, await readDayResults(record, date))),
    );
    tally.add({ a: dayA, b: dayB });
  }
  const partMonths = new Set<string>();
  for (const month of new Set(dates.map(monthOf))) {
    const own = dates.filter((date) => monthOf(date) === month);
    for (const side of SIDES) {
      const { record, version } = { a, b }[side];
      const { lines, invoiced } = await monthlyLines(record, version, own);
      tally.addLines(side, lines);
      if (!invoiced) partMonths.add(month);
    }
  }
  const described = ({ run, caseName, settings, settled, version }: typeof a): ComparedRun => ({
    run,
    caseName,
    tariff: settings.tariff,
    settlement: version.number,
    datesLeftOut: settled.filter((date) => !dates.includes(date)),
  });
  const settings = changedSettings(a.settings, b.settings);
  return { a: described(a), b: described(b), dates, partMonths: [...partMonths], settings, ...tally.result() };
}
