import { ceilTo, contains, HOUR, type Instant, isoTime, type Span } from '../calendar/time.js';
import type { Conditions } from '../case/conditions.js';
import type { System } from '../case/system.js';
import type { Transaction } from '../case/timeline.js';
import { entryOf, sum, sumOf } from '../numbers.js';
import type { Clearing, Notice } from '../results/clearing.js';
import { isExternal, paysCongestionRent } from './transactions.js';
import { rejectionOf } from './validity.js';

/** A transaction as one solve sees it: one level of MW through a run of points. */
export interface Request {
  transaction: Transaction;
  first: number;
  last: number;
  lowerMw: number;
  upperMw: number;
  /** As a cost for each MWh. */
  price: number;
}

/** The valid transactions bid for a moment. One bid for this market alone goes before the same id bid for both. */
export function transactionsAt(conditions: Conditions, at: Instant): Transaction[] {
  const bid = conditions.sliceAt(at).transactions.filter((transaction) => contains(transaction, at));
  const superseded = (t: Transaction): boolean =>
    t.market === 'both' && bid.some(({ id, market }) => id === t.id && market !== 'both');
  return bid.filter((transaction) => !superseded(transaction) && !rejectionOf(conditions.system, transaction));
}

export function rejectionNotices(system: System, transactions: readonly Transaction[]): Notice[] {
  return transactions.flatMap((transaction) => {
    const reason = rejectionOf(system, transaction);
    const message = `Transaction ${transaction.id} from ${isoTime(transaction.start)} is rejected: ${reason}.`;
    return reason ? [{ kind: 'rejected-bid' as const, message }] : [];
  });
}

/** The hours that must be scheduled alike: a minimum run, counted from the bid's start, or else one hour. */
export function runAround(transaction: Transaction, at: Instant): Span {
  const seconds = Math.max(HOUR, ceilTo(transaction.minRunHours * HOUR, HOUR));
  const start = transaction.start + Math.floor((at - transaction.start) / seconds) * seconds;
  return { start, end: Math.min(start + seconds, transaction.end) };
}

/**
 * Non-firm service that is cut is not reinstated, but may be bid again for the next RTC15 (16.3.4). A bid is made anew
 * each hour, and an RTC15 begins an hour before the hour that it schedules.
 */
export function nonFirmResumesAt(cutAt: Instant): Instant {
  return ceilTo(cutAt, HOUR) + HOUR;
}

/** Splits whole MW in proportion to the weights, by largest remainder. */
export function prorate(totalMw: number, weights: readonly number[]): number[] {
  const exact = weights.map((weight) => (totalMw * weight) / (sum(weights) || 1));
  const shares = exact.map((mw) => Math.floor(mw + 1e-9));
  const byRemainder = [...exact.keys()].sort((a, b) => exact[b] - shares[b] - (exact[a] - shares[a]));
  for (const k of byRemainder.slice(0, Math.round(totalMw - sum(shares)))) shares[k]++;
  return shares;
}

/** Each request's schedule in whole MW (4.1.4). Equal bids on one path share pro rata, but for those with a minimum run. */
export function wholeSchedules(
  requests: readonly Request[],
  clearings: readonly Pick<Clearing, 'transactionsMw'>[],
): number[] {
  const solved = requests.map(({ transaction, first, upperMw }) =>
    isExternal(transaction) ? (entryOf(clearings[first].transactionsMw, transaction.id) ?? 0) : upperMw,
  );
  const schedules = solved.map(Math.round);
  const ties = new Map<string, number[]>();
  for (const [k, { transaction, first, last, price, lowerMw, upperMw }] of requests.entries()) {
    if (lowerMw !== 0 || upperMw === 0 || transaction.minRunHours > 1) continue;
    const path = [transaction.source, transaction.sink].map(({ kind, id }) => (kind === 'proxy' ? id : null));
    const key = JSON.stringify([path, first, last, price]);
    ties.set(key, [...(ties.get(key) ?? []), k]);
  }
  for (const tied of ties.values()) {
    const shares = prorate(
      Math.round(sumOf(tied, (k) => solved[k])),
      tied.map((k) => requests[k].upperMw),
    );
    for (const [i, k] of tied.entries()) schedules[k] = shares[i];
  }
  return schedules;
}

/**
 * 17.3.2.3 (iv): non-firm service is not scheduled into positive congestion rent. The lowest NERC priority that
 * would pay rent is withdrawn and the dispatch repeated, since that may clear the congestion for the others.
 */
export function withoutCongestedNonFirm<T extends { clearings: Pick<Clearing, 'transactionsMw' | 'prices'>[] }>(
  system: System,
  requests: Request[],
  dispatch: (requests: Request[]) => T,
): T & { requests: Request[] } {
  const result = dispatch(requests);
  const schedules = wholeSchedules(requests, result.clearings);
  const paying = requests.filter(
    ({ transaction, first, last, lowerMw }, k) =>
      !transaction.firm &&
      schedules[k] > lowerMw &&
      result.clearings.slice(first, last + 1).some(({ prices }) => paysCongestionRent(system, transaction, prices)),
  );
  if (paying.length === 0) return { ...result, requests };
  const isLowest = (request: Request): boolean =>
    paying.includes(request) &&
    !paying.some(
      (other) => other.first === request.first && other.transaction.nercPriority < request.transaction.nercPriority,
    );
  const remaining = requests.map((request) => (isLowest(request) ? { ...request, upperMw: request.lowerMw } : request));
  const movesPower = paying.some(({ transaction }) => isExternal(transaction));
  return withoutCongestedNonFirm(system, remaining, movesPower ? dispatch : () => result);
}
