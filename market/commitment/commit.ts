import { type BuiltModel, solveSecurely } from '../model/assembly/build.js';
import type { LinearSolution, Solver } from '../model/solver.js';
import type { SolveReport } from '../results/clearing.js';
import type { Watch } from './dive.js';
import { reportOf } from './gap.js';
import { NEAR, WHOLE } from './neighbourhoods.js';
import { FEW_STATUSES, SEARCH_LOSS_TOLERANCE, Search } from './search.js';

/** What an earlier search of the same problem found: a bound, and statuses by unit, then point. */
export interface HeadStart {
  bound: number;
  start?: boolean[][];
  /** The least that a schedule can cost which differs from the statuses now fixed. */
  boundOnOthers?: number;
}

/** For a model with some statuses fixed: its relaxation, and a bound that also holds with them unfixed. */
export interface PartOfWhole {
  relaxed: LinearSolution;
  bound: number;
  /** For a commitment that will be dispatched again. */
  lossTolerance?: number;
  watch?: Watch;
}

type Committed = LinearSolution & { report: SolveReport };

function valuesFor({ program, units }: BuiltModel, statuses: boolean[][]): Float64Array {
  const values = new Float64Array(program.columnCount);
  for (const [i, variables] of units.entries())
    for (const [t, { on }] of variables.entries())
      for (const index of on.columns) values[index] = Number(statuses[i][t]);
  return values;
}

function reported(solution: LinearSolution | undefined, bound = Infinity): Committed {
  if (!solution)
    throw new Error('The solver found no feasible schedule, though every limit that can conflict has a slack.');
  return { report: reportOf(solution.cost, bound), ...solution };
}

/**
 * The linear relaxation gives the bound, and a dive from it usually meets the gap. Otherwise it is branched on, ever
 * more widely, and stopping on node counts, never on the clock. The solution returned is that of the linear program
 * with the chosen commitment fixed, so its duals are prices.
 */
export function commit(model: BuiltModel, solver: Solver, targetGap: number, known?: HeadStart): Committed {
  const { bound = -Infinity, start, boundOnOthers } = known ?? {};
  const search = new Search(model, targetGap, 0, boundOnOthers);
  if (search.statuses.length === 0)
    return reported(solveSecurely(model), known && Math.max(bound, boundOnOthers ?? bound));
  const first = solveSecurely(model, SEARCH_LOSS_TOLERANCE);
  if (!first) return reported(undefined);
  search.bound = bound;
  search.raiseBound(first.cost);
  search.dive(first, false);
  if (start) search.tryCommitment(valuesFor(model, start));
  // A narrowed problem comes after dives of its own.
  const isNarrowed = boundOnOthers !== undefined;
  if (isNarrowed) search.branchOnCounts();
  else search.diveAgain(first);
  for (const wider of isNarrowed || search.statuses.length <= FEW_STATUSES ? WHOLE : [...NEAR, ...WHOLE]) {
    const relaxed = search.done || wider === NEAR[0] ? first : search.relax();
    if (relaxed) search.raiseBound(relaxed.cost);
    if (search.done || !relaxed || !search.branch(solver, relaxed, wider)) break;
  }
  return reported(search.solution(), search.bound);
}

/** The dive alone, for a model with some statuses fixed. If it misses the gap, the caller unfixes more. */
export function commitPart(model: BuiltModel, targetGap: number, part: PartOfWhole): Committed | undefined {
  const search = new Search(model, targetGap, part.lossTolerance);
  search.raiseBound(part.bound);
  search.dive(part.relaxed, false);
  search.diveAgain(part.relaxed, part.watch);
  const solution = search.solution();
  return solution && reported(solution, search.bound);
}
