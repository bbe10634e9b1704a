import type { DispatchDate, Span } from '../calendar/time.js';
import { sum, sumOf } from '../numbers.js';
import type { ChargeId } from './charges.js';

/**
 * One account's entries under one charge for one thing, hour by hour. The other side of every entry is the ISO's
 * clearing account, so the lines of a day that balances sum to zero.
 */
export interface LedgerLine {
  /** A customer, or one of the ISO's own accounts. */
  account: string;
  charge: ChargeId;
  /** The generator, load, bid or transaction. Empty for the account as a whole. */
  item: string;
  /** In the charge's unit, for each of the settlement's periods. */
  quantities: number[];
  /** Positive is paid to the account, negative is charged to it. */
  cents: number[];
}

export interface DaySettlement {
  date: DispatchDate;
  hours: Span[];
  /** By account, charge and item. */
  lines: LedgerLine[];
}

/** Half a cent goes away from zero, so that a charge and its reversal cancel. Binary noise does not decide a tie. */
export function toCents(dollars: number): number {
  return Math.sign(dollars) * Math.round(Math.abs(dollars) * 100 + 1e-6) + 0;
}

export function centsOf(lines: readonly LedgerLine[]): number {
  return sumOf(lines, ({ cents }) => sum(cents));
}

/** What is left in the ISO's clearing account. Anything but zero is a fault. */
export function imbalanceCents({ lines }: Pick<DaySettlement, 'lines'>): number {
  return 0 - centsOf(lines);
}
