import type { Layout } from '../layout.js';
import { LinearSystem } from './linear-system.js';

interface Forest {
  /** Each island's buses, every one after its parent. The first island begins at the Reference Bus. */
  islands: number[][];
  /** By bus: the branch to its parent, or −1 at a root. */
  upBranch: Int32Array;
}

/**
 * A DC power flow by loop analysis. Injections run along a spanning tree, and each other branch closes a loop whose
 * flow is set so that angle drops cancel round it. The engine solves for bus angles instead, so the two share no matrix.
 */
export class Loops {
  readonly from: number[];
  readonly to: number[];
  readonly islands: number[][];
  readonly islandOf: Int32Array;
  /** Radians for each MW. */
  private readonly impedance: Float64Array;
  private readonly againstShiftersMw: Float64Array;
  private readonly touching: number[][];
  private readonly tree: { bus: number; parent: number; branch: number; sign: number }[];
  private readonly chords: number[];
  private readonly equations: LinearSystem;

  constructor(
    readonly layout: Layout,
    readonly inService: boolean[],
  ) {
    const { branches, buses, baseMva } = layout.system;
    this.from = branches.map(({ from }) => layout.bus(from));
    this.to = branches.map(({ to }) => layout.bus(to));
    this.impedance = Float64Array.from(branches, ({ reactancePu, tap }) => (reactancePu * tap) / baseMva);
    const live = [...branches.keys()].filter((k) => inService[k]);
    this.touching = buses.map(() => []);
    for (const k of live) for (const end of [this.from[k], this.to[k]]) this.touching[end].push(k);

    const { islands, upBranch } = this.forestWithout([]);
    this.islands = islands;
    this.islandOf = new Int32Array(buses.length);
    for (const [island, members] of islands.entries()) for (const bus of members) this.islandOf[bus] = island;
    this.tree = islands
      .flatMap((members) => members.slice(1))
      .map((bus) => {
        const branch = upBranch[bus];
        return { bus, branch, parent: this.farEnd(branch, bus), sign: this.from[branch] === bus ? 1 : -1 };
      });
    const inTree = new Set(upBranch);
    this.chords = live.filter((k) => !inTree.has(k));
    this.equations = new LinearSystem(
      this.chords.map((_, loop) => {
        const oneMw = new Float64Array(this.chords.length).fill(1, loop, loop + 1);
        return this.roundLoops(this.inBranches(oneMw).map((mw, k) => mw * this.impedance[k]));
      }),
    );
    this.againstShiftersMw = this.circulation(Float64Array.from(branches, (b) => (b.shiftDegrees * Math.PI) / 180));
  }

  /** By branch. Each island's root takes up whatever its injections leave over. */
  flows(injectionsMw: Float64Array): Float64Array {
    return this.response(injectionsMw).map((mw, k) => mw - this.againstShiftersMw[k]);
  }

  /** The same without what phase shifters drive. */
  response(injectionsMw: Float64Array): Float64Array {
    const radial = this.alongTree(injectionsMw);
    const circulating = this.circulation(radial.map((mw, k) => mw * this.impedance[k]));
    return radial.map((mw, k) => mw - circulating[k]);
  }

  /** By bus: the change in Σ weight × flow for a MW sent from there to its island's root. */
  shiftFactors(weights: Float64Array): Float64Array {
    const circulating = this.circulation(weights);
    return this.fromRoots(weights.map((weight, k) => weight - this.impedance[k] * circulating[k]));
  }

  /** The flows that angles inserted in the branches would drive round the loops. */
  circulation(radians: Float64Array): Float64Array {
    return this.inBranches(this.equations.solve(this.roundLoops(radians)));
  }

  splitsWithout(lost: number[]): boolean {
    return this.forestWithout(lost).islands.length > this.islands.length;
  }

  private farEnd(branch: number, bus: number): number {
    return this.from[branch] === bus ? this.to[branch] : this.from[branch];
  }

  private forestWithout(lost: number[]): Forest {
    const UNSEEN = -2;
    const upBranch = new Int32Array(this.touching.length).fill(UNSEEN);
    const islands: number[][] = [];
    for (const root of [this.layout.bus(this.layout.system.referenceBus), ...upBranch.keys()]) {
      if (upBranch[root] !== UNSEEN) continue;
      upBranch[root] = -1;
      const members = [root];
      for (const bus of members) {
        for (const branch of this.touching[bus]) {
          const next = this.farEnd(branch, bus);
          if (upBranch[next] !== UNSEEN || lost.includes(branch)) continue;
          upBranch[next] = branch;
          members.push(next);
        }
      }
      islands.push(members);
    }
    return { islands, upBranch };
  }

  private alongTree(injectionsMw: Float64Array): Float64Array {
    const gathered = injectionsMw.slice();
    const flows = new Float64Array(this.from.length);
    for (let i = this.tree.length - 1; i >= 0; i--) {
      const { bus, parent, branch, sign } = this.tree[i];
      flows[branch] = sign * gathered[bus];
      gathered[parent] += gathered[bus];
    }
    return flows;
  }

  /** By bus: the sum of a branch quantity along its path to the root. */
  private fromRoots(byBranch: Float64Array): Float64Array {
    const sums = new Float64Array(this.touching.length);
    for (const { bus, parent, branch, sign } of this.tree) sums[bus] = sums[parent] + sign * byBranch[branch];
    return sums;
  }

  private roundLoops(byBranch: Float64Array): Float64Array {
    const sums = this.fromRoots(byBranch);
    return Float64Array.from(this.chords, (k) => byBranch[k] - sums[this.from[k]] + sums[this.to[k]]);
  }

  private inBranches(loopsMw: Float64Array): Float64Array {
    const returning = new Float64Array(this.touching.length);
    for (let loop = 0; loop < loopsMw.length; loop++) {
      returning[this.from[this.chords[loop]]] -= loopsMw[loop];
      returning[this.to[this.chords[loop]]] += loopsMw[loop];
    }
    const flows = this.alongTree(returning);
    for (let loop = 0; loop < loopsMw.length; loop++) flows[this.chords[loop]] = loopsMw[loop];
    return flows;
  }
}
