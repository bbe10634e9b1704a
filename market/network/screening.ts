import { remembered } from '../numbers.js';
import { flowsAfter, type Outage, type OutageList, transferResponse } from './contingencies.js';
import type { Grid } from './grid.js';

/**
 * Exact N-1 screening without a dense matrix of outage distribution factors. A factor is kept only where it can
 * move a branch by more than this share of its rating; a branch that close to its limit gets its whole row instead.
 */
const KEPT_SHARE = 0.02;
/** The flow assumed on a branch with no rating. An outage that carries more than assumed is solved outright. */
const UNRATED_MW = 1000;

interface KeptFactors {
  assumedMw: number;
  branches: Int32Array;
  factors: Float64Array;
}

/** A branch's highest flow in one direction, over all outages. */
export interface WorstOutage {
  branch: number;
  direction: 1 | -1;
  outage: Outage;
  flowMw: number;
}

/** By branch, the most that the factors left out can move it. */
const unseenMwOf = remembered(({ system }: Grid) =>
  Float64Array.from(system.branches, ({ emergencyMw }) => KEPT_SHARE * (emergencyMw ?? Infinity)),
);

const keptByOutage = remembered((_: Grid) => new Map<Outage, KeptFactors>());

function keptFactors(grid: Grid, outage: Outage): KeptFactors {
  const known = keptByOutage(grid).get(outage);
  if (known) return known;
  const { branches } = grid.system;
  const [lost] = outage.lost;
  const assumedMw = 1.25 * (branches[lost].normalMw ?? UNRATED_MW);
  const all = transferResponse(grid, [lost], outage.compensation[0]);
  const unseenMw = unseenMwOf(grid);
  const kept: number[] = [];
  for (let k = 0; k < all.length; k++) {
    if (k !== lost && Math.abs(all[k]) * assumedMw > unseenMw[k]) kept.push(k);
  }
  const factors = { assumedMw, branches: Int32Array.from(kept), factors: Float64Array.from(kept, (k) => all[k]) };
  keptByOutage(grid).set(outage, factors);
  return factors;
}

/** For each branch and direction that some outage takes past `limitsMw`, the outage that takes it furthest. */
export function screen(
  grid: Grid,
  { outages }: OutageList,
  flowsMw: Float64Array,
  limitsMw: Float64Array,
): WorstOutage[] {
  const worst = new Map<number, WorstOutage>();
  const note = (branch: number, outage: Outage, signedMw: number): void => {
    const flowMw = Math.abs(signedMw);
    const direction = signedMw > 0 ? 1 : -1;
    const key = direction * (branch + 1);
    if (flowMw > (worst.get(key)?.flowMw ?? 0)) worst.set(key, { branch, direction, outage, flowMw });
  };

  const sparse: Outage[] = [];
  for (const outage of outages) {
    const lostMw = flowsMw[outage.lost[0]];
    const kept = outage.lost.length === 1 ? keptFactors(grid, outage) : undefined;
    if (kept && Math.abs(lostMw) <= kept.assumedMw) {
      sparse.push(outage);
      for (let i = 0; i < kept.branches.length; i++) {
        const branch = kept.branches[i];
        const after = flowsMw[branch] + kept.factors[i] * lostMw;
        if (Math.abs(after) > limitsMw[branch]) note(branch, outage, after);
      }
    } else {
      const after = flowsAfter(grid, outage, flowsMw);
      for (let k = 0; k < after.length; k++) if (Math.abs(after[k]) > limitsMw[k]) note(k, outage, after[k]);
    }
  }

  const unseenMw = unseenMwOf(grid);
  for (let branch = 0; branch < flowsMw.length && sparse.length > 0; branch++) {
    if (limitsMw[branch] === Infinity || Math.abs(flowsMw[branch]) + unseenMw[branch] <= limitsMw[branch]) continue;
    const row = grid.shiftFactors({ branches: [branch], weights: [1] });
    for (const outage of sparse) {
      const [lost] = outage.lost;
      const factor = (row[grid.from[lost]] - row[grid.to[lost]]) * outage.compensation[0][0];
      const after = flowsMw[branch] + factor * flowsMw[lost];
      if (lost !== branch && Math.abs(after) > limitsMw[branch]) note(branch, outage, after);
    }
  }
  return [...worst.values()];
}
