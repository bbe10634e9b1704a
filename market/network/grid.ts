import { lookupOf } from '../case/lookup.js';
import type { System } from '../case/system.js';
import { remembered } from '../numbers.js';
import { Factorization } from './factorization.js';

/** A weighted sum of branch flows: a branch, an interface, or a branch after a contingency. */
export interface FlowTerms {
  branches: number[];
  weights: number[];
}

export function flowOf(terms: FlowTerms, flowsMw: Float64Array): number {
  let total = 0;
  for (let i = 0; i < terms.branches.length; i++) total += terms.weights[i] * flowsMw[terms.branches[i]];
  return total;
}

/** A grid keeps no more shift factors than this: 16 MB. */
const KEPT_FACTORS = 2e6;

/** The DC network with one set of branches in service. */
export class Grid {
  readonly from: Int32Array;
  readonly to: Int32Array;
  /** MW for each radian; 0 when out of service. */
  readonly susceptance: Float64Array;
  readonly islandOf: Int32Array;
  /** Each island's buses. The first is its reference, and the first island has the Reference Bus. */
  readonly islands: number[][];
  private readonly factorization: Factorization;
  /** The flows that phase shifters drive with no injection anywhere. */
  private readonly circulatingMw: Float64Array;
  /** Working room, since making a typed array takes longer than solving a small grid. */
  private readonly angles: Float64Array;
  private readonly keptRows = new Map<number, Float64Array>();

  constructor(
    readonly system: System,
    outOfService: readonly number[],
  ) {
    const { bus } = lookupOf(system);
    this.from = Int32Array.from(system.branches, (branch) => bus(branch.from));
    this.to = Int32Array.from(system.branches, (branch) => bus(branch.to));
    this.susceptance = Float64Array.from(system.branches, (branch) =>
      branch.inService ? system.baseMva / (branch.reactancePu * branch.tap) : 0,
    );
    for (const branch of outOfService) this.susceptance[branch] = 0;
    this.islands = this.islandsWithout([]);
    this.islandOf = new Int32Array(system.buses.length);
    this.angles = new Float64Array(system.buses.length);
    for (const [island, buses] of this.islands.entries()) for (const b of buses) this.islandOf[b] = island;
    const links = system.branches.map((_, k) => ({
      from: this.from[k],
      to: this.to[k],
      susceptance: this.susceptance[k],
    }));
    this.factorization = new Factorization(
      system.buses.length,
      links.filter((link) => link.susceptance !== 0),
      this.islands.map((buses) => buses[0]),
    );
    this.circulatingMw = this.phaseShiftFlows();
  }

  islandsWithout(lost: readonly number[]): number[][] {
    const parent = Int32Array.from(this.system.buses, (_, b) => b);
    const root = (bus: number): number => {
      let at = bus;
      while (parent[at] !== at) at = parent[at] = parent[parent[at]];
      return at;
    };
    for (let k = 0; k < this.from.length; k++) {
      if (this.susceptance[k] !== 0 && !lost.includes(k)) parent[root(this.from[k])] = root(this.to[k]);
    }
    const reference = lookupOf(this.system).bus(this.system.referenceBus);
    const islands = new Map([[root(reference), [reference]]]);
    for (let b = 0; b < parent.length; b++) {
      if (b === reference) continue;
      const island = islands.get(root(b));
      if (island) island.push(b);
      else islands.set(root(b), [b]);
    }
    return [...islands.values()];
  }

  private phaseShiftFlows(): Float64Array {
    const offsets = this.susceptance.map((b, k) => (-b * this.system.branches[k].shiftDegrees * Math.PI) / 180);
    const injections = new Float64Array(this.islandOf.length);
    for (const [k, offset] of offsets.entries()) {
      injections[this.from[k]] -= offset;
      injections[this.to[k]] += offset;
    }
    return this.response(injections).map((flow, k) => flow + offsets[k]);
  }

  /** The change in each branch's flow for a change in injections. Each island's reference takes up the difference. */
  response(injectionsMw: Float64Array, flows: Float64Array = new Float64Array(this.from.length)): Float64Array {
    const { from, to, susceptance, angles } = this;
    angles.set(injectionsMw);
    this.factorization.solve(angles);
    for (let k = 0; k < flows.length; k++) flows[k] = susceptance[k] * (angles[from[k]] - angles[to[k]]);
    return flows;
  }

  flows(injectionsMw: Float64Array, into?: Float64Array): Float64Array {
    const flows = this.response(injectionsMw, into);
    for (let k = 0; k < flows.length; k++) flows[k] += this.circulatingMw[k];
    return flows;
  }

  /** By bus, the change in Σ weight × flow for a MW injected there and withdrawn at the reference. */
  sensitivity(weightByBranch: Float64Array, into?: Float64Array): Float64Array {
    const x = into?.fill(0) ?? new Float64Array(this.islandOf.length);
    for (let k = 0; k < weightByBranch.length; k++) {
      const value = weightByBranch[k] * this.susceptance[k];
      x[this.from[k]] += value;
      x[this.to[k]] -= value;
    }
    return this.factorization.solve(x);
  }

  /** GF of 17.1.1 for one branch, computed when it is first asked for. The row is shared: read it only. */
  branchFactors(branch: number): Float64Array {
    const { keptRows } = this;
    const row =
      keptRows.get(branch) ?? this.sensitivity(new Float64Array(this.from.length).fill(1, branch, branch + 1));
    if (keptRows.size * row.length > KEPT_FACTORS) keptRows.clear();
    keptRows.set(branch, row);
    return row;
  }

  shiftFactors({ branches, weights }: FlowTerms): Float64Array {
    const factors = new Float64Array(this.islandOf.length);
    for (const [i, branch] of branches.entries()) {
      const [row, weight] = [this.branchFactors(branch), weights[i]];
      for (let bus = 0; bus < factors.length; bus++) factors[bus] += weight * row[bus];
    }
    return factors;
  }
}

const KEPT_TOPOLOGIES = 8;
const gridsOf = remembered((_: System) => new Map<string, Grid>());

/** The grid with these branches out, besides those that the system has out of service. */
export function gridOf(system: System, outOfService: readonly number[] = []): Grid {
  const grids = gridsOf(system);
  const key = outOfService.toSorted((a, b) => a - b).join();
  const grid = grids.get(key) ?? new Grid(system, outOfService);
  grids.delete(key);
  grids.set(key, grid);
  if (grids.size > KEPT_TOPOLOGIES) grids.delete(grids.keys().next().value as string);
  return grid;
}
