import { type BuiltModel, solveSecurely } from '../model/assembly/build.js';
import type { LinearSolution, Solver } from '../model/solver.js';
import { branchOnCounts } from './counts.js';
import { dive, type Watch, withMissingLosses } from './dive.js';
import { isWithinGap } from './gap.js';
import { type Neighbourhood, neighbourhood } from './neighbourhoods.js';

/** While the commitment is open, losses need be only this close. */
export const SEARCH_LOSS_TOLERANCE = 2e-2;

/** Up to this many statuses are searched all at once, since the gap then mostly needs a better bound. */
export const FEW_STATUSES = 400;
/** A commitment within this many gaps of the bound is taken to be near the best. */
const NEAR_GAPS = 5;
/** Branching aims inside the gap, since a commitment costs a little more once its losses are exact. */
const SHARE_AIMED_AT = 0.9;

/** The best commitment found so far, and the best bound. */
export class Search {
  readonly statuses: number[];
  /** On the whole problem, and on this model's schedules. */
  bound = -Infinity;
  private ownBound = -Infinity;
  private best?: LinearSolution;
  /** Whether the model's rows and flows are still those of the best solution. */
  private bestIsLoaded = false;

  constructor(
    private readonly model: BuiltModel,
    private readonly targetGap: number,
    private readonly lossTolerance = 0,
    private readonly boundOnOthers = Infinity,
  ) {
    this.statuses = model.units.flatMap((variables) => variables.flatMap(({ on }) => on.columns));
  }

  raiseBound(to: number): void {
    this.ownBound = Math.max(this.ownBound, to);
    this.bound = Math.max(this.bound, Math.min(to, this.boundOnOthers));
  }

  dive(relaxed: LinearSolution, patiently: boolean, watch?: Watch): void {
    const { model, targetGap } = this;
    const allowance = targetGap * Math.abs(relaxed.cost);
    this.tryCommitment(withMissingLosses(model, relaxed, (own) => dive(model, own, allowance, patiently, watch)));
  }

  /** Patiently, if the gap is still missed and the relaxation leaves room to meet it. */
  diveAgain(first: LinearSolution, watch?: Watch): void {
    const again = !this.done && first.cost < this.bound + this.targetGap * Math.abs(first.cost) && this.relax();
    if (again) this.dive(again, true, watch);
  }

  /** The gap is met, or only a wider problem could raise the bound. */
  get done(): boolean {
    const { best, bound, ownBound, targetGap } = this;
    return best !== undefined && isWithinGap(best.cost, Math.max(bound, ownBound), targetGap);
  }

  /** Whether the gap is more likely to need a better bound than a better commitment. */
  get isNear(): boolean {
    return this.best !== undefined && isWithinGap(this.best.cost, this.bound, NEAR_GAPS * this.targetGap);
  }

  /** With every status free again, and the rows that the search has added since. */
  relax(): LinearSolution | undefined {
    const [lower, upper] = [0, 1].map((level) => this.statuses.map(() => level));
    this.model.relaxation.setColumnBounds(this.statuses, lower, upper);
    this.bestIsLoaded = false;
    return solveSecurely(this.model, SEARCH_LOSS_TOLERANCE);
  }

  branchOnCounts(): void {
    const relaxed = !this.done && this.relax();
    if (!relaxed) return;
    const { model, best, targetGap } = this;
    const { bound, found } = branchOnCounts(model, relaxed, best?.cost ?? Infinity, SHARE_AIMED_AT * targetGap);
    this.raiseBound(bound);
    if (found) this.tryCommitment(found.values);
  }

  tryCommitment(values: Float64Array | undefined): void {
    const fixed = values && this.withFixed(values);
    this.bestIsLoaded = fixed !== undefined && fixed.cost < (this.best?.cost ?? Infinity);
    if (this.bestIsLoaded) this.best = fixed;
  }

  /** Branch and bound on the neighbourhood, with every other status as the relaxation has it. Says whether to go on. */
  branch(solver: Solver, relaxed: LinearSolution, { radius, maxNodes }: Neighbourhood): boolean {
    const { model, statuses, targetGap, bound, best } = this;
    const free = neighbourhood(model, relaxed.values, best?.values, radius);
    if (free.size === 0) {
      this.tryCommitment(relaxed.values);
      return true;
    }
    const program = model.program.program();
    const columns = { ...program.columns, lower: program.columns.lower.slice(), upper: program.columns.upper.slice() };
    for (const index of statuses) {
      if (!free.has(index)) columns.lower[index] = columns.upper[index] = Math.round(relaxed.values[index]);
    }
    const whole = radius === Infinity;
    const found = solver.search({ ...program, columns }, [...free], {
      gap: whole ? SHARE_AIMED_AT * targetGap : targetGap / 4,
      goodEnough: bound + SHARE_AIMED_AT * targetGap * Math.abs(bound),
      maxNodes,
      start: best?.values,
      mostlyForBound: this.isNear && statuses.length <= FEW_STATUSES,
    });
    if (found && whole) this.raiseBound(found.bound);
    this.tryCommitment(found?.values);
    return !whole || (found !== undefined && isWithinGap(found.cost, this.bound, targetGap));
  }

  solution(): LinearSolution | undefined {
    return this.bestIsLoaded ? this.best : this.best && this.withFixed(this.best.values);
  }

  private withFixed(values: Float64Array): LinearSolution | undefined {
    const levels = this.statuses.map((index) => Math.round(values[index]));
    this.model.relaxation.setColumnBounds(this.statuses, levels, levels);
    return solveSecurely(this.model, this.lossTolerance);
  }
}
