import type { SolveReport } from '../results/clearing.js';
import { type BuiltModel, solveSecurely } from './build.js';
import type { LinearSolution, Solver } from './solver.js';

/** While the commitment is open, losses need be only this close. */
const SEARCH_LOSS_TOLERANCE = 5e-3;
const WHOLE = 1e-6;

/** Ever wider searches: how many points beside a fractional or switching one are freed, and the nodes allowed. */
const NEIGHBOURHOODS = [
  { radius: -1, maxNodes: 200 },
  { radius: 2, maxNodes: 500 },
  { radius: Infinity, maxNodes: 5000 },
];

function gapOf(cost: number, bound: number): number {
  return Math.max(0, cost - bound) / Math.max(Math.abs(cost), 1);
}

function isFractional(value: number): boolean {
  return value > WHOLE && value < 1 - WHOLE;
}

/** The status columns to leave free: the fractional ones, then also those near one or near a start or stop. */
function neighbourhood(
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
      if (radius < 0 || radius === Infinity || !(open || (t > 0 && Math.abs(level(t) - level(t - 1)) > WHOLE)))
        continue;
      for (const near of columns.slice(Math.max(0, t - radius), t + radius + 1)) if (near !== undefined) free.add(near);
    }
  }
  return free;
}

/**
 * Relax and fix. The linear relaxation gives the bound; what it leaves whole is fixed and the small remainder is
 * searched. The search widens only while the gap is missed, and stops on node counts, never on the clock.
 * The solution returned is that of the linear program with the chosen commitment fixed, so its duals are prices.
 */
export function commit(
  model: BuiltModel,
  solver: Solver,
  targetGap: number,
): { solution: LinearSolution; report: SolveReport } {
  const statuses = model.units.flatMap((variables) => variables.flatMap(({ on }) => on.columns));
  const withFixed = (values: Float64Array): LinearSolution | undefined => {
    const levels = statuses.map((index) => Math.round(values[index]));
    model.relaxation.setColumnBounds(statuses, levels, levels);
    return solveSecurely(model);
  };
  let bound = -Infinity;
  let best: LinearSolution | undefined;
  let bestIsLoaded = false;

  for (const { radius, maxNodes } of statuses.length > 0 ? NEIGHBOURHOODS : []) {
    if (best)
      model.relaxation.setColumnBounds(
        statuses,
        statuses.map(() => 0),
        statuses.map(() => 1),
      );
    bestIsLoaded = false;
    const relaxed = solveSecurely(model, SEARCH_LOSS_TOLERANCE);
    if (!relaxed) break;
    bound = Math.max(bound, relaxed.cost);
    if (best && gapOf(best.cost, bound) <= targetGap) break;

    const free = neighbourhood(model, relaxed.values, best?.values, radius);
    let values: Float64Array | undefined = relaxed.values;
    if (free.size > 0) {
      const program = model.program.program();
      const columns = {
        ...program.columns,
        lower: program.columns.lower.slice(),
        upper: program.columns.upper.slice(),
      };
      for (const index of statuses)
        if (!free.has(index)) columns.lower[index] = columns.upper[index] = Math.round(relaxed.values[index]);
      const whole = free.size === statuses.length;
      const goodEnough = bound + 0.9 * targetGap * Math.abs(bound);
      const start = best?.values;
      const found = solver.search({ ...program, columns }, [...free], {
        gap: whole ? 0.9 * targetGap : targetGap / 4,
        goodEnough,
        maxNodes,
        start,
      });
      if (found && whole) bound = Math.max(bound, found.bound);
      values = found?.values;
    }
    const fixed = values && withFixed(values);
    if (fixed && fixed.cost < (best?.cost ?? Infinity)) {
      best = fixed;
      bestIsLoaded = true;
    }
    if (best && gapOf(best.cost, bound) <= targetGap) break;
  }

  const solution = statuses.length === 0 ? solveSecurely(model) : bestIsLoaded ? best : best && withFixed(best.values);
  if (!solution)
    throw new Error('The solver found no feasible schedule, though every limit that can conflict has a slack.');
  bound = statuses.length === 0 ? solution.cost : Math.min(bound, solution.cost);
  return { solution, report: { cost: solution.cost, bound, gap: gapOf(solution.cost, bound) } };
}
