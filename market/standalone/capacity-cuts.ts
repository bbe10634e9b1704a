import { sum, sumOf } from '../numbers.js';
import type { Quota } from './quotas.js';

// Units come whole, so enough capacity for an hour's load and reserve is often more than enough. Mixed-integer rounding
// turns that into quotas which every commitment keeps, and a mix of fractions does not.

/** A quota is worth having when the mix lies this many units away from it. */
const LEAST_DEPTH = 0.02;
const WHOLE = 1e-3;

/** Rounds `Σ size × on ≥ neededMw` in lots of `lotMw`, counting down from all on for the units that are `full`. */
export function roundedCapacity(
  sizesMw: number[],
  neededMw: number,
  lotMw: number,
  full: boolean[],
  hour: number,
): Quota {
  const restMw = neededMw - sumOf(sizesMw, (mw, i) => (full[i] ? mw : 0));
  const oddMw = restMw - lotMw * Math.floor(restMw / lotMw);
  const rounded = (mw: number): number => {
    const lots = Math.floor(mw / lotMw);
    return oddMw * lots + Math.min(oddMw, mw - lots * lotMw);
  };
  const weightsMw = sizesMw.map((mw, i) => (full[i] ? -rounded(-mw) : rounded(mw)));
  return {
    hour,
    weightsMw,
    neededMw: rounded(restMw) + sumOf(weightsMw, (mw, i) => (full[i] ? mw : 0)),
    implied: true,
  };
}

/** The rounding that the mix breaks by most, if any. `shares` are how much each unit runs in it. */
export function deepestCut(sizesMw: number[], neededMw: number, shares: number[], hour: number): Quota | undefined {
  const sizes = [...new Set(sizesMw.filter((mw, i) => mw > 0 && shares[i] > WHOLE && shares[i] < 1 - WHOLE))];
  const lots = [...sizes, ...sizes.map((mw) => mw / 2), ...sizes.map((mw) => mw / 3)];
  const fulls = [1 - WHOLE, 0.5, WHOLE].map((least) => shares.map((share) => share > least));
  let best: Quota | undefined;
  let most = LEAST_DEPTH;
  for (const lotMw of lots)
    for (const full of fulls) {
      const cut = roundedCapacity(sizesMw, neededMw, lotMw, full, hour);
      const shortMw = cut.neededMw - sumOf(cut.weightsMw, (mw, i) => mw * shares[i]);
      const depth = shortMw / Math.sqrt(sum(cut.weightsMw.map((mw) => mw * mw)));
      if (shortMw > WHOLE && depth > most) [best, most] = [cut, depth];
    }
  return best;
}
