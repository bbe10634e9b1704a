import type { Settings } from '../../case/settings.js';
import { LinearSystem } from './linear-system.js';
import type { Loops } from './loops.js';

export interface Outage {
  id: string;
  lost: number[];
  /** For each lost branch, the share of its flow that each branch takes up. Single precision halves the memory. */
  shares: Float32Array[];
}

/** Losing branches is like inserting in them just the angles that stop their flows. */
export function sharesTakenUp(loops: Loops, lost: number[]): Float64Array[] {
  const driven = lost.map((k) => loops.circulation(new Float64Array(loops.from.length).fill(1, k, k + 1)));
  const amongLost = new LinearSystem(lost.map((k) => Float64Array.from(driven, (flows) => flows[k])));
  return lost.map((k) => {
    const radians = amongLost.solve(lost.map((other) => (other === k ? -1 : 0)));
    const shares = new Float64Array(loops.from.length);
    for (const [j, flows] of driven.entries())
      for (let b = 0; b < shares.length; b++) shares[b] += radians[j] * flows[b];
    return shares;
  });
}

/** The contingencies that the settings ask for, but for those that would split the network. */
export function outagesOf(loops: Loops, security: Settings['network']['security']): Outage[] {
  const { contingencies, branches } = loops.layout.system;
  const alone = new Set(contingencies.flatMap((listed) => (listed.branches.length === 1 ? listed.branches : [])));
  const others = branches.filter(({ id }) => !alone.has(id)).map(({ id }) => ({ id: `loss of ${id}`, branches: [id] }));
  return { none: [], listed: contingencies, all: [...contingencies, ...others] }[security].flatMap((contingency) => {
    const lost = [...new Set(contingency.branches)].map(loops.layout.branch).filter((k) => loops.inService[k]);
    if (lost.length === 0 || loops.splitsWithout(lost)) return [];
    return { id: contingency.id, lost, shares: sharesTakenUp(loops, lost).map((all) => Float32Array.from(all)) };
  });
}

/** Calls back for each branch that an outage takes past its limit. */
export function eachOverload(
  outages: Outage[],
  flowsMw: Float64Array,
  limitsMw: Float64Array,
  found: (outage: Outage, branch: number, flowMw: number) => void,
): void {
  for (const outage of outages) {
    const { lost, shares } = outage;
    let before = flowsMw;
    for (let j = 1; j < lost.length; j++) before = before.map((mw, k) => mw + shares[j][k] * flowsMw[lost[j]]);
    const [share, lostMw] = [shares[0], flowsMw[lost[0]]];
    for (let k = 0; k < before.length; k++) {
      const afterMw = before[k] + share[k] * lostMw;
      if (Math.abs(afterMw) > limitsMw[k] && !lost.includes(k)) found(outage, k, afterMw);
    }
  }
}
