import type { SolveReport } from '../results/clearing.js';
import { type BuiltModel, solveSecurely } from './build.js';
import { dive, isFractional, type Watch, withMissingLosses } from './dive.js';
import type { LinearSolution, Solver } from './solver.js';

/** While the commitment is open, losses need be only this close. */
export const SEARCH_LOSS_TOLERANCE = 2e-2;

interface Neighbourhood {
  radius: number;
  maxNodes: number;
}

/** Ever wider searches: how many points beside a fractional or switching one are freed, and the nodes allowed. */
const NEAR: Neighbourhood[] = [
  { radius: -1, maxNodes: 200 },
  { radius: 2, maxNodes: 500 },
];
/** Made again when the commitment that it found turns out to cost more, by limits or losses that it did not know. */
const WHOLE: Neighbourhood[] = Array(3).fill({ radius: Infinity, maxNodes: 5000 });

/** So few are searched all at once: what is missing is then mostly a better bound, which only that search gives. */
const FEW_STATUSES = 400;
const NEAR_GAPS = 5;

/** What an earlier search of the same problem found: a bound, and statuses by unit, then point. */
export interface HeadStart {
  bound: number;
  start?: boolean[][];
  /** The least that a schedule can cost which differs from the statuses now settled. */
  boundOnOthers?: number;
}

/** For a model with some statuses settled: its relaxation, and a bound that holds with them open too. */
export interface PartOfWhole {
  relaxed: LinearSolution;
  bound: number;
  /** For a commitment that will be dispatched again. */
  lossTolerance?: number;
  watch?: Watch;
}

type Committed = LinearSolution & { report: SolveReport };

export function gapOf(cost: number, bound: number): number {
  return Math.max(0, cost - bound) / Math.max(Math.abs(cost), 1);
}

/** The status columns to leave free: the fractional ones, then also those near one or near a start or stop. */
function neighbourhood(
  model: BuiltModel,
  relaxed: Float64Array,
  best: Float64Array | undefined,
  radius: number,
): Set<number> {
  const free = new Set<number>();
  for (const variables of model.units) {
    const columns = variables.map(({ on }) => on.columns[0]);
    const level = (t: number): number => (columns[t] === undefined ? variables[t].on.constant : relaxed[columns[t]]);
    for (const [t, index] of columns.entries()) {
      if (index === undefined) continue;
      const open = isFractional(relaxed[index]) || (best !== undefined && Math.abs(best[index] - relaxed[index]) > 0.5);
      if (open || radius === Infinity) free.add(index);
      if (radius < 0 || radius === Infinity || !(open || (t > 0 && Math.abs(level(t) - level(t - 1)) > 1e-6))) continue;
      for (const near of columns.slice(Math.max(0, t - radius), t + radius + 1)) if (near !== undefined) free.add(near);
    }
  }
  return free;
}

function valuesFor({ program, units }: BuiltModel, statuses: boolean[][]): Float64Array {
  const values = new Float64Array(program.columnCount);
  for (const [i, variables] of units.entries())
    for (const [t, { on }] of variables.entries())
      for (const index of on.columns) values[index] = Number(statuses[i][t]);
  return values;
}

/** The best commitment found so far, and the best bound. */
class Search {
  readonly statuses: number[];
  bound = -Infinity;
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

  /** By a bound on this model's schedules. */
  raiseBound(to: number): void {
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

  get done(): boolean {
    return this.best !== undefined && isWithinGap(this.best.cost, this.bound, this.targetGap);
  }

  /** Whether what is missing is likely to be a better bound, more than a better commitment. */
  get isNear(): boolean {
    return this.best !== undefined && isWithinGap(this.best.cost, this.bound, NEAR_GAPS * this.targetGap);
  }

  /** With every status free again, and the rows that the search has added since. */
  relax(): LinearSolution | undefined {
    const { statuses, model } = this;
    model.relaxation.setColumnBounds(
      statuses,
      statuses.map(() => 0),
      statuses.map(() => 1),
    );
    this.bestIsLoaded = false;
    return solveSecurely(model, SEARCH_LOSS_TOLERANCE);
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
      gap: whole ? 0.9 * targetGap : targetGap / 4,
      goodEnough: bound + 0.9 * targetGap * Math.abs(bound),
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

export function isWithinGap(cost: number, bound: number, gap: number): boolean {
  return gapOf(cost, bound) <= gap + 1e-9;
}

export function reportOf(cost: number, bound: number): SolveReport {
  return { cost, bound: Math.min(bound, cost), gap: gapOf(cost, bound) };
}

function reported(solution: LinearSolution | undefined, bound = Infinity): Committed {
  if (!solution)
    throw new Error('The solver found no feasible schedule, though every limit that can conflict has a slack.');
  return { report: reportOf(solution.cost, bound), ...solution };
}

/**
 * The linear relaxation gives the bound, and a dive from it usually meets the gap. Otherwise what it leaves whole is
 * fixed and the remainder searched, ever more widely, and stopping on node counts, never on the clock. The solution
 * returned is that of the linear program with the chosen commitment fixed, so its duals are prices.
 */
export function commit(model: BuiltModel, solver: Solver, targetGap: number, known?: HeadStart): Committed {
  const { bound = -Infinity, start, boundOnOthers } = known ?? {};
  const search = new Search(model, targetGap, 0, boundOnOthers);
  if (search.statuses.length === 0)
    return reported(solveSecurely(model), known && Math.max(bound, boundOnOthers ?? bound));
  const first = solveSecurely(model, SEARCH_LOSS_TOLERANCE);
  if (!first) return reported(undefined);
  search.bound = bound;
  search.raiseBound(first.cost);
  search.dive(first, false);
  if (start) search.tryCommitment(valuesFor(model, start));
  // A narrowed problem comes after dives of its own.
  const isNear = boundOnOthers !== undefined && search.isNear;
  if (!isNear) search.diveAgain(first);
  for (const wider of isNear || search.statuses.length <= FEW_STATUSES ? WHOLE : [...NEAR, ...WHOLE]) {
    const relaxed = search.done || wider === NEAR[0] ? first : search.relax();
    if (relaxed) search.raiseBound(relaxed.cost);
    if (search.done || !relaxed || !search.branch(solver, relaxed, wider)) break;
  }
  return reported(search.solution(), search.bound);
}

/** The dive alone, for a model with some statuses settled. Where that misses the gap, opening more beats branching. */
export function commitPart(model: BuiltModel, targetGap: number, part: PartOfWhole): Committed | undefined {
  const search = new Search(model, targetGap, part.lossTolerance);
  search.raiseBound(part.bound);
  search.dive(part.relaxed, false);
  search.diveAgain(part.relaxed, part.watch);
  const solution = search.solution();
  return solution && reported(solution, search.bound);
}
