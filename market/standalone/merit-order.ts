import type { Need } from './candidate-mix.js';
import type { ThermalUnit } from './commitment-case.js';
import type { Room } from './hourly-room.js';

// An estimate of what a commitment costs to dispatch, quick to revise: each hour is served in order of price, and ramps
// between hours are kept only by the fleet as a whole.

const NOISE_MW = 1e-6;
/** As in the model's penalties, a MW of load not served or output not absorbed counts for so many of reserve. */
const IMBALANCE_WEIGHT = 10;

/** The price of every step of every unit, once each and rising, and by unit each step's place among them. */
export function priceRanks(thermal: ThermalUnit[]): { prices: Float64Array; ranks: Int32Array[] } {
  const prices = Float64Array.from(
    new Set(thermal.flatMap(({ curve }) => curve.steps.map(({ price }) => price))),
  ).sort();
  const rankOf = new Map(Array.from(prices, (price, rank) => [price, rank]));
  return {
    prices,
    ranks: thermal.map(({ curve }) => Int32Array.from(curve.steps, ({ price }) => rankOf.get(price) ?? 0)),
  };
}

/** One hour: the sum of the units' rooms, and what serving its load from them costs. */
export class MeritOrder {
  before?: MeritOrder;
  after?: MeritOrder;
  /** Asked for beyond the reserve, where the estimate has proved too hopeful. */
  private marginMw = 0;
  /** The same, beneath the load. */
  private footMw = 0;
  /** Of reserve, and of load and output by their weight, at the last `dispatchCost`. */
  missedMw = 0;
  private floorMw = 0;
  private floorCost = 0;
  private capMw = 0;
  private reachMw = 0;
  private risenMw = 0;
  private fallingMw = 0;
  private readonly stepsMw: Float64Array;
  /** The step last found to be marginal, and the sums of those beneath it. */
  private marginal = 0;
  private beneathMw = 0;
  private beneathCost = 0;
  /** What thermal units must give, and the most that they may. */
  private readonly leastMw: number;
  private readonly mostMw: number;
  private readonly reserveMw: number;

  constructor(
    private readonly prices: Float64Array,
    { loadMw, reserveMw, renewableMw }: Need,
    t: number,
  ) {
    this.stepsMw = new Float64Array(prices.length);
    this.leastMw = loadMw[t] - renewableMw[t][1];
    this.mostMw = loadMw[t] - renewableMw[t][0];
    this.reserveMw = reserveMw[t];
  }

  replace(old: Room, room: Room, ranks: Int32Array): void {
    this.floorMw += room.floorMw - old.floorMw;
    this.floorCost += room.floorCost - old.floorCost;
    this.capMw += room.capMw - old.capMw;
    this.reachMw += room.reachMw - old.reachMw;
    this.risenMw += room.risenMw - old.risenMw;
    this.fallingMw += room.fallingMw - old.fallingMw;
    for (let k = 0; k < ranks.length; k++) {
      const mw = room.stepsMw[k] - old.stepsMw[k];
      this.stepsMw[ranks[k]] += mw;
      if (ranks[k] >= this.marginal) continue;
      this.beneathMw += mw;
      this.beneathCost += mw * this.prices[ranks[k]];
    }
  }

  dispatchCost(): number {
    const { before, after, floorMw, stepsMw, prices } = this;
    // Units must be above their floors already for a steep rise, and are so still after a steep fall.
    const aboveMw = Math.max(
      0,
      this.leastMw - floorMw,
      after ? after.topMw() - after.risenMw - Math.max(0, after.topMw() - after.reachMw) : 0,
      before ? Math.min(before.leastMw, before.capMw) - before.fallingMw : 0,
    );
    const outputMw = floorMw + aboveMw;
    const shedMw = Math.max(0, outputMw - this.capMw);
    const shortMw = Math.max(0, Math.max(outputMw + this.reserveMw, this.topMw()) - shedMw - this.reachMw);
    const missedMw = shortMw + IMBALANCE_WEIGHT * (shedMw + Math.max(0, outputMw + this.footMw - this.mostMw));
    this.missedMw = missedMw > NOISE_MW ? missedMw : 0;

    const servedMw = Math.min(aboveMw, this.capMw - floorMw - NOISE_MW);
    let { marginal, beneathMw, beneathCost } = this;
    while (marginal > 0 && beneathMw > servedMw) {
      beneathMw -= stepsMw[--marginal];
      beneathCost -= stepsMw[marginal] * prices[marginal];
    }
    while (marginal + 1 < prices.length && beneathMw + stepsMw[marginal] < servedMw) {
      beneathMw += stepsMw[marginal];
      beneathCost += stepsMw[marginal] * prices[marginal++];
    }
    this.marginal = marginal;
    this.beneathMw = beneathMw;
    this.beneathCost = beneathCost;
    return this.floorCost + beneathCost + (prices.length > 0 ? (servedMw - beneathMw) * prices[marginal] : 0);
  }

  /** Given what an exact dispatch missed, asks for more room. False when the estimate missed too, or neither did. */
  widen(shortMw: number, surplusMw: number): boolean {
    this.dispatchCost();
    if (shortMw + surplusMw === 0 || this.missedMw > 0) return false;
    if (shortMw > 0) this.marginMw = 2 * (this.marginMw + shortMw);
    if (surplusMw > 0) this.footMw = 2 * (this.footMw + surplusMw);
    return true;
  }

  spareMw(): number {
    return this.reachMw - this.topMw();
  }

  private topMw(): number {
    return Math.max(this.leastMw, this.floorMw) + this.reserveMw + this.marginMw;
  }
}
