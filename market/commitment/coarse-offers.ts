import type { OfferStep } from '../case/system.js';
import type { CostCurve, Problem } from '../model/problem.js';

/** Steps whose prices lie within this share of the first's become one. */
const SIMILAR_PRICE = 0.06;
/** With fewer units times points, the program is quick as it is, and its bound is better. */
const LARGE = 10_000;

/** Each run of similar steps at its mean price. The curve meets the true one at its corners, and is above between. */
function coarse(curve: CostCurve): CostCurve {
  const steps: OfferStep[] = [];
  let run = { fromMw: curve.baseMw, price: Number.NaN };
  for (const step of curve.steps) {
    const last = steps.at(-1);
    if (last && step.upToMw > last.upToMw && Math.abs(step.price - run.price) <= SIMILAR_PRICE * Math.abs(run.price)) {
      const cost = last.price * (last.upToMw - run.fromMw) + step.price * (step.upToMw - last.upToMw);
      steps[steps.length - 1] = { upToMw: step.upToMw, price: cost / (step.upToMw - run.fromMw) };
    } else if (step.upToMw > (last?.upToMw ?? curve.baseMw)) {
      run = { fromMw: last?.upToMw ?? curve.baseMw, price: step.price };
      steps.push(step);
    }
  }
  return steps.length < curve.steps.length ? { ...curve, steps } : curve;
}

/** For a search alone, and only for units with fixed statuses, since what their true offers could save is counted. */
export function withCoarseOffers(problem: Problem): Problem {
  if (problem.units.length * problem.points.length < LARGE) return problem;
  const units = problem.units.map((unit) =>
    unit.fixed ? { ...unit, points: unit.points.map((point) => ({ ...point, curve: coarse(point.curve) })) } : unit,
  );
  return { ...problem, units };
}
