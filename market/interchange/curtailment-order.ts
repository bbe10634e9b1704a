import type { System } from '../case/system.js';
import type { Transaction } from '../case/timeline.js';
import { sumOf } from '../numbers.js';
import { prorate } from './requests.js';
import { bidCost, proxiesOf } from './transactions.js';

/** A flowing transaction, with the relief that each MW cut from it gives. */
export interface Candidate {
  transaction: Transaction;
  mw: number;
  effect: number;
}

/** Anything weaker than this does not count as contributing to a violation. */
export const LEAST_EFFECT = 0.05;

/** Lower sorts first; equal ranks are prorated. */
function rankOf(system: System, { transaction }: Candidate, all: readonly Candidate[]): number[] {
  const cost = bidCost(transaction);
  if (!transaction.firm) return [transaction.nercPriority, -cost];
  const line = proxiesOf(system, transaction).find((proxy) => proxy.advanceReservations);
  const priority = line ? (transaction.reservationPriority ?? 0) : 0;
  // 16.3.5: on a line with advance reservations, none goes before a lower priority, whatever the bids.
  const outranking = all.filter(
    (other) =>
      line &&
      proxiesOf(system, other.transaction).includes(line) &&
      (other.transaction.reservationPriority ?? 0) > priority,
  );
  const slot = Math.max(cost, ...outranking.map((other) => bidCost(other.transaction)));
  // 16.3.4.2.4: those with a minimum run are not prorated. They go after their equals, one at a time.
  const alone = transaction.minRunHours > 1 ? 1 + all.findIndex((other) => other.transaction === transaction) : 0;
  return [-slot, priority, -cost, alone];
}

function compare(a: number[], b: number[]): number {
  return a.map((value, k) => value - b[k]).find((difference) => difference !== 0) ?? 0;
}

/**
 * Cuts in whole MW until the relief is found: non-firm by NERC priority, then the highest-bid import or lowest-bid export,
 * then pro rata (16.3.4.2.1); firm likewise without the priorities (16.3.4.2.4). Give it one kind or the other.
 */
export function cutsFor(system: System, candidates: readonly Candidate[], reliefMw: number): Candidate[] {
  const helping = candidates.filter(({ mw, effect }) => mw > 0 && effect >= LEAST_EFFECT);
  let ranked = helping
    .map((candidate) => ({ candidate, rank: rankOf(system, candidate, helping) }))
    .sort((a, b) => compare(a.rank, b.rank));
  const cuts: Candidate[] = [];
  for (let neededMw = reliefMw; neededMw > 1e-6 && ranked.length > 0; ) {
    const equals = ranked.filter(({ rank }) => compare(rank, ranked[0].rank) === 0).map(({ candidate }) => candidate);
    const flowingMw = sumOf(equals, ({ mw }) => mw);
    const share = Math.min(1, neededMw / sumOf(equals, ({ mw, effect }) => mw * effect));
    const shares = prorate(
      Math.ceil(share * flowingMw - 1e-6),
      equals.map(({ mw }) => mw),
    );
    cuts.push(...equals.map((candidate, k) => ({ ...candidate, mw: shares[k] })).filter(({ mw }) => mw > 0));
    neededMw = share < 1 ? 0 : neededMw - sumOf(equals, ({ mw, effect }) => mw * effect);
    ranked = ranked.slice(equals.length);
  }
  return cuts;
}
