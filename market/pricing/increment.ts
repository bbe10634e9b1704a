import { commit } from '../commitment/commit.js';
import { withoutCycling } from '../commitment/directions.js';
import { type Solved, withModel } from '../commitment/solved.js';
import { type BuiltModel, solveSecurely } from '../model/assembly/build.js';
import type { IslandRows } from '../model/families/balance.js';
import type { Problem } from '../model/problem.js';
import type { LinearSolution, Solver } from '../model/solver.js';

/** "A little" load. It is more than the rounding of posted MW, and less than any slack that is reported. */
const INCREMENT_MW = 1e-3;
/** A flow this near its limit, as a share, could be taken past it by the increment. */
const AT_LIMIT = 1 - 1e-5;
/** Room for a level output to fall, without which an increment would be priced as if it had to last. */
const LEVEL_MW = 10 * INCREMENT_MW;
/** A limit that is just met is eased by this, far less than the increment, so that no price has a penalty that is not paid. */
const EASED_MW = 1e-5;
const SOLVER_NOISE_MW = 1e-6;

/** The solution with a little load added or taken away, through the columns that spread slack as load is. */
function solveWith(
  { relaxation, program }: BuiltModel,
  base: LinearSolution,
  forced: number[],
): LinearSolution | undefined {
  const columns = forced.toSorted((a, b) => a - b);
  const fill = (mw: number): number[] => columns.map(() => mw);
  relaxation.setColumnBounds(columns, fill(INCREMENT_MW), fill(Infinity));
  const solution = relaxation.solve();
  relaxation.setColumnBounds(columns, fill(0), fill(Infinity));
  const beginsPenalty = (index: number): boolean =>
    base.values[index] < INCREMENT_MW &&
    (solution?.values[index] ?? 0) > (columns.includes(index) ? INCREMENT_MW : base.values[index]) + SOLVER_NOISE_MW;
  return program.penalties.some(beginsPenalty) ? undefined : solution;
}

/** Whether the increment, at a point that sheds nothing, is served by shedding more at another: by way of storage or a ramp. */
function shedsElsewhere({ networks }: BuiltModel, base: LinearSolution, moved: LinearSolution, own: number): boolean {
  const shedsMore = ({ shed }: IslandRows): boolean => moved.values[shed] > base.values[shed] + SOLVER_NOISE_MW;
  const elsewhere = networks.filter(({ islands }) => islands.every(({ shed }) => shed !== own));
  return base.values[own] < INCREMENT_MW && elsewhere.some(({ islands }) => islands.some(shedsMore));
}

/** For each island a little more load, or a little less if only a penalty would serve more. */
function withIncrement(model: BuiltModel, base: LinearSolution, islands: IslandRows[]): LinearSolution | undefined {
  let forced: number[] = [];
  let moved: LinearSolution | undefined;
  for (const { overgeneration: more, shed: less } of islands.filter(({ idle }) => !idle)) {
    for (const column of [more, less]) {
      const solution = solveWith(model, base, [...forced, column]);
      if (!solution || (column === more && shedsElsewhere(model, base, solution, less))) continue;
      forced = [...forced, column];
      moved = solution;
      break;
    }
  }
  return moved;
}

function priced(problem: Problem, solver: Solver, pointCount: number): Solved {
  return withModel(problem, solver, (model) => {
    const first = commit(model, solver, 0);
    const networks = model.networks.slice(0, pointCount);
    const added = networks.map(({ flowRows, injectionsMw, flowsMw }) =>
      flowRows.addReached(injectionsMw, flowsMw, AT_LIMIT),
    );
    const base = (added.includes(true) && solveSecurely(model)) || first;
    for (const row of model.program.levelRows) if (row >= 0) model.relaxation.shiftRow(row, LEVEL_MW);
    for (const { flowRows } of networks)
      for (const { row } of flowRows.rows.values()) model.relaxation.shiftRow(row, EASED_MW);
    const increments = networks.map(({ islands }) => withIncrement(model, base, islands));
    const priceDuals = increments.map((moved) => moved?.duals);
    return {
      ...first,
      ...base,
      model,
      priceDuals,
      incrementValues: increments.flatMap((moved) => (moved ? [moved.values] : [])),
    };
  });
}

/**
 * Dispatches a problem whose commitments are fixed, and prices its first `pointCount` points. A price is that of an
 * increment of load (17.1). At a corner the solve's own duals are any of a range, so each point is solved again with one.
 */
export function dispatchAndPrice(problem: Problem, solver: Solver, pointCount: number): Solved {
  return withoutCycling(problem, solver, (current) => priced(current, solver, pointCount));
}

/** The solve with the duals that price one point. */
export function pricedAt(solved: Solved, t: number): Solved {
  const duals = solved.priceDuals?.[t];
  return duals ? { ...solved, duals } : solved;
}
