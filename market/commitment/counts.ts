import type { BuiltModel } from '../model/assembly/build.js';
import { sizeMwOf } from '../model/problem.js';
import type { LinearSolution } from '../model/solver.js';
import { sumOf } from '../numbers.js';
import { isFractional } from './dive.js';
import { isWithinGap } from './gap.js';

// Branching on one unit only substitutes a similar unit, and HiGHS can take thousands of nodes to try them all.
// A split on how many units of a size run at a point moves the bound at once.

/** Units count as the same size when the largest is within this ratio of the smallest. */
const SIMILAR_SIZE = 1.15;
/** A problem that needs more solves is fractional at many points, which HiGHS's cuts handle faster. */
const MOST_SOLVES = 24;

/** How many of some units run at one point. */
interface Count {
  columns: number[];
  sizeMw: number;
  /** Added when it is first split on. */
  row?: number;
}

interface Split {
  count: Count;
  /** The whole number under the relaxation's. */
  below: number;
}

export function unitsBySize(units: number[], sizeMw: (i: number) => number): number[][] {
  const groups: number[][] = [];
  for (const i of units.toSorted((a, b) => sizeMw(a) - sizeMw(b))) {
    const last = groups.at(-1);
    if (last && sizeMw(i) <= SIMILAR_SIZE * sizeMw(last[0])) last.push(i);
    else groups.push([i]);
  }
  return groups;
}

/** The counts by size, then by size and bus, then by unit. */
function countsOf({ units, problem }: BuiltModel): Count[][] {
  const sizesMw = problem.units.map(sizeMwOf);
  const open = [...units.keys()].filter((i) => units[i].some(({ on }) => on.columns.length > 0));
  const bySize = unitsBySize(open, (i) => sizesMw[i]);
  const busOf = (i: number): string => problem.system.generators[i].bus;
  const byBus = bySize.flatMap((group) =>
    [...new Set(group.map(busOf))].map((bus) => group.filter((i) => busOf(i) === bus)),
  );
  return [bySize, byBus, open.map((i) => [i])].map((groups) =>
    groups.flatMap((group) =>
      problem.points.map((_, t) => ({
        columns: group.flatMap((i) => units[i][t].on.columns),
        sizeMw: sizesMw[group[0]],
      })),
    ),
  );
}

/** Of the broadest kind that has one, the count with the most fractional MW. */
function splitOf(levels: Count[][], { values }: LinearSolution): Split | undefined {
  for (const counts of levels) {
    let best: Split | undefined;
    let mostMw = 0;
    for (const count of counts) {
      const running = sumOf(count.columns, (index) => values[index]);
      const fractionalMw = count.sizeMw * Math.abs(running - Math.round(running));
      if (isFractional(running % 1) && fractionalMw > mostMw)
        [best, mostMw] = [{ count, below: Math.floor(running) }, fractionalMw];
    }
    if (best) return best;
  }
  return undefined;
}

/**
 * Depth-first branch and bound from the relaxation, among commitments that beat `knownCost` by the gap. Its bound holds
 * even if it gives up. Flows and losses are not refined on the way, since rows fitted to one branch can mislead in the next.
 */
export function branchOnCounts(
  model: BuiltModel,
  relaxed: LinearSolution,
  knownCost: number,
  gap: number,
): { bound: number; found?: LinearSolution } {
  const { relaxation, program } = model;
  const levels = countsOf(model);
  let found: LinearSolution | undefined;
  let solvesLeft = MOST_SOLVES;
  const within = <T>(count: Count, [least, most]: number[], work: () => T): T => {
    if (count.row === undefined) {
      for (const index of count.columns) program.addColumn(index, 1);
      count.row = program.endRow(-Infinity, Infinity);
    }
    const [lower, upper] = program.rowBounds(count.row);
    relaxation.setRowBounds(count.row, Math.max(least, lower), Math.min(most, upper));
    const result = work();
    relaxation.setRowBounds(count.row, lower, upper);
    return result;
  };
  const boundUnder = (node: LinearSolution | undefined): number => {
    if (!node) return Infinity;
    const leastCost = found?.cost ?? knownCost;
    if (leastCost < Infinity && isWithinGap(leastCost, node.cost, gap)) return node.cost;
    const split = splitOf(levels, node);
    if (!split) found = node;
    if (!split || solvesLeft <= 0) return node.cost;
    solvesLeft -= 2;
    const { count, below } = split;
    const halves = [
      [-Infinity, below],
      [below + 1, Infinity],
    ].map((range) => ({ range, half: within(count, range, () => relaxation.solve()) }));
    if ((halves[1].half?.cost ?? Infinity) < (halves[0].half?.cost ?? Infinity)) halves.reverse();
    return Math.min(...halves.map(({ range, half }) => within(count, range, () => boundUnder(half))));
  };
  return { bound: boundUnder(relaxed), found };
}
