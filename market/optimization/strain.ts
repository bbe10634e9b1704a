import type { BuiltModel } from './build.js';
import type { Watch } from './dive.js';
import type { Problem } from './problem.js';
import { mostDoubted, pricesOf, reopened, savingsOf } from './settled-statuses.js';
import type { LinearSolution } from './solver.js';
import type { PointPrices } from './unit-paths.js';

/** How many of the dearest roundings are kept, and the share of all capacity that each may open. */
const KEPT = 3;
const SHARE_OPENED = 0.025;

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
