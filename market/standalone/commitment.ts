import { solve } from '../commitment/solve.js';
import type { Solved } from '../commitment/solved.js';
import type { BuiltModel } from '../model/assembly/build.js';
import { evaluate } from '../model/program-builder.js';
import type { Solver } from '../model/solver.js';
import { posted, sum } from '../numbers.js';
import type { SolveReport } from '../results/clearing.js';
import { closeGap, PRICES_SHARE_OF_GAP } from './closing-the-gap.js';
import type { CommitmentCase } from './commitment-case.js';
import { commitmentProblem, RESERVE_PRICE, type Slacks, slacksIn } from './commitment-problem.js';
import { PriceSearch } from './price-search.js';
import { isRegular } from './self-scheduling.js';

export interface Commitment extends SolveReport {
  /** The thermal units, then the renewable ones. */
  units: { id: string; on: boolean[]; outputMw: number[]; reserveMw: number[] }[];
  /** The slacks, each priced in the cost. A feasible case uses none. */
  hours: Slacks[];
}

function schedulesOf(model: BuiltModel, values: Float64Array): Commitment['units'] {
  return model.units.map((variables, i) => ({
    id: model.problem.system.generators[i].id,
    on: variables.map(({ on }) => evaluate(on, values) > 0.5),
    outputMw: variables.map(({ output }) => evaluate(output, values)),
    reserveMw: variables.map(({ services }) => (services.spinning === undefined ? 0 : values[services.spinning])),
  }));
}

function solveCase(kase: CommitmentCase, solver: Solver, gap: number): Solved {
  const root =
    gap > 0 && kase.thermal.every(isRegular)
      ? new PriceSearch(kase, solver).raise(PRICES_SHARE_OF_GAP * gap)
      : undefined;
  if (!root || root.bound === Infinity) return solve(commitmentProblem(kase), solver, gap);
  return closeGap(kase, root, solver, gap);
}

/** The cheapest commitment that the search finds, and a bound on the cheapest there is. */
export function commitUnits(kase: CommitmentCase, solver: Solver, gap: number): Commitment {
  const { model, values, report } = solveCase(kase, solver, gap);
  const reserveCost = RESERVE_PRICE * sum(kase.reserveMw);
  return {
    cost: report.cost - reserveCost,
    bound: report.bound - reserveCost,
    gap: report.gap,
    hours: slacksIn(model, values),
    units: schedulesOf(model, values).map((unit) => ({
      ...unit,
      outputMw: unit.outputMw.map(posted),
      reserveMw: unit.reserveMw.map(posted),
    })),
  };
}
