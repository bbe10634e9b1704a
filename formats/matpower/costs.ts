import { type CostFunction, costAt, isConvex, piecewiseCost } from '../../market/standalone/cost-function.js';
import type { TableRow } from './tables.js';

const FREE: CostFunction = { polynomial: [] };
const MOST_POINTS = 1000;
const HIGHEST_ORDER = 8;

export interface ReadCost {
  cost: CostFunction;
  /** Its slopes fall somewhere, so that it does not pass through all its points. */
  straightened: boolean;
}

function piecewise(row: TableRow, numbers: number[]): ReadCost {
  const points = numbers
    .flatMap((mw, k) => (k % 2 === 0 ? [{ mw, cost: numbers[k + 1] }] : []))
    .filter(({ mw, cost }, k, all) => k === 0 || mw !== all[k - 1].mw || cost !== all[k - 1].cost);
  if (points.some(({ mw }, k) => k > 0 && mw - points[k - 1].mw < 1e-9)) {
    row.report('COST', 'The MW of this cost curve do not rise.', 'List its points by rising MW.');
    return { cost: FREE, straightened: false };
  }
  const cost = piecewiseCost(points);
  return { cost, straightened: points.some((point) => costAt(cost, point.mw) - point.cost > 0.01) };
}

/** A row of `gencost`. `range` is where a polynomial must be convex: a unit that cannot run has none. */
export function readCost(row: TableRow, range?: { minMw: number; maxMw: number }): ReadCost {
  const model = row.number('MODEL');
  const count = row.number('NCOST');
  const length = model === 1 ? 2 * count : count;
  const most = model === 1 ? MOST_POINTS : HIGHEST_ORDER + 1;
  if (model !== 1 && model !== 2) {
    row.report('MODEL', `There is no cost model ${model}.`, 'Use 1 for piecewise linear or 2 for polynomial.');
  } else if (!Number.isInteger(count) || count < 0 || count > most) {
    row.report('NCOST', `${count} is no count of points or coefficients.`, `Give a whole number up to ${most}.`);
  } else if (row.cells.length < 4 + length) {
    row.report('NCOST', `${length} values must follow it, and ${row.cells.length - 4} do.`, 'Correct one of them.');
  } else {
    const numbers = Array.from({ length }, (_, k) => row.number('COST', k));
    if (model === 1) return piecewise(row, numbers);
    const cost = { polynomial: numbers.reverse() };
    if (range && !isConvex(cost, range.minMw, range.maxMw))
      row.report('COST', 'The marginal cost falls as output rises, so no price supports it.', 'Give a convex cost.');
    return { cost, straightened: false };
  }
  return { cost: FREE, straightened: false };
}
