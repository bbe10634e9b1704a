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

/** The single outages that can move one branch, the one that can move it most first. */
interface Threats {
  outages: Outage[];
  lost: Int32Array;
  factors: Float64Array;
  mostMw: Float64Array;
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

const assumedMwOf = remembered(({ system }: Grid) =>
  Float64Array.from(system.branches, ({ normalMw }) => 1.25 * (normalMw ?? UNRATED_MW)),
);

/** By branch. */
const threatsOf = remembered(({ grid, outages }: OutageList): Threats[] => {
  const [unseenMw, assumedMw] = [unseenMwOf(grid), assumedMwOf(grid)];
  const found = Array.from(grid.from, () => ({ outages: [] as Outage[], factors: [] as number[] }));
  for (const outage of outages.filter(({ lost }) => lost.length === 1)) {
    const [lost] = outage.lost;
    const all = transferResponse(grid, [lost], outage.compensation[0]);
    for (let k = 0; k < all.length; k++) {
      if (k === lost || Math.abs(all[k]) * assumedMw[lost] <= unseenMw[k]) continue;
      found[k].outages.push(outage);
      found[k].factors.push(all[k]);
    }
  }
  return found.map(({ outages: own, factors }) => {
    const mostMw = factors.map((factor, i) => Math.abs(factor) * assumedMw[own[i].lost[0]]);
    const order = [...own.keys()].sort((a, b) => mostMw[b] - mostMw[a]);
    return {
      outages: order.map((i) => own[i]),
      lost: Int32Array.from(order, (i) => own[i].lost[0]),
      factors: Float64Array.from(order, (i) => factors[i]),
      mostMw: Float64Array.from(order, (i) => mostMw[i]),
    };
  });
});

/** The outages of one branch, as columns, which are quicker to run through. */
const singlesOf = remembered(({ grid, outages: all }: OutageList) => {
  const outages = all.filter(({ lost }) => lost.length === 1);
  const lost = Int32Array.from(outages, (outage) => outage.lost[0]);
  return {
    outages,
    lost,
    from: lost.map((k) => grid.from[k]),
    to: lost.map((k) => grid.to[k]),
    compensation: Float64Array.from(outages, (outage) => outage.compensation[0][0]),
    multiples: all.filter((outage) => outage.lost.length > 1),
  };
});

/** For each branch and direction that some outage takes past `limitsMw`, the outage that takes it furthest. */
export function screen(list: OutageList, flowsMw: Float64Array, limitsMw: Float64Array): WorstOutage[] {
  const worst = new Map<number, WorstOutage>();
  const note = (branch: number, outage: Outage, signedMw: number): void => {
    const flowMw = Math.abs(signedMw);
    const direction = signedMw > 0 ? 1 : -1;
    const key = direction * (branch + 1);
    if (flowMw > (worst.get(key)?.flowMw ?? 0)) worst.set(key, { branch, direction, outage, flowMw });
  };

  const { grid, outages } = list;
  if (outages.length === 0) return [];
  const [unseenMw, assumedMw, threats] = [unseenMwOf(grid), assumedMwOf(grid), threatsOf(list)];
  const singles = singlesOf(list);
  const transfersMw = new Float64Array(singles.lost.length);
  const outright = [...singles.multiples];
  for (let i = 0; i < transfersMw.length; i++) {
    const lost = singles.lost[i];
    transfersMw[i] = singles.compensation[i] * flowsMw[lost];
    if (Math.abs(flowsMw[lost]) > assumedMw[lost]) outright.push(singles.outages[i]);
  }
  for (const outage of outright) {
    const after = flowsAfter(grid, outage, flowsMw);
    for (let k = 0; k < after.length; k++) if (Math.abs(after[k]) > limitsMw[k]) note(k, outage, after[k]);
  }
  for (let branch = 0; branch < flowsMw.length; branch++) {
    const flowMw = flowsMw[branch];
    const limitMw = limitsMw[branch];
    const spareMw = limitMw - Math.abs(flowMw);
    if (spareMw >= unseenMw[branch]) {
      const { outages: own, lost, factors, mostMw } = threats[branch];
      for (let i = 0; i < lost.length && mostMw[i] > spareMw; i++) {
        const after = flowMw + factors[i] * flowsMw[lost[i]];
        if (Math.abs(after) > limitMw) note(branch, own[i], after);
      }
      continue;
    }
    const row = grid.branchFactors(branch);
    const { from, to, lost } = singles;
    for (let i = 0; i < transfersMw.length; i++) {
      const after = flowMw + (row[from[i]] - row[to[i]]) * transfersMw[i];
      if (Math.abs(after) > limitMw && lost[i] !== branch) note(branch, singles.outages[i], after);
    }
  }
  return [...worst.values()];
}
