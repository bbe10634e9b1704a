import type { BuiltModel } from '../model/assembly/build.js';
import { sizeMwOf } from '../model/problem.js';
import type { LinearSolution } from '../model/solver.js';
import { sumOf } from '../numbers.js';

const WHOLE = 1e-6;
/** A unit's statuses are rounded up from each of these levels in turn: the nearest, all, none. */
const THRESHOLDS = [0.5, WHOLE, 1 - WHOLE];
/** A rounding that costs less than this share of the whole is taken without trying the others. */
const CHEAP_SHARE = 5e-5;
/** A patient dive is given up when it has used this many times what the gap allows. */
const MOST_ALLOWANCES = 3;

export function isFractional(value: number): boolean {
  return value > WHOLE && value < 1 - WHOLE;
}

/** Called with each rounding that a dive tries, and what it adds to the cost. */
export type Watch = (tried: LinearSolution, addedCost: number) => void;

interface OpenUnit {
  columns: number[];
  sizeMw: number;
}

/** The cheapest way to make one unit's statuses whole, which is left fixed and solved. */
function roundUnit(
  { relaxation }: BuiltModel,
  columns: number[],
  from: LinearSolution,
  cheap: number,
  watch?: Watch,
): LinearSolution | undefined {
  const solveWith = (levels: number[]): LinearSolution | undefined => {
    relaxation.setColumnBounds(columns, levels, levels);
    return relaxation.solve();
  };
  const roundings = THRESHOLDS.map((threshold) => columns.map((index) => Number(from.values[index] >= threshold)));
  // Minimum times can bar all three, when a stop and the next start, or a start and its stop, are both fractional.
  const fractional = columns.filter((index) => isFractional(from.values[index]));
  const isBetween = (index: number): boolean => index >= fractional[0] && index <= fractional[fractional.length - 1];
  for (const level of [1, 0])
    roundings.push(columns.map((index) => (isBetween(index) ? level : Math.round(from.values[index]))));
  let best: { levels: number[]; solution: LinearSolution } | undefined;
  for (const levels of new Map(roundings.map((rounding) => [rounding.join(''), rounding])).values()) {
    const solution = solveWith(levels);
    if (solution) watch?.(solution, solution.cost - from.cost);
    if (solution && solution.cost < (best?.solution.cost ?? Infinity)) best = { levels, solution };
    if (best && best.solution.cost - from.cost <= cheap) break;
  }
  if (best) relaxation.setColumnBounds(columns, best.levels, best.levels);
  return best?.solution;
}

/**
 * Rounds the relaxation one unit at a time, the most fractional MW first, solving again from its basis. What it left
 * whole is fixed at once, unless `patiently`: that takes more solves, but other units can then make up for a rounding.
 * `allowance` is the cost that the gap allows. The statuses' bounds are left as it set them.
 */
export function dive(
  model: BuiltModel,
  relaxed: LinearSolution,
  allowance: number,
  patiently = false,
  watch?: Watch,
): Float64Array | undefined {
  const units = model.units.map(
    (variables, i): OpenUnit => ({
      columns: variables.flatMap(({ on }) => on.columns),
      sizeMw: sizeMwOf(model.problem.units[i]),
    }),
  );
  const whole = units.flatMap(({ columns }) => columns).filter((index) => !isFractional(relaxed.values[index]));
  const levels = whole.map((index) => Math.round(relaxed.values[index]));
  if (!patiently) model.relaxation.setColumnBounds(whole, levels, levels);
  let solution: LinearSolution | undefined = relaxed;
  while (solution && (!patiently || solution.cost - relaxed.cost <= MOST_ALLOWANCES * allowance)) {
    const values: Float64Array = solution.values;
    const fractionalMw = units.map(({ columns, sizeMw }) =>
      sumOf(columns, (index) =>
        isFractional(values[index]) ? sizeMw * Math.min(values[index], 1 - values[index]) : 0,
      ),
    );
    const mostMw = Math.max(0, ...fractionalMw);
    if (mostMw === 0) return values;
    solution = roundUnit(
      model,
      units[fractionalMw.indexOf(mostMw)].columns,
      solution,
      Math.min(CHEAP_SHARE * Math.abs(relaxed.cost), allowance),
      watch,
    );
  }
  return undefined;
}

/** A search that leaves out less than this share of the losses commits enough as it is. */
const MISSING_SHARE = 0.04;

/**
 * A search on a large network stops with a good part of the losses left out, and a commitment rounded to fit would be
 * short of reserves. This does `work` on the relaxation solved with that part added to the load.
 */
export function withMissingLosses<T>(
  { networks, relaxation }: BuiltModel,
  relaxed: LinearSolution,
  work: (solution: LinearSolution) => T,
): T {
  const all = networks.flatMap(({ losses, islands }) => losses.map((own, k) => ({ row: islands[k].row, ...own })));
  if (sumOf(all, ({ missingMw }) => missingMw) <= MISSING_SHARE * sumOf(all, ({ trueMw }) => trueMw))
    return work(relaxed);
  const bounds = all.map(({ row }) => relaxation.program.rowBounds(row));
  for (const { row, missingMw } of all) relaxation.shiftRow(row, missingMw);
  const result = work(relaxation.solve() ?? relaxed);
  for (const [k, { row }] of all.entries()) relaxation.setRowBounds(row, ...bounds[k]);
  return result;
}
