import { DAY, dispatchDay } from '../../calendar/time.js';
import type { Billing, Month, MonthlyAmount } from '../../case/billing.js';
import { sumOf } from '../../numbers.js';
import { addMonths } from '../inputs/months.js';
import { instalment } from '../ledger/allocate.js';
import { type BillingUnits, ISO, type LedgerLine, toCents } from '../ledger/ledger.js';
import { noUnits } from './billing-units.js';
import type { MonthBook } from './month-book.js';

export interface MonthUnits {
  month: Month;
  units: BillingUnits[];
}

const TRUE_UP_MONTHS = 4;

const DAYS_PER_YEAR = 365;

/** 6.11.1.3.7 and 6.11.1.4.7: from the day that the penalty was paid, by default to the end of the month billed. */
function interestCents({ month, cents, interest }: MonthlyAmount): number {
  if (!interest) return 0;
  const { percentPerYear, from, to = `${addMonths(month, 1)}-01` } = interest;
  const days = Math.round((dispatchDay(to).start - dispatchDay(from).start) / DAY);
  return toCents(((cents / 100) * (percentPerYear / 100) * days) / DAYS_PER_YEAR);
}

/** The amounts of a month that the tariff takes from elsewhere. */
export class Amounts {
  private readonly amounts: MonthlyAmount[];

  /** `earlier` are the run's own months. */
  constructor(
    private readonly book: MonthBook,
    private readonly billing: Billing,
    private readonly earlier: MonthUnits[],
  ) {
    this.amounts = billing.amounts.filter(({ month }) => month === book.month);
  }

  /** 6.1.3.1: by load four months before. It is never corrected, so a rebilling passes the lines first billed. */
  chargeNerc(firstBilled?: LedgerLine[]): void {
    const { book } = this;
    const cents = sumOf(this.ofKind('nerc'), (amount) => amount.cents);
    if (cents === 0) return;
    const units = this.unitsOf(addMonths(book.month, -TRUE_UP_MONTHS), 'NERC and NPCC costs');
    if (firstBilled) {
      for (const line of firstBilled)
        if (line.charge === 'nerc') book.enter(line.account, 'nerc', line.cents[0], line.quantities[0]);
      return;
    }
    book.enter(ISO.thirdParties, 'nerc', cents);
    book.shareBy('nerc', [-cents], ({ withdrawal, exported }) => Math.max(0, withdrawal - exported), units);
  }

  /** 6.1.4, 6.1.5 and 6.1.13: to the customer named, or else by the month's withdrawals. */
  passThrough(): void {
    for (const kind of ['bad-debt', 'working-capital', 'dispute'] as const) {
      const amounts = this.ofKind(kind);
      for (const { customer, cents } of amounts) {
        this.book.enter(ISO.thirdParties, kind, cents);
        if (customer !== undefined) this.book.enter(customer, kind, -cents);
      }
      this.book.share(kind, [-sumOf(amounts, ({ customer, cents }) => (customer === undefined ? cents : 0))]);
    }
  }

  /** 6.1.14: returns each penalty's cents, to be credited on its own. */
  collectFinancialPenalties(): number[] {
    return this.ofKind('financial-penalty').map(({ customer = ISO.thirdParties, cents }) => {
      this.book.enter(customer, 'financial-penalty', -cents);
      return cents;
    });
  }

  /** Schedule 11: directly (6.11.1), or half to injections and half to withdrawals in the months of infraction. */
  recoverReliabilityPenalties(): void {
    const { book } = this;
    const current = new Set([
      ...book.units.map(({ customer }) => customer),
      ...this.billing.customers.map(({ id }) => id),
    ]);
    const byMonth = new Map<Month, number[]>();
    for (const penalty of this.ofKind('reliability-penalty')) {
      const { customer, cents, infraction = [book.month] } = penalty;
      const interest = interestCents(penalty);
      book.enter(ISO.thirdParties, 'reliability-penalty', cents);
      book.enter(ISO.thirdParties, 'reliability-penalty-interest', interest);
      if (customer !== undefined) {
        book.enter(customer, 'reliability-penalty', -cents);
        book.enter(customer, 'reliability-penalty-interest', -interest);
      } else
        for (const [k, month] of infraction.entries())
          byMonth.set(month, [...(byMonth.get(month) ?? []), -instalment(cents + interest, k, infraction.length)]);
    }
    for (const [month, pools] of byMonth) {
      // Those who are no longer customers leave their shares to the rest.
      const units = this.unitsOf(month, 'reliability penalties').filter(({ customer }) => current.has(customer));
      const halves = (k: number): number[] => pools.map((cents) => instalment(cents, k, 2));
      book.shareBy('reliability-penalty-injection', halves(0), ({ injection }) => injection, units, month);
      book.shareBy('reliability-penalty-withdrawal', halves(1), ({ withdrawal }) => withdrawal, units, month);
    }
  }

  private ofKind(kind: MonthlyAmount['kind']): MonthlyAmount[] {
    return this.amounts.filter((amount) => amount.kind === kind);
  }

  /** Units given in the billing tables take precedence over the run's own, which may cover part of a month. */
  private unitsOf(month: Month, what: string): BillingUnits[] {
    const { book } = this;
    if (month === book.month) return book.units;
    const given = this.billing.pastUnits
      .filter((row) => row.month === month)
      .map((row) => ({
        ...noUnits(row.customer),
        injection: row.injectionMwh,
        withdrawal: row.withdrawalMwh,
        exported: row.exportMwh,
      }));
    const units = given.length > 0 ? given : this.earlier.find((earlier) => earlier.month === month)?.units;
    if (!units)
      book.notes.push({
        text: `No billing units are given for ${month}, so ${what} are shared by those of ${book.month}.`,
      });
    return units ?? book.units;
  }
}
