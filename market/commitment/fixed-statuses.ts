import type { BuiltModel } from '../model/assembly/build.js';
import { type Problem, SERVICES, sizeMwOf, type UnitProblem } from '../model/problem.js';
import { evaluate } from '../model/program-builder.js';
import type { LinearSolution } from '../model/solver.js';
import { sum, sumOf } from '../numbers.js';
import { bestPath, hasPaths, type Paid, type PointPrices, paidTo } from './unit-paths.js';

// Most statuses are the same at any likely price. Settling them makes the program far smaller, and its own prices
// then show the most that any others could save. That is a Lagrangian bound, so the gap stays that of the whole.

/** A status is settled if prices this much higher or lower, as a share of their mean, would not change it. */
const PRICE_MARGIN = 0.015;
const WIDE_MARGIN = 0.25;
/** The points on each side of a start or stop that stay open. */
const NEAR_A_SWITCH = 1;
/** Of idle units, only this share of all capacity is opened at once. */
export const FIRST_FEW = 0.04;
export const NO_SAVING = 1e-4;

type Statuses = NonNullable<UnitProblem['settled']>;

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
    return { points, likelyOn, settled: statusesOf(unit, i), commitment, ramp, reservoir };
  });
  return { ...problem, units };
}

export function openCount({ units }: Problem): number {
  return sumOf(units, ({ points, settled }) =>
    sumOf(points, ({ on }, t) => Number((on ?? settled?.[t]) === undefined)),
  );
}

/** By point: whether it lies in a run, or a rest, that is hardly longer than its minimum, and so can only go as a whole. */
function inBriefSpell({ points, units }: Problem, i: number, path: boolean[]): boolean[] {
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
  const brief = [low, high].map((path) => inBriefSpell(problem, i, path));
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
export function settledAt(problem: Problem, prices: PointPrices[], inUse: boolean[][]): Problem {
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

export function settledAs(problem: Problem, statuses: boolean[][]): Problem {
  return withStatuses(problem, (_, i) => statuses[i]);
}

/** Settles the units that are off and expected to stay so. */
export function settledOff(problem: Problem): Problem {
  const staysOff = ({ likelyOn, commitment }: UnitProblem, i: number): boolean =>
    likelyOn === false && commitment?.initial?.on === false && hasPaths(problem, i);
  return withStatuses(problem, (unit, i) => (staysOff(unit, i) ? unit.points.map(() => false) : undefined));
}

/** Opens the statuses of these units that the prices put in doubt, or with no prices, all of theirs. */
export function reopened(problem: Problem, isDoubted: (i: number) => boolean, prices?: PointPrices[]): Problem {
  return withStatuses(problem, ({ settled }, i) => {
    if (!settled || !isDoubted(i)) return settled;
    const now = prices && statusesAt(problem, i, paidTo(problem, i, prices));
    const kept = settled.map((on, t) => (on === now?.[t] ? on : undefined));
    // With none in doubt, it was its ramp that cost it the profit, and only opening all shows that.
    return now && kept.some((on, t) => on !== settled[t]) ? kept : undefined;
  });
}

/** Opens every status that much higher or lower prices would change, since whole statuses can need those too. */
export function widened(problem: Problem, prices: PointPrices[]): Problem {
  return withStatuses(problem, ({ settled }, i) => {
    const now = settled && statusesAt(problem, i, paidTo(problem, i, prices), WIDE_MARGIN);
    return settled?.map((on, t) => (on === now?.[t] ? on : undefined));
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

/** By unit, the most that opening its settled statuses could save, from a relaxation's own prices. */
export function savingsOf(
  problem: Problem,
  model: BuiltModel,
  { values }: LinearSolution,
  prices: PointPrices[],
): number[] {
  return problem.units.map(({ settled }, i) => {
    if (!settled) return 0;
    const paid = paidTo(problem, i, prices);
    return Math.max(0, bestPath(problem, i, paid).profit - profitIn(model, i, values, paid));
  });
}

/** The units that could save more than `least`, by what each MW could, until they have this share of all capacity. */
export function mostDoubted({ units }: Problem, savings: number[], least: number, share: number): Set<number> {
  const sizesMw = units.map(sizeMwOf);
  const inOrder = [...units.keys()]
    .filter((i) => savings[i] > least)
    .sort((a, b) => savings[b] / sizesMw[b] - savings[a] / sizesMw[a]);
  const doubted = new Set<number>();
  for (let k = 0, leftMw = share * sum(sizesMw); k < inOrder.length && leftMw > 0; leftMw -= sizesMw[inOrder[k++]])
    doubted.add(inOrder[k]);
  return doubted;
}
