import type { BuiltModel } from '../model/assembly/build.js';
import type { Problem } from '../model/problem.js';
import type { LinearSolution, Solver } from '../model/solver.js';
import { sum, sumOf } from '../numbers.js';
import { profitIn, withStatuses } from './fixed-statuses.js';
import { isWithinGap } from './gap.js';
import { following, type Solved, solveWhole, statusesIn } from './solved.js';
import { hasPaths, type PointPrices, paidTo, pathsOf } from './unit-paths.js';

/** A relaxation with some statuses fixed, its prices, and what unfixing each unit's could save at them. */
export interface Pricing {
  problem: Problem;
  model: BuiltModel;
  relaxed: LinearSolution;
  prices: PointPrices[];
  savings: number[];
}

/**
 * The shares of the gap by which other schedules are shown not to beat a commitment. One commitment's cost differs a
 * little from model to model, with each one's loss and flow rows. If that defeats the proof, the next share is tried.
 */
const SHARES_PROVED = [0.97, 0.8, 0];
/** A search that ends over this many gaps from its own bound has run out of nodes, and is not made again. */
const NEAR_MISS = 1.1;

/** With the losses that its model left out, which the next is likely to count. */
function cutoffFor({ cost, model, duals }: Solved, gap: number, share: number): number {
  const missing = sumOf(model.networks, ({ losses, islands }) =>
    sumOf(losses, ({ missingMw }, k) => Math.max(0, missingMw * duals[islands[k].row])),
  );
  return cost + missing - share * gap * Math.abs(cost);
}

/**
 * Fixes each status of a commitment that every schedule cheaper by the gap must share. The proof is the
 * Lagrangian bound at the relaxation's prices, with that one status held the other way.
 */
export function narrowed(pricing: Pricing, best: Solved, gap: number, share = SHARES_PROVED[0]): Problem {
  const { problem, model, relaxed, prices, savings } = pricing;
  const roomToLose = cutoffFor(best, gap, share) - (relaxed.cost - sum(savings));
  const statuses = statusesIn(best);
  return withStatuses(following(problem, best.model), (_, i) => {
    if (!hasPaths(problem, i)) return undefined;
    const paid = paidTo(problem, i, prices);
    const countedProfit = profitIn(model, i, relaxed.values, paid) + savings[i];
    const bestWith = pathsOf(problem, i, paid);
    return statuses[i].map((on, t) => (countedProfit - bestWith({ t, on: !on }).profit >= roomToLose ? on : undefined));
  });
}

/** Branches on the statuses that could still improve on a known commitment. */
export function solveNarrowed(pricing: Pricing, known: Solved, solver: Solver, gap: number): Solved {
  let best = known;
  for (const share of SHARES_PROVED) {
    const boundOnOthers = cutoffFor(best, gap, share);
    const headStart = { bound: best.report.bound, start: statusesIn(best), boundOnOthers };
    best = solveWhole(narrowed(pricing, best, gap, share), solver, gap, headStart);
    const { cost, bound } = best.report;
    const gaveUp = bound < boundOnOthers && !isWithinGap(cost, bound, NEAR_MISS * gap);
    if (gaveUp || isWithinGap(cost, bound, gap)) break;
  }
  return best;
}
