import type { CostCurve } from '../model/problem.js';

interface Line {
  slope: number;
  intercept: number;
}

/** $/h of MW: a polynomial by rising power, or the highest of some lines, by rising slope. */
export type CostFunction = { polynomial: number[] } | { lines: Line[] };

function crossing(a: Line, b: Line): number {
  return (a.intercept - b.intercept) / (b.slope - a.slope);
}

/** The highest of the lines through neighbouring points. Where the points are convex, it passes through them all. */
export function piecewiseCost(points: { mw: number; cost: number }[]): CostFunction {
  if (points.length < 2) return { polynomial: points.map(({ cost }) => cost) };
  const all = points.slice(1).map((point, k) => {
    const slope = (point.cost - points[k].cost) / (point.mw - points[k].mw);
    return { slope, intercept: point.cost - slope * point.mw };
  });
  const lines: Line[] = [];
  for (const line of all.sort((a, b) => a.slope - b.slope)) {
    const last = lines.at(-1);
    if (last && line.slope - last.slope < 1e-9) {
      if (line.intercept <= last.intercept) continue;
      lines.pop();
    }
    const hidden = (k: number): boolean => crossing(lines[k - 1], line) <= crossing(lines[k - 1], lines[k]);
    while (lines.length > 1 && hidden(lines.length - 1)) lines.pop();
    lines.push(line);
  }
  return { lines };
}

export function costAt(cost: CostFunction, mw: number): number {
  if ('lines' in cost) return Math.max(...cost.lines.map(({ slope, intercept }) => intercept + slope * mw));
  return cost.polynomial.reduceRight((total, coefficient) => total * mw + coefficient, 0);
}

/** The mean marginal cost between two outputs, free of the rounding in a difference of costs. They may be equal. */
export function slopeBetween(cost: CostFunction, fromMw: number, toMw: number): number {
  if ('lines' in cost) {
    const { lines } = cost;
    return (
      lines.find((line, k) => k + 1 < lines.length && (fromMw + toMw) / 2 < crossing(line, lines[k + 1])) ??
      lines[lines.length - 1]
    ).slope;
  }
  let value = 0;
  let slope = 0;
  for (const coefficient of cost.polynomial.toReversed()) {
    slope = slope * toMw + value;
    value = value * fromMw + coefficient;
  }
  return slope;
}

export function isCurved(cost: CostFunction): boolean {
  return 'polynomial' in cost && cost.polynomial.some((coefficient, power) => power > 1 && coefficient !== 0);
}

export function evenlySpaced(fromMw: number, toMw: number, parts: number): number[] {
  return Array.from({ length: parts + 1 }, (_, k) => (k === parts ? toMw : fromMw + ((toMw - fromMw) * k) / parts));
}

export function isConvex(cost: CostFunction, minMw: number, maxMw: number): boolean {
  if (!isCurved(cost) || minMw >= maxMw) return true;
  const marginals = evenlySpaced(minMw, maxMw, 64).map((mw) => slopeBetween(cost, mw, mw));
  return marginals.every((marginal, k) => k === 0 || marginal >= marginals[k - 1] - 1e-9);
}

/** Where steps begin and end: at the corners of a piecewise cost, or in equal parts along a curved one. */
export function breakpoints(cost: CostFunction, minMw: number, maxMw: number, curvedParts: number): number[] {
  if (maxMw <= minMw) return [minMw];
  if ('polynomial' in cost) return evenlySpaced(minMw, maxMw, isCurved(cost) ? curvedParts : 1);
  const corners = cost.lines.slice(1).map((line, k) => crossing(cost.lines[k], line));
  return [minMw, ...corners.filter((mw) => mw > minMw + 1e-7 && mw < maxMw - 1e-7), maxMw];
}

/** Steps that meet the cost at every breakpoint, with MW counted from `originMw`. */
export function curveThrough(cost: CostFunction, points: number[], originMw = 0): CostCurve {
  return {
    baseMw: points[0] - originMw,
    baseCostPerHour: costAt(cost, points[0]),
    steps: points.slice(1).map((mw, k) => ({ upToMw: mw - originMw, price: slopeBetween(cost, points[k], mw) })),
  };
}
