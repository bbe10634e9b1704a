import type { Grid } from '../../network/grid.js';
import { lossesIn, lossFactors, type PowerFlow } from '../../network/losses.js';
import { branchesInOrder } from '../../network/regions.js';
import { clamp } from '../../numbers.js';
import type { Relaxation } from '../relaxation.js';
import type { LinearSolution } from '../solver.js';
import type { Injections } from './balance.js';
import { isPosted, type LossesAt, LossRows } from './losses.js';

/** A power flow, the net injections that it carries, and how closely its sweeps have settled. */
export interface SolvedFlow extends PowerFlow {
  injectionsMw: Float64Array;
  settled: number;
}

/** The whole island, or the region of it that has these branches. */
interface Part {
  column: number;
  rows: LossRows;
  branches?: number[];
  lastMissingMw: number;
}

/** A part is split after this many tangents, if the last did not halve what is missing. */
const TANGENTS_BEFORE_SPLIT = { posted: 3, advisory: 12, region: 9 };
const BRANCHES_IN_A_REGION = 40;
const [FEWEST_REGIONS, MOST_REGIONS] = [6, 32];

/**
 * One island's losses at one point. With many units near the margin, one tangent a round closes in on them far too
 * slowly. Each region's losses then get tangents of their own, and have only a few units' moves to follow.
 */
export class IslandLosses {
  private parts: Part[];

  constructor(
    private readonly relaxation: Relaxation,
    private readonly injections: Injections,
    private readonly grid: Grid,
    private readonly island: number,
    private readonly column: number,
  ) {
    this.parts = [this.newPart(column)];
  }

  reset(): void {
    for (const part of this.parts) {
      part.rows.reset();
      part.lastMissingMw = Infinity;
    }
  }

  addTangent(flow: SolvedFlow): void {
    for (const { rows, branches } of this.parts) rows.addTangent(this.lossesAt(flow, branches));
  }

  /** Brings the program's losses closer to those of the flows, and says whether they had to move. */
  refine(solution: LinearSolution, flow: SolvedFlow, tolerance: number): boolean {
    const lossesMw = flow.lossesMw[this.island];
    const isClose = Math.abs(lossesMw - solution.values[this.column]) <= tolerance * Math.abs(lossesMw);
    if (isClose && !isPosted(tolerance) && this.parts.length > 1) return false;
    let changed = false;
    this.parts = this.parts.flatMap((part) => {
      const at = this.lossesAt(flow, part.branches);
      const missingMw = at.lossesMw - solution.values[part.column];
      const isSlow = missingMw > Math.max(tolerance * at.scaleMw, part.lastMissingMw / 2, 1e-6);
      part.lastMissingMw = Math.abs(missingMw);
      const patience = TANGENTS_BEFORE_SPLIT[part.branches ? 'region' : isPosted(tolerance) ? 'posted' : 'advisory'];
      const splits = isSlow && part.rows.tangentCount >= patience && part.branches?.length !== 1;
      if (splits || part.rows.refine(solution, at, tolerance)) changed = true;
      return splits ? this.split(part, flow) : part;
    });
    return changed;
  }

  addFactors(total: Float64Array, duals: Float64Array): void {
    for (const { rows } of this.parts) rows.addFactors(total, duals);
  }

  private newPart(column: number, branches?: number[]): Part {
    return { column, branches, rows: new LossRows(this.relaxation, this.injections, column), lastMissingMw: Infinity };
  }

  private split({ column, rows, branches = branchesInOrder(this.grid)[this.island] }: Part, flow: SolvedFlow): Part[] {
    const { program } = this.relaxation;
    const size = Math.ceil(
      branches.length / clamp(branches.length / BRANCHES_IN_A_REGION, FEWEST_REGIONS, MOST_REGIONS),
    );
    const regions = Array.from({ length: Math.ceil(branches.length / size) }, (_, k) =>
      this.newPart(program.newColumn(0, -Infinity, Infinity), branches.slice(k * size, (k + 1) * size)),
    );
    rows.dropAll();
    for (const region of regions) program.addColumn(region.column, 1);
    program.addColumn(column, -1).endRow(0, 0);
    for (const region of regions) region.rows.addTangent(this.lossesAt(flow, region.branches));
    return regions;
  }

  private lossesAt({ injectionsMw, flowsMw, lossesMw: byIsland, settled }: SolvedFlow, branches?: number[]): LossesAt {
    const { grid, island } = this;
    const lossesMw = branches ? lossesIn(grid, flowsMw, branches) : byIsland[island];
    let known: Float64Array | undefined;
    const factors = (): Float64Array => {
      known ??= lossFactors(grid, flowsMw, settled, branches);
      return grid.islands.length === 1
        ? known
        : known.map((factor, bus) => (grid.islandOf[bus] === island ? factor : 0));
    };
    // The parts' tolerances add up to the island's, and a part that loses little still gets some.
    return { injectionsMw, lossesMw, factors, scaleMw: Math.abs(lossesMw + byIsland[island] / this.parts.length) / 2 };
  }
}
