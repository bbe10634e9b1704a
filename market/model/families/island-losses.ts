import type { Grid } from '../../network/grid.js';
import { lossesIn, lossSlopes, type PowerFlow, withExternalBuses } from '../../network/losses.js';
import { branchesInOrder } from '../../network/regions.js';
import { clamp, sumOf } from '../../numbers.js';
import type { Relaxation } from '../relaxation.js';
import type { LinearSolution } from '../solver.js';
import type { Injections } from './balance.js';
import { isPosted, type LossesAt, LossRows, type Refinement } from './losses.js';

/** A power flow, the net injections that it carries, and the tolerance to which its sweeps converged. */
export interface SolvedFlow extends PowerFlow {
  injectionsMw: Float64Array;
  sweepTolerance: number;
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
/** Rounds that take tangents again for their slopes alone. */
const MAX_RETAKES = 2;
const BRANCHES_IN_A_REGION = 40;
const [FEWEST_REGIONS, MOST_REGIONS] = [6, 32];

/**
 * One island's losses (17.1.1). With many units near the margin, one tangent a round converges far too
 * slowly. Each region's losses then get tangents of their own, and have only a few units' moves to follow.
 */
export class IslandLosses {
  private parts: Part[];
  private retakes = 0;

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
    this.retakes = 0;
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
    const allowedMw = tolerance * Math.abs(flow.lossesMw[this.island]);
    const isSplit = this.parts.length > 1;
    const isClose = Math.abs(flow.lossesMw[this.island] - solution.values[this.column]) <= allowedMw;
    if (isClose && isSplit && !isPosted(tolerance)) return false;
    const losses = this.parts.map(({ branches }) => this.lossesAt(flow, branches));
    const missingMw = this.parts.map(({ column }, k) => losses[k].lossesMw - solution.values[column]);
    // Waiting for every region to be within its own share at once takes many times the rounds.
    const closeInAll = isSplit && sumOf(missingMw, Math.abs) <= allowedMw;
    const mayRetake = (closeInAll || !isSplit) && this.retakes < MAX_RETAKES;
    const outcomes = new Set<Refinement>();
    this.parts = this.parts.flatMap((part, k) => {
      const isSlow = missingMw[k] > Math.max(tolerance * losses[k].scaleMw, part.lastMissingMw / 2, 1e-6);
      part.lastMissingMw = Math.abs(missingMw[k]);
      const patience = TANGENTS_BEFORE_SPLIT[part.branches ? 'region' : isPosted(tolerance) ? 'posted' : 'advisory'];
      const splits = isSlow && !closeInAll && part.rows.tangentCount >= patience && part.branches?.length !== 1;
      outcomes.add(splits ? 'moved' : part.rows.refine(solution, losses[k], { tolerance, closeInAll, mayRetake }));
      return splits ? this.split(part, flow) : part;
    });
    if (outcomes.has('retaken')) this.retakes++;
    return outcomes.has('retaken') || outcomes.has('moved');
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

  private lossesAt(
    { injectionsMw, flowsMw, lossesMw: byIsland, sweepTolerance }: SolvedFlow,
    branches?: number[],
  ): LossesAt {
    const { grid, island } = this;
    const lossesMw = branches ? lossesIn(grid, flowsMw, branches) : byIsland[island];
    const inIsland = (factors: Float64Array): Float64Array =>
      grid.islands.length === 1 ? factors : factors.map((factor, bus) => (grid.islandOf[bus] === island ? factor : 0));
    const factors = (near?: Float64Array): ReturnType<LossesAt['factors']> => {
      const slopes = inIsland(lossSlopes(grid, flowsMw, sweepTolerance, branches, near));
      return { slopes, factors: withExternalBuses(grid, slopes) };
    };
    // The parts' tolerances add up to the island's, and a part that loses little still gets some.
    const scaleMw = Math.abs(lossesMw + byIsland[island] / this.parts.length) / 2;
    return { injectionsMw, lossesMw, factors, scaleMw };
  }
}
