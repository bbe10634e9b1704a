import type { DispatchDate } from '../../calendar/time.js';
import { dollars } from '../../words.js';
import type { Holding } from '../inputs/positions.js';
import type { Book } from './book.js';
import { CHARGES, type ChargeId } from './charges.js';
import { toCents } from './ledger.js';

/** In dollars: what a payment would be if its conditions were all met, and what it is. */
export interface Withheld {
  claimed: number;
  paid: number;
  /** Each completes "It is not paid: …". */
  reasons: Iterable<string>;
}

/** Tells the customer, on its invoice, of a payment that was denied or cut. */
export function noteWithheld(
  book: Book,
  date: DispatchDate,
  { id, customer }: Pick<Holding, 'id' | 'customer'>,
  charge: ChargeId,
  { claimed, paid, reasons }: Withheld,
): void {
  const [claimedCents, paidCents] = [toCents(claimed), Math.max(toCents(paid), 0)];
  if (claimedCents <= paidCents) return;
  const [before, after] = [claimedCents, paidCents].map((cents) => dollars(cents / 100, 2));
  const outcome = paidCents === 0 ? `${before} is not paid` : `${before} is cut to ${after}`;
  const text = `${CHARGES[charge].title}, ${id}, ${date}: ${outcome}, because ${[...reasons].join('; and ')}.`;
  book.notes.push({ account: customer, text });
}
