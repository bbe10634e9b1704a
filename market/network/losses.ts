import { remembered, sumOf } from '../numbers.js';
import type { Grid } from './grid.js';

export interface PowerFlow {
  flowsMw: Float64Array;
  /** By island. */
  lossesMw: number[];
}

const SWEEP_TOLERANCE = 1e-7;
const MAX_SWEEPS = 30;
/** A change that grows, and is past this share, will not converge. */
const RUNNING_AWAY = 0.01;

/** MW lost for each MW² of flow. Only branches inside the control area count: L is NYCA losses (17.1.1). */
const lossCoefficients = remembered(({ system, from, to }: Grid) =>
  Float64Array.from(system.branches, (branch, k) =>
    system.buses[from[k]].zone === null || system.buses[to[k]].zone === null ? 0 : branch.resistancePu / system.baseMva,
  ),
);

/** Working room for the sweeps, since making a typed array takes longer than sweeping a small grid. */
const roomOf = remembered(({ from, islandOf }: Grid) => ({
  byBus: new Float64Array(islandOf.length),
  byBranch: new Float64Array(from.length),
  counted: new Uint8Array(from.length),
}));

export function hasLosses(grid: Grid): boolean {
  return lossCoefficients(grid).some((coefficient) => coefficient !== 0);
}

export function losslessFlow(grid: Grid, injectionsMw: Float64Array): PowerFlow {
  return { flowsMw: grid.flows(injectionsMw), lossesMw: grid.islands.map(() => 0) };
}

/** Each branch loses r·f², drawn half at each end, so that losses do not pile up on the way to the reference. */
export function flowWithLosses(grid: Grid, injectionsMw: Float64Array, sweepTolerance = SWEEP_TOLERANCE): PowerFlow {
  const coefficients = lossCoefficients(grid);
  const flowsMw = grid.flows(injectionsMw);
  const { from, to, islandOf } = grid;
  const { byBus: net, byBranch: lastLostMw } = roomOf(grid);
  const byIsland = new Float64Array(grid.islands.length);
  lastLostMw.fill(0);
  let lastChange = Infinity;
  for (let sweep = 0; ; sweep++) {
    net.set(injectionsMw);
    byIsland.fill(0);
    let total = 0;
    // Branch by branch, since the total can stand still by chance while losses move from one to another.
    let change = 0;
    for (let k = 0; k < flowsMw.length; k++) {
      const lost = coefficients[k] * flowsMw[k] * flowsMw[k];
      net[from[k]] -= lost / 2;
      net[to[k]] -= lost / 2;
      byIsland[islandOf[from[k]]] += lost;
      total += lost;
      change += Math.abs(lost - lastLostMw[k]);
      lastLostMw[k] = lost;
    }
    // Flows far past any rating make the sweeps run away; the last estimate then has to serve.
    const runningAway = change > lastChange && change > RUNNING_AWAY * Math.abs(total);
    if (change <= sweepTolerance * Math.abs(total) || runningAway || sweep === MAX_SWEEPS)
      return { flowsMw, lossesMw: [...byIsland] };
    grid.flows(net, flowsMw);
    lastChange = change;
  }
}

const hasExternalBuses = remembered(({ system }: Grid) => system.buses.some(({ zone }) => zone === null));

/** 2003 text, I.E: an external bus takes the mean of the Interconnection Points, weighted by its flows on the ties. */
export function withExternalBuses(grid: Grid, factors: Float64Array): Float64Array {
  if (!hasExternalBuses(grid)) return factors;
  const external = (bus: number): boolean => grid.system.buses[bus].zone === null;
  const tieWeights = Float64Array.from(grid.from, (from, k) => {
    const to = grid.to[k];
    if (external(from) === external(to)) return 0;
    return external(from) ? factors[to] : -factors[from];
  });
  const overTies = grid.sensitivity(tieWeights);
  return factors.map((factor, bus) => (external(bus) ? overTies[bus] : factor));
}

export function lossesIn(grid: Grid, flowsMw: Float64Array, branches: number[]): number {
  const coefficients = lossCoefficients(grid);
  return sumOf(branches, (k) => coefficients[k] * flowsMw[k] * flowsMw[k]);
}

/**
 * ∂L/∂P by bus, so that inside the control area DF = 1 − this (17.1.1), or the part of it from the losses in `only`
 * some branches. The sweeps add the effect of the losses' own withdrawals, and are fewer when they begin from factors
 * that are `near`.
 */
export function lossSlopes(
  grid: Grid,
  flowsMw: Float64Array,
  sweepTolerance = SWEEP_TOLERANCE,
  only?: number[],
  near?: Float64Array,
): Float64Array {
  const { from, to } = grid;
  const coefficients = lossCoefficients(grid);
  const { byBus: next, byBranch: weights, counted } = roomOf(grid);
  counted.fill(only ? 0 : 2);
  for (const k of only ?? []) counted[k] = 2;
  const factors = near?.slice() ?? new Float64Array(grid.islandOf.length);
  let lastChange = Infinity;
  for (let sweep = 0; sweep < MAX_SWEEPS; sweep++) {
    for (let k = 0; k < weights.length; k++) {
      weights[k] = coefficients[k] * flowsMw[k] * (counted[k] - factors[from[k]] - factors[to[k]]);
    }
    grid.sensitivity(weights, next);
    let change = 0;
    for (let bus = 0; bus < next.length; bus++) change = Math.max(change, Math.abs(next[bus] - factors[bus]));
    if (change > lastChange && change > RUNNING_AWAY) break;
    factors.set(next);
    lastChange = change;
    if (change <= sweepTolerance) break;
  }
  return factors;
}
