import type { BuiltModel } from '../model/assembly/build.js';
import { isFractional } from './dive.js';

export interface Neighbourhood {
  radius: number;
  maxNodes: number;
}

/** Ever wider searches: how many points beside a fractional or switching one are freed, and the nodes allowed. */
export const NEAR: Neighbourhood[] = [
  { radius: -1, maxNodes: 200 },
  { radius: 2, maxNodes: 500 },
];
/** Repeated when limits or losses added afterwards make the commitment that it found cost more. */
export const WHOLE: Neighbourhood[] = Array(3).fill({ radius: Infinity, maxNodes: 5000 });

/** The status columns to leave free: the fractional ones, then also those near one or near a start or stop. */
export function neighbourhood(
  model: BuiltModel,
  relaxed: Float64Array,
  best: Float64Array | undefined,
  radius: number,
): Set<number> {
  const free = new Set<number>();
  for (const variables of model.units) {
    const columns = variables.map(({ on }) => on.columns[0]);
    const level = (t: number): number => (columns[t] === undefined ? variables[t].on.constant : relaxed[columns[t]]);
    for (const [t, index] of columns.entries()) {
      if (index === undefined) continue;
      const open = isFractional(relaxed[index]) || (best !== undefined && Math.abs(best[index] - relaxed[index]) > 0.5);
      if (open || radius === Infinity) free.add(index);
      if (radius < 0 || radius === Infinity || !(open || (t > 0 && Math.abs(level(t) - level(t - 1)) > 1e-6))) continue;
      for (const near of columns.slice(Math.max(0, t - radius), t + radius + 1)) if (near !== undefined) free.add(near);
    }
  }
  return free;
}
