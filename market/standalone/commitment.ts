import { posted, sum } from '../numbers.js';
import { type BuiltModel, buildModel, solveSecurely } from '../optimization/build.js';
import { commitPart } from '../optimization/commit.js';
import { evaluate } from '../optimization/program-builder.js';
import { type Solved, solve } from '../optimization/solve.js';
import type { Solver } from '../optimization/solver.js';
import type { SolveReport } from '../results/clearing.js';
import type { CommitmentCase } from './commitment-case.js';
import { commitmentProblem, RESERVE_PRICE } from './commitment-problem.js';
import { likelyPrices, regretOf, type Settled, settledAt } from './settled-units.js';

export interface Commitment extends SolveReport {
  /** The thermal units, then the renewable ones. */
  units: { id: string; on: boolean[]; outputMw: number[]; reserveMw: number[] }[];
  /** The slacks, each priced in the cost. A feasible case uses none. */
  hours: { shedMw: number; overgenerationMw: number; reserveShortMw: number }[];
}

/** Units stay settled while all that they could save is within this share of the gap. */
const SETTLED_SHARE_OF_GAP = 0.25;
const ATTEMPTS = 3;

function schedulesOf(model: BuiltModel, values: Float64Array): Commitment['units'] {
  return model.units.map((variables, i) => ({
    id: model.problem.system.generators[i].id,
    on: variables.map(({ on }) => evaluate(on, values) > 0.5),
    outputMw: variables.map(({ output }) => evaluate(output, values)),
    reserveMw: variables.map(({ services }) => (services.spinning === undefined ? 0 : values[services.spinning])),
  }));
}

/** A solution with these units settled, or else the fewer to settle next. */
function attempt(kase: CommitmentCase, settled: Settled, solver: Solver, gap: number): Solved | Settled {
  const model = buildModel(commitmentProblem(kase, settled), solver);
  try {
    const relaxed = solveSecurely(model);
    if (!relaxed) return [];
    const prices = {
      energy: model.networks.map(({ islands }) => relaxed.duals[islands[0].row]),
      reserve: model.requirements.map(([{ row }]) => Math.max(0, (relaxed.duals[row] ?? 0) - RESERVE_PRICE)),
    };
    const schedules = schedulesOf(model, relaxed.values);
    const regrets = kase.thermal.map((unit, i) => (settled[i] ? regretOf(unit, schedules[i], prices) : 0));
    if (sum(regrets) > SETTLED_SHARE_OF_GAP * gap * Math.abs(relaxed.cost)) {
      return settled.map((hoursOn, i) => (regrets[i] > 0 ? undefined : hoursOn));
    }
    const solution = commitPart(model, solver, gap, { relaxed, bound: relaxed.cost - sum(regrets) });
    return solution ? { ...solution, model } : [];
  } finally {
    model.relaxation.dispose();
  }
}

function solveCase(kase: CommitmentCase, solver: Solver, gap: number): Solved {
  let settled = settledAt(kase, likelyPrices(kase));
  for (let k = 0; k < ATTEMPTS && settled.some(Boolean); k++) {
    const outcome = attempt(kase, settled, solver, gap);
    if (!Array.isArray(outcome)) return outcome;
    settled = outcome;
  }
  return solve(commitmentProblem(kase), solver, gap);
}

/** The cheapest commitment that the search finds, and a bound on the cheapest there is. */
export function commitUnits(kase: CommitmentCase, solver: Solver, gap: number): Commitment {
  const { model, values, report } = solveCase(kase, solver, gap);
  const mwOf = (column?: number): number => (column === undefined ? 0 : posted(values[column]));
  const reserveCost = RESERVE_PRICE * sum(kase.reserveMw);
  return {
    cost: report.cost - reserveCost,
    bound: report.bound - reserveCost,
    gap: report.gap,
    hours: model.networks.map(({ islands: [island] }, t) => ({
      shedMw: mwOf(island.shed),
      overgenerationMw: mwOf(island.overgeneration),
      reserveShortMw: mwOf(model.requirements[t][0].shortfalls[0]),
    })),
    units: schedulesOf(model, values).map((unit) => ({
      ...unit,
      outputMw: unit.outputMw.map(posted),
      reserveMw: unit.reserveMw.map(posted),
    })),
  };
}
