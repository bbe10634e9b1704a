import { weighted } from '../../case/lookup.js';
import type { Relaxation } from '../relaxation.js';
import type { LinearSolution } from '../solver.js';
import type { Injections } from './balance.js';

interface Tangent {
  row: number;
  /** Absent in the first row, which holds losses at zero until there is a dispatch to take a tangent at. */
  factors?: Float64Array;
  /** Where some factors are not the slopes: the difference, and the injections at which the row is now a true tangent. */
  bias?: { byBus: Float64Array; injectionsMw: Float64Array };
}

/** An island's losses, or a region's, at one set of net injections. */
export interface LossesAt {
  injectionsMw: Float64Array;
  lossesMw: number;
  /** What a tolerance is a share of. */
  scaleMw: number;
  /** The two are one array where no bus is external. */
  factors(near?: Float64Array): { factors: Float64Array; slopes: Float64Array };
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
/** The share of the tolerance by which a tangent may be off centre. */
const OFF_CENTRE = 0.02;

/** A tolerance this tight marks a point whose prices are posted, where the slope matters too. */
export function isPosted(tolerance: number): boolean {
  return tolerance <= 1e-4;
}

/** How far a row lies above the true tangent at these injections. */
function biasMw({ bias }: Tangent, { injectionsMw }: LossesAt): number {
  return (
    bias?.byBus.reduce((total, factor, bus) => total + factor * (injectionsMw[bus] - bias.injectionsMw[bus]), 0) ?? 0
  );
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
    const [offCentreMw] = this.tangents
      .flatMap((tangent) => (duals[tangent.row] === 0 ? [] : biasMw(tangent, at)))
      .sort((a, b) => Math.abs(b) - Math.abs(a));
    if (Math.abs(offCentreMw ?? 0) > Math.max(OFF_CENTRE * tolerance * at.scaleMw, 1e-6)) {
      const stillMissing = this.pinned === 0 && missingMw + offCentreMw > tolerance * at.scaleMw;
      if (stillMissing) this.addTangent(at);
      else this.centreOn(at);
      return 'moved';
    }
    if (!isClose && missingMw < 0 && this.replaceThoseAbove(duals, at)) return 'moved';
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
    const { factors, slopes } = at.factors(this.tangents.at(-1)?.factors);
    if (pin || !this.tangents[0].factors) this.dropAll();
    if (pin) this.pinned++;
    this.centreOn(at);
    const levelMw = at.lossesMw - this.injections.evaluate(factors, at.injectionsMw);
    this.injections.addToRow((spread) => -weighted(spread, factors));
    const row = relaxation.program.addColumn(this.lossColumn, 1).endRow(levelMw, pin ? levelMw : Infinity);
    const byBus = factors === slopes ? undefined : factors.map((factor, bus) => factor - slopes[bus]);
    this.tangents.push({ row, factors, bias: byBus && { byBus, injectionsMw: at.injectionsMw } });
  }

  dropAll(): void {
    this.drop(this.tangents);
  }

  private drop(unwanted: Tangent[]): void {
    for (const { row } of unwanted) this.relaxation.setRowBounds(row, -Infinity, Infinity);
    this.tangents = this.tangents.filter((tangent) => !unwanted.includes(tangent));
  }

  /** Losses that are themselves withdrawn are not quite convex, so a tangent from far away can lie above them. */
  private replaceThoseAbove(duals: Float64Array, at: LossesAt): boolean {
    const above = this.tangents.filter(({ row, factors }) => factors && duals[row] > 1e-6);
    if (above.length === 0 || this.pinned > 0 || this.replaced >= MAX_REPLACED) return false;
    this.replaced++;
    this.addTangent(at);
    this.drop(above);
    return true;
  }

  /**
   * An external bus's factor is its ties' mean and not quite the slope, so a row is a true tangent only at the imports
   * for which it was set. This sets every row for these, which leaves its factors, and so the prices, as they are.
   */
  private centreOn(at: LossesAt): void {
    for (const tangent of this.tangents) {
      if (!tangent.bias) continue;
      this.relaxation.shiftRow(tangent.row, -biasMw(tangent, at));
      tangent.bias.injectionsMw = at.injectionsMw;
    }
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
