import { addSpread } from '../../case/lookup.js';
import { flowWithLosses, hasLosses, losslessFlow } from '../../network/losses.js';
import { clamp, sumOf } from '../../numbers.js';
import { addBalance, Injections, type IslandRows } from '../families/balance.js';
import { Correction } from '../families/correction.js';
import { IslandLosses, type SolvedFlow } from '../families/island-losses.js';
import { isPosted } from '../families/losses.js';
import { FlowRows } from '../families/transmission.js';
import type { Model } from '../model.js';
import type { Relaxation } from '../relaxation.js';
import type { LinearSolution } from '../solver.js';

/** A flow row may be off by this many MW for each unit of loss tolerance: 0.01 MW at the usual 0.01%. */
const DRIFT_MW = 100;
const [LEAST_DRIFT_MW, MOST_DRIFT_MW] = [1e-4, 1];
/** A limit gets its row at once when the expected flow is past this share of it. */
const NEARLY_REACHED = 0.97;

/** A round's relaxed tolerances: at least these, and this multiple of the point's own. */
export interface Tolerances {
  lossShare: number;
  driftMw: number;
  times: number;
}

/** The tolerance on the last change of the sweeps for losses. Each sweep gains about two digits. */
function sweepToleranceFor(lossTolerance: number): number {
  return Math.max(10 * lossTolerance ** 2, 1e-9);
}

/** The network at one time point: its balance, and the loss and flow rows that solves have shown it to need. */
export class PointNetwork {
  readonly islands: IslandRows[];
  readonly flowRows: FlowRows;
  /** Of the last solution checked. */
  injectionsMw: Float64Array = new Float64Array();
  flowsMw: Float64Array = new Float64Array();
  /** How many times its own tolerances that solution was allowed. */
  loosenedTimes = 1;
  /** By island: the losses of its flows, and how many of them it left out. */
  losses: { trueMw: number; missingMw: number }[] = [];
  private readonly injections: Injections;
  private readonly lossRows: (IslandLosses | undefined)[];
  private readonly lossy: boolean;
  private accepted?: { injectionsMw: Float64Array; lossesMw: number[]; tolerance: number };

  constructor(
    private readonly model: Model,
    relaxation: Relaxation,
    private readonly t: number,
  ) {
    this.lossy = model.problem.losses && hasLosses(model.problem.points[t].grid);
    this.injections = new Injections(model, t);
    this.islands = addBalance(model, t, this.injections, this.lossy);
    this.lossRows = this.islands.map(({ losses }, island) =>
      losses === undefined
        ? undefined
        : new IslandLosses(relaxation, this.injections, model.problem.points[t].grid, island, losses),
    );
    this.flowRows = new FlowRows(model, relaxation, this.injections, t);
    const { expectedMw } = model.problem.points[t];
    if (expectedMw) this.expect(expectedMw.slice());
  }

  /** Takes the first tangents and flow rows at a guess, with load scaled to what the guess supplies. */
  private expect(injectionsMw: Float64Array): void {
    const { grid, lossTolerance } = this.model.problem.points[this.t];
    const balance = (lossesMw: number[], tolerance: number): SolvedFlow => {
      for (const [k, { load }] of this.islands.entries())
        addSpread(injectionsMw, load, (lossesMw[k] ?? 0) - sumOf(grid.islands[k], (bus) => injectionsMw[bus]));
      return this.flowOf(injectionsMw, tolerance);
    };
    const rough = balance([], Infinity);
    const flow = this.lossy ? balance(rough.lossesMw, lossTolerance) : rough;
    this.flowRows.addReached(injectionsMw, flow.flowsMw, NEARLY_REACHED);
    for (const rows of this.lossRows) rows?.addTangent(flow);
  }

  private flowOf(injectionsMw: Float64Array, tolerance: number): SolvedFlow {
    const { grid } = this.model.problem.points[this.t];
    const sweepTolerance = sweepToleranceFor(tolerance);
    const flow = this.lossy ? flowWithLosses(grid, injectionsMw, sweepTolerance) : losslessFlow(grid, injectionsMw);
    return { injectionsMw, sweepTolerance, ...flow };
  }

  /** Before the solves of another commitment. */
  reset(): void {
    for (const row of this.flowRows.rows.values()) row.correction = new Correction();
    for (const rows of this.lossRows) rows?.reset();
  }

  /** Checks a solution against the real flows and losses, and says whether the program had to change. */
  refine(solution: LinearSolution, tolerances: Tolerances): boolean {
    const { values } = solution;
    const { lossTolerance } = this.model.problem.points[this.t];
    const tolerance = Math.max(lossTolerance * tolerances.times, tolerances.lossShare);
    const driftMw = clamp(DRIFT_MW * lossTolerance, LEAST_DRIFT_MW, MOST_DRIFT_MW) * tolerances.times;
    const injectionsMw = this.injections.byBus(values);
    const lossesMw = this.islands.map(({ losses }) => (losses === undefined ? 0 : values[losses]));
    const { accepted } = this;
    if (
      accepted &&
      accepted.tolerance <= tolerance &&
      alike(accepted.injectionsMw, injectionsMw) &&
      alike(accepted.lossesMw, lossesMw)
    ) {
      return false;
    }
    const flow = this.flowOf(injectionsMw, lossTolerance);
    this.injectionsMw = injectionsMw;
    this.flowsMw = flow.flowsMw;
    this.loosenedTimes = tolerances.times;
    this.losses = flow.lossesMw.map((trueMw, k) => ({ trueMw, missingMw: trueMw - lossesMw[k] }));
    const isAdvisory = this.lossy && !isPosted(lossTolerance);
    let changed = this.flowRows.refine(injectionsMw, flow.flowsMw, Math.max(driftMw, tolerances.driftMw), isAdvisory);
    for (const rows of this.lossRows) if (rows?.refine(solution, flow, tolerance)) changed = true;
    this.accepted = changed ? undefined : { injectionsMw, lossesMw, tolerance };
    return changed;
  }

  /** What a MWh injected at each bus is worth to the program. */
  busPrices(duals: Float64Array): Float64Array {
    const { islandOf } = this.model.problem.points[this.t].grid;
    const prices = this.lossFactors(duals);
    for (let bus = 0; bus < prices.length; bus++)
      prices[bus] = (1 - prices[bus]) * duals[this.islands[islandOf[bus]].row];
    for (const { row, shiftFactors } of this.flowRows.rows.values()) {
      if (duals[row] !== 0) for (let bus = 0; bus < prices.length; bus++) prices[bus] += shiftFactors[bus] * duals[row];
    }
    for (let bus = 0; bus < prices.length; bus++) prices[bus] /= this.model.hours[this.t];
    return prices;
  }

  /** ∂L/∂P by bus, as the prices have it. */
  lossFactors(duals: Float64Array): Float64Array {
    const factors = new Float64Array(this.injections.fixedMw.length);
    for (const rows of this.lossRows) rows?.addFactors(factors, duals);
    return factors;
  }
}

function alike(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  for (let i = 0; i < a.length; i++) if (Math.abs(a[i] - b[i]) > 1e-8) return false;
  return true;
}
