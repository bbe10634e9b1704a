import { weighted } from '../../case/lookup.js';
import type { Relaxation } from '../relaxation.js';
import type { LinearSolution } from '../solver.js';
import type { Injections } from './balance.js';

interface Tangent {
  row: number;
  /** Absent in the first row, which holds losses at zero until there is a dispatch to take a tangent at. */
  factors?: Float64Array;
  injectionsMw?: Float64Array;
}

/** An island's losses, or a region's, at one set of net injections. */
export interface LossesAt {
  injectionsMw: Float64Array;
  lossesMw: number;
  /** What a tolerance is a share of. */
  scaleMw: number;
  factors(near?: Float64Array): Float64Array;
  /** Whether those are the slopes at every bus, as they are where none is external. */
  areSlopes: boolean;
}

/** When a part's losses are close enough, and what may be done then. */
interface Closeness {
  tolerance: number;
  /** The regions are within it together, so this one need not be. */
  closeInAll: boolean;
  mayRetake: boolean;
}

/** `retaken` is a new tangent for its slope alone. */
export type Refinement = 'kept' | 'moved' | 'retaken';

/** After this many tangents, or this many pinned ones, the slope is kept and only the level is corrected. */
const MAX_TANGENTS = 60;
const MAX_PINNED = 4;
const MAX_PINNED_WHEN_NEGATIVE = 24;
const MAX_RELEASES = 3;
const MAX_REPLACED = 20;

/** A tolerance this tight marks a point whose prices are posted, where the slope matters too. */
export function isPosted(tolerance: number): boolean {
  return tolerance <= 1e-4;
}

/**
 * [losses] for one island, or one region of it, at one point. The slopes give the delivery factors of 17.1.1; the
 * method is an assumption. Losses are convex, so they are held above every tangent taken so far, which cannot
 * oscillate. Where the energy price is zero or less, wasting power would pay; losses are then pinned to the latest.
 */
export class LossRows {
  private tangents: Tangent[];
  private pinned = 0;
  private released = 0;
  private replaced = 0;

  constructor(
    private readonly relaxation: Relaxation,
    private readonly injections: Injections,
    private readonly lossColumn: number,
  ) {
    this.tangents = [{ row: relaxation.program.addColumn(lossColumn, 1).endRow(0, 0) }];
  }

  get tangentCount(): number {
    return this.tangents.length;
  }

  /** Another commitment may have a positive price here, so pinning and the counts that limit it start afresh. */
  reset(): void {
    this.unpin();
    this.released = this.replaced = 0;
  }

  private unpin(): void {
    if (this.pinned === 0) return;
    const [{ row }] = this.tangents;
    this.relaxation.setRowBounds(row, this.relaxation.program.rowBounds(row)[0], Infinity);
    this.pinned = 0;
  }

  /** Brings the row's losses closer to those of the flows. */
  refine({ values, duals }: LinearSolution, at: LossesAt, { tolerance, closeInAll, mayRetake }: Closeness): Refinement {
    const latest = this.tangents[this.tangents.length - 1];
    const missingMw = at.lossesMw - values[this.lossColumn];
    const within = (share: number): boolean => Math.abs(missingMw) <= Math.max(share * at.scaleMw, 1e-6);
    const isClose = latest.factors && (closeInAll || within(tolerance));
    if (isClose && !isPosted(tolerance)) return 'kept';
    const misleading = this.misleading(duals, at, isClose ? tolerance : 0, missingMw);
    if (misleading.length > 0) {
      this.replaced++;
      this.unpin();
      this.addTangent(at);
      this.drop(misleading);
      return 'moved';
    }
    if (isClose && (within(0) || missingMw < 0 || !mayRetake || !this.slopeIsStale(duals))) return 'kept';
    // The price can be negative in an early round alone, and a slope kept from then would misprice losses.
    if (this.pinned > 0 && duals[latest.row] > 1e-6 && this.released < MAX_RELEASES) {
      this.released++;
      this.unpin();
      if (missingMw < 0) return 'moved';
    }
    // At a price of zero the slope shows in no loss component. At a negative price it does, so it is followed longer.
    if (this.pinned >= (duals[latest.row] < -1e-6 ? MAX_PINNED_WHEN_NEGATIVE : MAX_PINNED)) {
      this.relaxation.shiftRow(latest.row, missingMw);
      return 'moved';
    }
    const pin = this.pinned > 0 || (latest.factors && missingMw < 0) || this.tangents.length >= MAX_TANGENTS;
    this.addTangent(at, Boolean(pin));
    return isClose ? 'retaken' : 'moved';
  }

  addTangent(at: LossesAt, pin = false): void {
    const { relaxation } = this;
    const factors = at.factors(this.tangents.at(-1)?.factors);
    if (pin || !this.tangents[0].factors) this.dropAll();
    if (pin) this.pinned++;
    const levelMw = at.lossesMw - this.injections.evaluate(factors, at.injectionsMw);
    this.injections.addToRow((spread) => -weighted(spread, factors));
    const row = relaxation.program.addColumn(this.lossColumn, 1).endRow(levelMw, pin ? levelMw : Infinity);
    this.tangents.push({ row, factors, injectionsMw: at.injectionsMw });
  }

  dropAll(): void {
    this.drop(this.tangents);
  }

  private drop(unwanted: Tangent[]): void {
    for (const { row } of unwanted) this.relaxation.setRowBounds(row, -Infinity, Infinity);
    this.tangents = this.tangents.filter((tangent) => !unwanted.includes(tangent));
  }

  /**
   * An external bus's factor is its ties' mean and not quite the slope, so a tangent taken at other imports can lie
   * above the losses here, or meet them by chance. These are the ones that bind and do so: all of them when the level
   * is too high, and when it is right to `tolerance`, those that a true tangent so far away would miss by more.
   */
  private misleading(duals: Float64Array, at: LossesAt, tolerance: number, missingMw: number): Tangent[] {
    if (this.replaced >= MAX_REPLACED || (tolerance === 0 && (missingMw > 0 || this.pinned > 0))) return [];
    if (tolerance > 0 && at.areSlopes) return [];
    return this.tangents.filter(({ row, factors, injectionsMw }) => {
      if (duals[row] <= 1e-6 || !factors || !injectionsMw) return false;
      if (tolerance === 0) return true;
      if (injectionsMw.every((mw, bus) => Math.abs(mw - at.injectionsMw[bus]) < 1e-3)) return false;
      const now = at.factors();
      const curvatureMw =
        factors.reduce(
          (total, factor, bus) => total + (now[bus] - factor) * (at.injectionsMw[bus] - injectionsMw[bus]),
          0,
        ) / 2;
      return curvatureMw > 1.05 * Math.max(tolerance * at.scaleMw, missingMw) + 1e-6;
    });
  }

  /**
   * A tangent whose level is right to 0.01% can have a slope that is 1% out. Between two tangents the offers fix the
   * slope; on one alone, something else holds the dispatch, and a tangent taken right there is exact.
   */
  private slopeIsStale(duals: Float64Array): boolean {
    const binding = this.tangents.filter(({ row }) => duals[row] !== 0);
    return binding.length === 1 && this.pinned === 0;
  }

  /** Adds the ∂L/∂P that the prices reflect: the tangents, weighted by their duals. */
  addFactors(total: Float64Array, duals: Float64Array): void {
    const dualSum = this.tangents.reduce((sum, { row }) => sum + duals[row], 0);
    for (const [k, { row, factors }] of this.tangents.entries()) {
      const weight = Math.abs(dualSum) > 1e-9 ? duals[row] / dualSum : Number(k === this.tangents.length - 1);
      if (factors && weight !== 0) for (let bus = 0; bus < total.length; bus++) total[bus] += weight * factors[bus];
    }
  }
}
