import { type DispatchDate, dispatchDay } from '../../calendar/time.js';
import type { Billing, Month } from '../../case/billing.js';
import { posted, sum } from '../../numbers.js';
import { daysIn, monthOf } from '../inputs/months.js';
import { withoutEntries } from '../ledger/book.js';
import {
  type BandImbalance,
  centsOf,
  type DaySettlement,
  distinct,
  ensure,
  type InadvertentBalance,
  ISO,
  keyOf,
  type LedgerLine,
  type Note,
  sortedBy,
} from '../ledger/ledger.js';
import { Amounts, type MonthUnits } from '../schedule-1/amounts.js';
import { UnitCounter } from '../schedule-1/billing-units.js';
import { recoverBudget } from '../schedule-1/budget.js';
import { MonthBook } from '../schedule-1/month-book.js';
import { returnInKind } from './imbalance-return.js';

/** What carries over from one month to the next. */
export interface Carried {
  bandImbalances: BandImbalance[];
  inadvertent: InadvertentBalance[];
  units: MonthUnits[];
}

export interface MonthBill {
  month: Month;
  dates: DispatchDate[];
  /** Some of the month's days are not in it. */
  partMonth: boolean;
  /** The days' lines, each summed to one figure. */
  dayTotals: LedgerLine[];
  /** The charges that are made by the month. Like a day's, they sum to zero. */
  lines: LedgerLine[];
  notes: Note[];
  carried: Carried;
}

export type DayTotals = Pick<DaySettlement, 'date' | 'lines' | 'units' | 'bandImbalances' | 'inadvertent' | 'notes'>;

/** Gathers a month a day at a time, so that its days need never be in memory together. */
export class MonthToDate {
  readonly dates: DispatchDate[] = [];
  readonly counter = new UnitCounter();
  readonly notes: Note[] = [];
  readonly bandImbalances: BandImbalance[];
  private readonly totals = new Map<string, LedgerLine>();
  private readonly inadvertent = new Map<string, InadvertentBalance>();

  constructor(readonly before?: Carried) {
    this.bandImbalances = [...(before?.bandImbalances ?? [])];
    for (const balance of before?.inadvertent ?? []) this.inadvertent.set(balance.area, { ...balance });
  }

  add(day: DayTotals): void {
    this.dates.push(day.date);
    this.notes.push(...day.notes);
    for (const imbalance of day.bandImbalances) this.bandImbalances.push(imbalance);
    for (const units of day.units) this.counter.addAll(units);
    for (const { area, onPeak, offPeak } of day.inadvertent) {
      const balance = ensure(this.inadvertent, area, () => ({ area, onPeak: 0, offPeak: 0 }));
      Object.assign(balance, { onPeak: posted(balance.onPeak + onPeak), offPeak: posted(balance.offPeak + offPeak) });
    }
    for (const line of day.lines) {
      const { account, charge, item } = line;
      const total = ensure(
        this.totals,
        keyOf(line),
        (): LedgerLine => ({ account, charge, item, quantities: [0], cents: [0] }),
      );
      total.quantities[0] = posted(total.quantities[0] + sum(line.quantities));
      total.cents[0] += sum(line.cents);
      if (line.lossCents) total.lossCents = (total.lossCents ?? 0) + line.lossCents;
      if (line.congestionCents) total.congestionCents = (total.congestionCents ?? 0) + line.congestionCents;
    }
  }

  /** The bill, with whatever monthly charges `write` makes. It returns the imbalances that stay open. */
  close(write: (book: MonthBook, dayTotals: LedgerLine[]) => BandImbalance[]): MonthBill {
    const month = monthOf(this.dates[0]);
    const dayTotals = sortedBy(this.totals.values(), keyOf);
    const book = new MonthBook(month, this.counter.all);
    const bandImbalances = write(book, dayTotals);
    return {
      month,
      dates: this.dates,
      partMonth: this.dates.length < daysIn(month),
      dayTotals,
      lines: book.close().map(withoutEntries),
      notes: distinct([...this.notes, ...book.notes]),
      carried: {
        bandImbalances,
        inadvertent: sortedBy(this.inadvertent.values(), ({ area }) => area),
        units: [...(this.before?.units ?? []), { month, units: book.units }],
      },
    };
  }
}

/** 6.4.1: energy taken and not returned is charged at its own hour's rate. Energy left is forfeited. */
export function chargeUnreturned(book: MonthBook, { bandImbalances, dates }: MonthToDate): BandImbalance[] {
  const { lapsed, open } = returnInKind(bandImbalances, dispatchDay(dates[dates.length - 1]).end);
  for (const { customer, load, mwh, rate } of lapsed) {
    if (mwh > 0) book.line(customer, 'unreturned-imbalance', load).post(0, -mwh, -mwh * rate);
  }
  return open;
}

/** 6.1.14: each customer's Financial Impact Charges, and each other penalty, are credited on their own. */
function creditPenalties(book: MonthBook, dayTotals: LedgerLine[], others: number[]): void {
  const byCustomer = new Map<string, number>();
  for (const { account, charge, cents } of dayTotals) {
    if (charge.endsWith('-financial-impact')) byCustomer.set(account, (byCustomer.get(account) ?? 0) - cents[0]);
  }
  book.enter(ISO.financialImpact, 'penalty-credit', -sum(byCustomer.values()));
  book.share('penalty-credit', [...byCustomer.values(), ...others]);
}

/** The month's bill. A rebilling gives the lines of the first version, some of which may not change. */
export function billMonth(days: MonthToDate, billing: Billing, firstBilled?: LedgerLine[]): MonthBill {
  return days.close((book, dayTotals) => {
    recoverBudget(book, billing);
    const amounts = new Amounts(book, billing, days.before?.units ?? []);
    amounts.chargeNerc(firstBilled);
    amounts.passThrough();
    amounts.recoverReliabilityPenalties();
    creditPenalties(book, dayTotals, amounts.collectFinancialPenalties());

    const advanced = centsOf(dayTotals.filter(({ charge }) => charge === 'storm-watch-advance'));
    book.enter(ISO.stormWatch, 'storm-watch', -advanced);
    book.share('storm-watch', [advanced]);

    const open = chargeUnreturned(book, days);
    const charged = book.lines.filter(({ charge }) => charge === 'unreturned-imbalance').map(({ cents }) => cents[0]);
    book.share('unreturned-imbalance-credit', [-sum(charged)]);
    return open;
  });
}
