import type { Month } from '../../case/billing.js';
import { allocate, type Share } from '../ledger/allocate.js';
import { Book } from '../ledger/book.js';
import { CHARGES, type ChargeId } from '../ledger/charges.js';
import { type BillingUnits, ISO, toCents } from '../ledger/ledger.js';
import { MEASURES, type Measure, type MeasuredCharge } from './measures.js';

/** A month's own charges while they are written. */
export class MonthBook extends Book {
  constructor(
    readonly month: Month,
    readonly units: BillingUnits[],
  ) {
    super(1);
  }

  enter(account: string, charge: ChargeId, cents: number, mwh = 0, item = ''): void {
    this.line(account, charge, item).post(0, mwh, cents / 100);
  }

  /** Charges every customer at a rate, and returns the cents collected. */
  levy(charge: MeasuredCharge, rate: number): number {
    const measure = MEASURES[charge];
    let collected = 0;
    for (const units of this.units) {
      const cents = toCents(measure(units) * rate);
      this.enter(units.customer, charge, -cents, measure(units));
      collected += cents;
    }
    return collected;
  }

  /** Pays out each pool on its own, or collects it if negative. With no billing units, the ISO holds it. */
  share(charge: MeasuredCharge, pools: number[]): void {
    this.shareBy(charge, pools, MEASURES[charge], this.units);
  }

  /** The same, by units that may be another month's. */
  shareBy(charge: ChargeId, pools: number[], measure: Measure, units: BillingUnits[], item = ''): void {
    const shares = units.map((one): Share => ({ account: one.customer, weight: measure(one) }));
    for (const [k, pool] of pools.filter((cents) => cents !== 0).entries()) {
      const parts = allocate(pool, shares);
      for (const [s, cents] of (parts ?? []).entries())
        this.enter(shares[s].account, charge, cents, k === 0 ? shares[s].weight : 0, item);
      if (parts) continue;
      this.enter(ISO.unallocated, charge, pool, 0, item);
      this.notes.push({
        text: `${CHARGES[charge].title}: nobody has the billing units to share it, so "${ISO.unallocated}" holds it.`,
      });
    }
  }
}
