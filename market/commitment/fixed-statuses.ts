import type { BuiltModel } from '../model/assembly/build.js';
import { type Problem, SERVICES, sizeMwOf, type UnitProblem } from '../model/problem.js';
import { evaluate } from '../model/program-builder.js';
import type { LinearSolution } from '../model/solver.js';
import { sum, sumOf } from '../numbers.js';
import { bestPath, hasPaths, type Paid, type PointPrices, paidTo } from './unit-paths.js';

// Most statuses are the same at any likely price. Fixing them makes the program far smaller, and its own prices
// then show the most that any others could save. That is a Lagrangian bound, so the gap stays that of the whole.

/** A status is fixed if prices this much higher or lower, as a share of their mean, would not change it. */
const PRICE_MARGIN = 0.015;
const WIDE_MARGIN = 0.25;
/** The points on each side of a start or stop that stay open. */
const NEAR_A_SWITCH = 1;
/** Of idle units, only this share of all capacity is unfixed at once. */
export const FIRST_FEW = 0.04;
export const NO_SAVING = 1e-4;

type Statuses = NonNullable<UnitProblem['fixed']>;

export function pricesOf({ networks, requirements, hours }: BuiltModel, duals: Float64Array): PointPrices[] {
  return networks.map((network, t) => ({
    buses: network.busPrices(duals),
    requirements: requirements[t].map(({ row }) => (duals[row] ?? 0) / hours[t]),
  }));
}

export function withStatuses(
  problem: Problem,
  statusesOf: (unit: UnitProblem, i: number) => Statuses | undefined,
): Problem {
  const units = problem.units.map((unit, i): UnitProblem => {
    const { points, likelyOn, commitment, ramp, reservoir } = unit;
    return { points, likelyOn, fixed: statusesOf(unit, i), commitment, ramp, reservoir };
  });
  return { ...problem, units };
}

export function openCount({ units }: Problem): number {
  return sumOf(units, ({ points, fixed }) => sumOf(points, ({ on }, t) => Number((on ?? fixed?.[t]) === undefined)));
}

/** By point: whether it lies in an on or off period close to its minimum time, which can only change as a whole. */
function inShortPeriod({ points, units }: Problem, i: number, path: boolean[]): boolean[] {
  const { minRunSeconds = 0, minDownSeconds = 0 } = units[i].commitment ?? {};
  return path.map((on, t) => {
    const [before, after] = [path.lastIndexOf(!on, t), path.indexOf(!on, t)];
    if (before < 0 || after < 0) return false;
    const seconds = points[after].start - points[before + 1].start;
    return seconds <= (on ? minRunSeconds : minDownSeconds) + points[t].end - points[t].start;
  });
}

function statusesAt(problem: Problem, i: number, paid: Paid[], share = PRICE_MARGIN, needed: boolean[] = []): Statuses {
  const margin = (share * sumOf(paid, ({ lbmp }) => Math.abs(lbmp))) / paid.length;
  const [low, high] = [-margin, margin].map(
    (by) =>
      bestPath(
        problem,
        i,
        paid.map(({ lbmp, services }) => ({ lbmp: lbmp + by, services })),
      ).on,
  );
  const before = problem.units[i].commitment?.initial?.on ?? low[0];
  const brief = [low, high].map((path) => inShortPeriod(problem, i, path));
  return low.map((on, t) => {
    if (brief[0][t] || brief[1][t]) return undefined;
    const near = (path: boolean[]): boolean[] => path.slice(Math.max(t - NEAR_A_SWITCH, 0), t + NEAR_A_SWITCH + 1);
    return ![...near(low), ...near(high), ...near(on ? [] : needed).filter(Boolean)].includes(!on) &&
      (t > 0 || before === on)
      ? on
      : undefined;
  });
}

/** A unit stays free to run wherever `inUse`, by point and unit, has it running: a local limit may need it there. */
export function fixedAt(problem: Problem, prices: PointPrices[], inUse: boolean[][]): Problem {
  return withStatuses(problem, (_, i) =>
    hasPaths(problem, i)
      ? statusesAt(
          problem,
          i,
          paidTo(problem, i, prices),
          PRICE_MARGIN,
          inUse.map((own) => own[i]),
        )
      : undefined,
  );
}

export function fixedAs(problem: Problem, statuses: boolean[][]): Problem {
  return withStatuses(problem, (_, i) => statuses[i]);
}

/** Fixes the units that are off and expected to stay so. */
export function fixedOff(problem: Problem): Problem {
  const staysOff = ({ likelyOn, commitment }: UnitProblem, i: number): boolean =>
    likelyOn === false && commitment?.initial?.on === false && hasPaths(problem, i);
  return withStatuses(problem, (unit, i) => (staysOff(unit, i) ? unit.points.map(() => false) : undefined));
}

/** Unfixes these units' statuses: those that the prices might change, or all of them if no prices are given. */
export function unfixed(problem: Problem, isPromising: (i: number) => boolean, prices?: PointPrices[]): Problem {
  return withStatuses(problem, ({ fixed }, i) => {
    if (!fixed || !isPromising(i)) return fixed;
    const now = prices && statusesAt(problem, i, paidTo(problem, i, prices));
    const kept = fixed.map((on, t) => (on === now?.[t] ? on : undefined));
    // If the prices change none, its ramp cost it the profit, which shows only when all are unfixed.
    return now && kept.some((on, t) => on !== fixed[t]) ? kept : undefined;
  });
}

/** Unfixes every status that much higher or lower prices would change, since whole statuses can need those too. */
export function widened(problem: Problem, prices: PointPrices[]): Problem {
  return withStatuses(problem, ({ fixed }, i) => {
    const now = fixed && statusesAt(problem, i, paidTo(problem, i, prices), WIDE_MARGIN);
    return fixed?.map((on, t) => (on === now?.[t] ? on : undefined));
  });
}

export function profitIn(
  { units, hours, program, unitCosts }: BuiltModel,
  i: number,
  values: Float64Array,
  paid: Paid[],
): number {
  const earned = sumOf(units[i], ({ output, services }, t) => {
    const forServices = sumOf(
      SERVICES,
      (service) => (values[services[service] ?? -1] ?? 0) * (paid[t].services[service] ?? 0),
    );
    return (paid[t].lbmp * evaluate(output, values) + forServices) * hours[t];
  });
  return earned - program.costOf(unitCosts[i], values);
}

/** By unit, the most that unfixing its fixed statuses could save, from a relaxation's own prices. */
export function savingsOf(
  problem: Problem,
  model: BuiltModel,
  { values }: LinearSolution,
  prices: PointPrices[],
): number[] {
  return problem.units.map(({ fixed }, i) => {
    if (!fixed) return 0;
    const paid = paidTo(problem, i, prices);
    return Math.max(0, bestPath(problem, i, paid).profit - profitIn(model, i, values, paid));
  });
}

/** The units that could save more than `least`, by what each MW could, until they have this share of all capacity. */
export function mostPromising({ units }: Problem, savings: number[], least: number, share: number): Set<number> {
  const sizesMw = units.map(sizeMwOf);
  const inOrder = [...units.keys()]
    .filter((i) => savings[i] > least)
    .sort((a, b) => savings[b] / sizesMw[b] - savings[a] / sizesMw[a]);
  const promising = new Set<number>();
  for (let k = 0, leftMw = share * sum(sizesMw); k < inOrder.length && leftMw > 0; leftMw -= sizesMw[inOrder[k++]])
    promising.add(inOrder[k]);
  return promising;
}
