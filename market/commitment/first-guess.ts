import { buildModel, solveSecurely } from '../model/assembly/build.js';
import {
  type CostCurve,
  costPerHour,
  NO_EXTRAS,
  type Problem,
  type UnitPoint,
  type UnitProblem,
} from '../model/problem.js';
import { evaluate } from '../model/program-builder.js';
import type { Solver } from '../model/solver.js';
import { sumOf } from '../numbers.js';
import { pricesOf } from './fixed-statuses.js';
import { bestPath, hasPaths, type PointPrices, paidTo } from './unit-paths.js';

const ROUGH_LOSS_TOLERANCE = 2e-2;
const PRICE_ROUNDS = 16;

export interface Guess extends PointPrices {
  /** By unit. */
  outputsMw: number[];
  inUse: boolean[];
  injectionsMw: Float64Array;
}

/** The cost of running for a share of the time: the least mean cost up to the output that has it, then the steps. */
function fromZero({ curve, lowerMw, upperMw }: UnitPoint): CostCurve {
  const meanCost = (mw: number): number => costPerHour(curve, mw) / mw;
  const levels = [lowerMw, ...curve.steps.map(({ upToMw }) => upToMw), upperMw].filter(
    (mw) => mw > 0 && mw >= lowerMw && mw <= upperMw,
  );
  const upToMw = levels.reduce((best, mw) => (meanCost(mw) < meanCost(best) ? mw : best), upperMw);
  return {
    baseMw: 0,
    baseCostPerHour: 0,
    steps: [{ upToMw, price: upToMw > 0 ? meanCost(upToMw) : 0 }, ...curve.steps],
  };
}

function alone({ points, reservoir }: UnitProblem, t: number): UnitProblem {
  const point = points[t];
  if (reservoir) return { points: [{ ...point, lowerMw: 0, upperMw: Math.min(point.upperMw, point.inflowMw ?? 0) }] };
  // Reserves need a status, since only the share of a unit that is on can give them.
  const plain = point.on === undefined && !Object.values(point.services).some(Boolean);
  return { points: [plain ? { ...point, on: true, lowerMw: 0, floorMw: 0, curve: fromZero(point) } : point] };
}

/** Each point dispatched by itself, with no commitment, ramp or stored energy: near enough to begin a search from. */
export function firstGuess(problem: Problem, solver: Solver): Guess[] {
  const guesses: Guess[] = [];
  for (const [t, point] of problem.points.entries()) {
    const single: Problem = {
      ...problem,
      ...NO_EXTRAS,
      points: [{ ...point, expectedMw: point.expectedMw ?? guesses[t - 1]?.injectionsMw }],
      units: problem.units.map((unit) => alone(unit, t)),
      blocks: problem.blocks
        .filter(({ first, last }) => first <= t && t <= last)
        .map((block) => ({ ...block, first: 0, last: 0 })),
    };
    const model = buildModel(single, solver);
    const solution = solveSecurely(model, ROUGH_LOSS_TOLERANCE);
    model.relaxation.dispose();
    if (!solution) throw new Error('The solver found no dispatch for one point, though every limit has a slack.');
    const outputsMw = model.units.map(([{ output }]) => evaluate(output, solution.values));
    const inUse = model.units.map(
      ([{ on }], i) => outputsMw[i] > 1e-6 || on.columns.some((index) => solution.values[index] > 1e-6),
    );
    guesses.push({
      outputsMw,
      ...pricesOf(model, solution.duals)[0],
      inUse,
      injectionsMw: model.networks[0].injectionsMw,
    });
  }
  return guesses;
}

/**
 * The guesses' prices pay for no start. This moves each point's until the units, starting and stopping as suits them,
 * supply what the guess had from them, by a step that grows while the direction holds and shrinks when it turns.
 */
export function withStarts(problem: Problem, guesses: Guess[]): PointPrices[] {
  const units = [...problem.units.keys()].filter((i) => hasPaths(problem, i));
  const paid = units.map((i) => paidTo(problem, i, guesses));
  const meanPrice = sumOf(guesses, ({ buses }) => sumOf([...buses], Math.abs) / buses.length) / guesses.length;
  const raised = guesses.map(() => 0);
  const steps = guesses.map(() => meanPrice / 20);
  for (let round = 0; round < PRICE_ROUNDS; round++) {
    const paths = units.map((i, k) =>
      bestPath(
        problem,
        i,
        paid[k].map(({ lbmp, services }, t) => ({ lbmp: lbmp + raised[t], services })),
      ),
    );
    for (const [t, { outputsMw }] of guesses.entries()) {
      const lackingMw = sumOf(units, (i, k) => outputsMw[i] - paths[k].outputsMw[t]);
      steps[t] *= lackingMw * steps[t] > 0 ? 1.25 : -0.6;
      if (Math.abs(lackingMw) > 1e-6) raised[t] += steps[t];
    }
  }
  return guesses.map(({ buses, requirements }, t) => ({
    buses: buses.map((price) => price + raised[t]),
    requirements,
  }));
}
