import { gapOf } from '../commitment/gap.js';
import { type Solved, solveWhole } from '../commitment/solved.js';
import type { Solver } from '../model/solver.js';
import { sum } from '../numbers.js';
import type { CommitmentCase } from './commitment-case.js';
import { commitmentProblem, RESERVE_PRICE } from './commitment-problem.js';
import { CommitmentSearch } from './commitment-search.js';
import type { PriceSearch } from './price-search.js';
import { PriceTree } from './price-tree.js';

/** A search for prices ends when the bound could rise by no more than this share of the gap. */
export const PRICES_SHARE_OF_GAP = 0.02;
const CUT_ROUNDS = 5;
/** Each turn that finds nothing cheaper gives the bound one more branching, up to this many. */
const MOST_BRANCHINGS = 8;
/** The work is given up when so many turns leave more than this share of what they had to close. */
const PATIENCE = { turns: 12, share: 0.8 };

/** Lowers the cost and raises the bound by turns, and yields after each step. */
function* steps(search: CommitmentSearch, tree: PriceTree, gap: number): Generator<void> {
  const enough = (): number => (search.best ? search.cost - gap * Math.abs(search.cost) : Infinity);
  yield search.round(tree.lowest);
  yield search.anneal(tree.lowest);
  yield search.cross();
  for (let round = 0; round < CUT_ROUNDS && tree.cut(enough()); round++) yield;
  yield;
  const lacking: number[] = [];
  for (let branchings = 0; ; ) {
    const before = search.cost;
    yield search.round(tree.lowest);
    yield search.anneal(tree.lowest);
    yield search.cross();
    branchings = search.cost < before ? branchings >> 1 : Math.min(branchings + 1, MOST_BRANCHINGS);
    for (let k = 0; k < branchings && tree.branch(enough()); k++) yield;
    yield;
    lacking.push(enough() - tree.lowest.bound);
    const earlier = lacking.at(-1 - PATIENCE.turns);
    if (earlier !== undefined && !(lacking[lacking.length - 1] < PATIENCE.share * earlier)) return;
  }
}

/** Prices give the bound and annealing gives commitments. If they stall apart, the builder searches the whole case. */
export function closeGap(kase: CommitmentCase, root: PriceSearch, solver: Solver, gap: number): Solved {
  const search = new CommitmentSearch(kase, root, solver);
  const tree = new PriceTree(kase.thermal, root, PRICES_SHARE_OF_GAP * gap);
  const bound = (): number => Math.min(tree.lowest.bound + RESERVE_PRICE * sum(kase.reserveMw), search.cost);
  for (const _ of steps(search, tree, gap)) {
    const { best, cost } = search;
    if (best && gapOf(cost, bound()) <= gap)
      return { ...best, report: { cost, bound: bound(), gap: gapOf(cost, bound()) } };
  }
  return solveWhole(commitmentProblem(kase), solver, gap, { bound: bound(), start: search.statuses });
}
