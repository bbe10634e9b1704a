import { lookupOf } from '../case/lookup.js';
import type { Contingency } from '../case/system.js';
import { remembered } from '../numbers.js';
import type { FlowTerms, Grid } from './grid.js';

export type Security = 'none' | 'listed' | 'all';

/** A contingency that leaves the network whole. */
export interface Outage {
  id: string;
  lost: number[];
  /** (I − PTDF)⁻¹ among the lost branches: turns their flows into the transfers that mimic their loss. */
  compensation: number[][];
}

export interface OutageList {
  grid: Grid;
  outages: Outage[];
  /** Ids of the contingencies that would split the network, and so cannot be secured by redispatch. */
  splitting: string[];
}

/** Flows caused by moving MW across the ends of the lost branches. */
export function transferResponse(grid: Grid, lost: readonly number[], mw: readonly number[]): Float64Array {
  const injections = new Float64Array(grid.islandOf.length);
  for (const [i, branch] of lost.entries()) {
    injections[grid.from[branch]] += mw[i];
    injections[grid.to[branch]] -= mw[i];
  }
  return grid.response(injections);
}

/** Gauss–Jordan, for matrices of a few rows. Also gives the smallest pivot, which tells of singularity. */
function invert(matrix: number[][]): { inverse: number[][]; smallestPivot: number } {
  const size = matrix.length;
  const rows = matrix.map((row, i) => [...row, ...row.map((_, j) => (i === j ? 1 : 0))]);
  let smallestPivot = Infinity;
  for (let k = 0; k < size; k++) {
    for (let i = k + 1; i < size; i++)
      if (Math.abs(rows[i][k]) > Math.abs(rows[k][k])) [rows[i], rows[k]] = [rows[k], rows[i]];
    const pivot = rows[k][k];
    smallestPivot = Math.min(smallestPivot, Math.abs(pivot));
    if (pivot === 0) break;
    rows[k] = rows[k].map((value) => value / pivot);
    for (let i = 0; i < size; i++) {
      const factor = rows[i][k];
      if (i !== k) rows[i] = rows[i].map((value, j) => value - factor * rows[k][j]);
    }
  }
  return { inverse: rows.map((row) => row.slice(size)), smallestPivot };
}

function outageOf(grid: Grid, id: string, lost: number[]): Outage | undefined {
  const responses = lost.map((branch) => transferResponse(grid, [branch], [1]));
  const { inverse, smallestPivot } = invert(
    lost.map((a, i) => lost.map((_, j) => (i === j ? 1 : 0) - responses[j][a])),
  );
  const splits =
    smallestPivot < 1e-10 || (smallestPivot < 1e-4 && grid.islandsWithout(lost).length > grid.islands.length);
  return splits ? undefined : { id, lost, compensation: inverse };
}

function contingenciesOf(grid: Grid, security: Security): Contingency[] {
  const { contingencies, branches } = grid.system;
  if (security === 'none') return [];
  if (security === 'listed') return contingencies;
  const listed = new Set(contingencies.filter((c) => c.branches.length === 1).map((c) => c.branches[0]));
  const singles = branches
    .filter(({ id }) => !listed.has(id))
    .map(({ id }) => ({ id: `loss of ${id}`, branches: [id] }));
  return [...contingencies, ...singles];
}

const listsOf = remembered((_: Grid) => new Map<Security, OutageList>());

export function outagesOf(grid: Grid, security: Security): OutageList {
  const known = listsOf(grid).get(security);
  if (known) return known;
  const list: OutageList = { grid, outages: [], splitting: [] };
  for (const { id, branches } of contingenciesOf(grid, security)) {
    const lost = [...new Set(branches.map(lookupOf(grid.system).branch))].filter((k) => grid.susceptance[k] !== 0);
    if (lost.length === 0) continue;
    const outage = outageOf(grid, id, lost);
    if (outage) list.outages.push(outage);
    else list.splitting.push(id);
  }
  listsOf(grid).set(security, list);
  return list;
}

/** A branch's flow after an outage, as a sum of flows before it. */
export function termsAfter(grid: Grid, outage: Outage, branch: number): FlowTerms {
  const factors = grid.branchFactors(branch);
  const across = outage.lost.map((k) => factors[grid.from[k]] - factors[grid.to[k]]);
  const distribution = outage.lost.map((_, j) =>
    across.reduce((total, f, i) => total + f * outage.compensation[i][j], 0),
  );
  return { branches: [branch, ...outage.lost], weights: [1, ...distribution] };
}

export function flowsAfter(grid: Grid, outage: Outage, flowsMw: Float64Array): Float64Array {
  const transfers = outage.compensation.map((row) =>
    row.reduce((total, c, j) => total + c * flowsMw[outage.lost[j]], 0),
  );
  const after = transferResponse(grid, outage.lost, transfers);
  for (let k = 0; k < after.length; k++) after[k] += flowsMw[k];
  for (const k of outage.lost) after[k] = 0;
  return after;
}
