import { type BuiltModel, solveSecurely } from '../model/assembly/build.js';
import type { Problem } from '../model/problem.js';
import type { LinearSolution, Solver } from '../model/solver.js';
import { sum } from '../numbers.js';
import { commitPart } from './commit.js';
import type { Watch } from './dive.js';
import { FIRST_FEW, mostDoubted, NO_SAVING, pricesOf, reopened, savingsOf, settledAs } from './fixed-statuses.js';
import { SEARCH_LOSS_TOLERANCE } from './search.js';
import { following, type Solved, statusesIn, withModel } from './solved.js';
import { hasPaths, type PointPrices } from './unit-paths.js';

/** How many of the dearest roundings are kept, and the share of all capacity that each may open. */
const KEPT = 3;
const SHARE_OPENED = 0.025;
/** In $/MWh, as the mean over buses. */
const SPIKE_PRICE = 1000;

/**
 * The roundings that cost a dive most. Their prices show which settled units could have stood in for a share of a
 * large one, which the relaxation's own prices do not.
 */
export class Strain {
  private dearest: { tried: LinearSolution; addedCost: number; prices: PointPrices[] }[] = [];

  constructor(
    private readonly model: BuiltModel,
    private readonly leastCost: number,
  ) {}

  readonly watch: Watch = (tried, addedCost) => {
    if (addedCost <= (this.dearest[KEPT - 1]?.addedCost ?? this.leastCost)) return;
    const all = [...this.dearest, { tried, addedCost, prices: pricesOf(this.model, tried.duals) }];
    this.dearest = all.sort((a, b) => b.addedCost - a.addedCost).slice(0, KEPT);
  };

  get isFelt(): boolean {
    return this.dearest.length > 0;
  }

  /** Opens the statuses that would have relieved it, of units that could save more than `least`. */
  relieved(problem: Problem, least: number): Problem {
    return this.dearest.reduce((opened, { tried, prices }) => {
      const few = mostDoubted(problem, savingsOf(problem, this.model, tried, prices), least, SHARE_OPENED);
      return reopened(opened, (i) => few.has(i), prices);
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
  const held = settledAs(following(model.problem, model), statusesIn(solved));
  const savings = savingsOf(
    reopened(held, (i) => !hasPaths(held, i)),
    model,
    solved,
    prices,
  );
  const few = mostDoubted(held, savings, NO_SAVING, FIRST_FEW);
  if (few.size === 0) return solved;
  return withModel(
    reopened(held, (i) => few.has(i), prices),
    solver,
    (opened) => {
      const relaxed = solveSecurely(opened, SEARCH_LOSS_TOLERANCE);
      const found = relaxed && commitPart(opened, gap, { relaxed, bound: report.bound });
      return found && found.cost < solved.cost ? { model: opened, ...found } : solved;
    },
  );
}
