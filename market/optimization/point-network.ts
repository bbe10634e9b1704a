import { flowWithLosses, hasLosses, lossFactors, losslessFlow } from '../network/losses.js';
import { addBalance, Injections, type IslandRows } from './families/balance.js';
import { LossRows } from './families/losses.js';
import { FlowRows } from './families/transmission.js';
import type { Model } from './model.js';
import type { Relaxation } from './relaxation.js';
import type { LinearSolution } from './solver.js';

/** A flow row may be off by this many MW for each unit of loss tolerance: 0.01 MW at the usual 0.01%. */
const DRIFT_MW = 100;

/** The network at one time point: its balance, and the loss and flow rows that solves have shown it to need. */
export class PointNetwork {
  readonly islands: IslandRows[];
  readonly flowRows: FlowRows;
  /** Of the last solution checked. */
  flowsMw: Float64Array = new Float64Array();
  private readonly injections: Injections;
  private readonly lossRows: (LossRows | undefined)[];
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
    this.lossRows = this.islands.map(({ losses }) =>
      losses === undefined ? undefined : new LossRows(relaxation, this.injections, losses),
    );
    this.flowRows = new FlowRows(model, relaxation, this.injections, t);
  }

  unpinLosses(): void {
    for (const rows of this.lossRows) rows?.unpin();
  }

  /** Checks a solution against the real flows and losses, and says whether the program had to change. */
  refine(solution: LinearSolution, leastTolerance: number): boolean {
    const { values } = solution;
    const { grid, lossTolerance } = this.model.problem.points[this.t];
    const tolerance = Math.max(lossTolerance, leastTolerance);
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
    const flow = (this.lossy ? flowWithLosses : losslessFlow)(grid, injectionsMw);
    this.flowsMw = flow.flowsMw;
    let changed = this.flowRows.refine(values, flow.flowsMw, Math.max(DRIFT_MW * tolerance, 1e-4));
    for (const [island, rows] of this.lossRows.entries()) {
      const factors = (): Float64Array =>
        lossFactors(grid, flow.flowsMw).map((factor, bus) => (grid.islandOf[bus] === island ? factor : 0));
      if (rows?.refine(solution, flow.lossesMw[island], tolerance, factors)) changed = true;
    }
    this.accepted = changed ? undefined : { injectionsMw, lossesMw, tolerance };
    return changed;
  }

  /** What a MWh injected at each bus is worth to the program. */
  busPrices(duals: Float64Array): Float64Array {
    const { islandOf } = this.model.problem.points[this.t].grid;
    const prices = this.lossFactors(duals).map((factor, bus) => (1 - factor) * duals[this.islands[islandOf[bus]].row]);
    for (const { row, shiftFactors } of this.flowRows.rows.values()) {
      if (duals[row] !== 0) for (let bus = 0; bus < prices.length; bus++) prices[bus] += shiftFactors[bus] * duals[row];
    }
    return prices.map((price) => price / this.model.hours[this.t]);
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
