import { type BuiltModel, solveSecurely } from '../model/assembly/build.js';
import type { Problem } from '../model/problem.js';
import type { LinearSolution, Solver } from '../model/solver.js';
import { sum } from '../numbers.js';
import { commitPart } from './commit.js';
import type { Watch } from './dive.js';
import { FIRST_FEW, fixedAs, mostPromising, NO_SAVING, pricesOf, savingsOf, unfixed } from './fixed-statuses.js';
import { SEARCH_LOSS_TOLERANCE } from './search.js';
import { following, type Solved, statusesIn, withModel } from './solved.js';
import { hasPaths, type PointPrices } from './unit-paths.js';

/** How many of the costliest roundings are kept, and the share of all capacity that each may unfix. */
const KEPT = 3;
const SHARE_OPENED = 0.025;
/** In $/MWh, as the mean over buses. */
const SPIKE_PRICE = 1000;

/**
 * The roundings that cost a dive most. Their prices show which fixed units could have stood in for a share of a
 * large one, which the relaxation's own prices do not.
 */
export class CostlyRoundings {
  private costliest: { tried: LinearSolution; addedCost: number; prices: PointPrices[] }[] = [];

  constructor(
    private readonly model: BuiltModel,
    private readonly leastCost: number,
  ) {}

  readonly watch: Watch = (tried, addedCost) => {
    if (addedCost <= (this.costliest[KEPT - 1]?.addedCost ?? this.leastCost)) return;
    const all = [...this.costliest, { tried, addedCost, prices: pricesOf(this.model, tried.duals) }];
    this.costliest = all.sort((a, b) => b.addedCost - a.addedCost).slice(0, KEPT);
  };

  get hasAny(): boolean {
    return this.costliest.length > 0;
  }

  /** Unfixes the statuses that would have avoided those costs, of units that could save more than `least`. */
  relieved(problem: Problem, least: number): Problem {
    return this.costliest.reduce((opened, { tried, prices }) => {
      const few = mostPromising(problem, savingsOf(problem, this.model, tried, prices), least, SHARE_OPENED);
      return unfixed(opened, (i) => few.has(i), prices);
    }, problem);
  }
}

/**
 * A commitment within the gap can be a few MW short, which costs little but sets a penalty as the price. The units
 * that would gain most at that price are tried, and the result is taken if it is cheaper.
 */
export function withSpikesRelieved(solved: Solved, solver: Solver, gap: number): Solved {
  const { model, duals, report } = solved;
  const prices = pricesOf(model, duals);
  if (prices.every(({ buses }) => sum(buses) / buses.length < SPIKE_PRICE)) return solved;
  const held = fixedAs(following(model.problem, model), statusesIn(solved));
  const savings = savingsOf(
    unfixed(held, (i) => !hasPaths(held, i)),
    model,
    solved,
    prices,
  );
  const few = mostPromising(held, savings, NO_SAVING, FIRST_FEW);
  if (few.size === 0) return solved;
  return withModel(
    unfixed(held, (i) => few.has(i), prices),
    solver,
    (opened) => {
      const relaxed = solveSecurely(opened, SEARCH_LOSS_TOLERANCE);
      const found = relaxed && commitPart(opened, gap, { relaxed, bound: report.bound });
      return found && found.cost < solved.cost ? { model: opened, ...found } : solved;
    },
  );
}
