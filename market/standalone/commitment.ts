import { posted, sum } from '../numbers.js';
import { type BuiltModel, solveSecurely } from '../optimization/build.js';
import { commitPart } from '../optimization/commit.js';
import { evaluate } from '../optimization/program-builder.js';
import { type Solved, solve, solveWhole, statusesIn, withModel } from '../optimization/solve.js';
import type { Solver } from '../optimization/solver.js';
import type { SolveReport } from '../results/clearing.js';
import type { CommitmentCase } from './commitment-case.js';
import { commitmentProblem, RESERVE_PRICE } from './commitment-problem.js';
import { priceDives } from './price-dive.js';
import { PriceSearch } from './price-search.js';
import { isRegular } from './self-scheduling.js';
import { type Settled, settledAt } from './settled-units.js';

export interface Commitment extends SolveReport {
  /** The thermal units, then the renewable ones. */
  units: { id: string; on: boolean[]; outputMw: number[]; reserveMw: number[] }[];
  /** The slacks, each priced in the cost. A feasible case uses none. */
  hours: { shedMw: number; overgenerationMw: number; reserveShortMw: number }[];
}

/** The search for prices ends when the bound could rise by no more than this share of the gap. */
const PRICES_SHARE_OF_GAP = 0.02;
/** Statuses stay open for schedules that, taken by every unit, would cost no more than this many gaps. */
const OPEN_SHARE_OF_GAP = 1;

function schedulesOf(model: BuiltModel, values: Float64Array): Commitment['units'] {
  return model.units.map((variables, i) => ({
    id: model.problem.system.generators[i].id,
    on: variables.map(({ on }) => evaluate(on, values) > 0.5),
    outputMw: variables.map(({ output }) => evaluate(output, values)),
    reserveMw: variables.map(({ services }) => (services.spinning === undefined ? 0 : values[services.spinning])),
  }));
}

function within(
  kase: CommitmentCase,
  settled: Settled[][],
  bound: number,
  solver: Solver,
  gap: number,
): Solved | undefined {
  return withModel(commitmentProblem(kase, settled), solver, (model) => {
    const relaxed = solveSecurely(model);
    const solution = relaxed && commitPart(model, gap, { relaxed, bound });
    return solution && { ...solution, model };
  });
}

/** Prices give the bound and settle most units; the model builder commits the rest. Failing that, it searches the whole. */
function solveCase(kase: CommitmentCase, solver: Solver, gap: number): Solved {
  const root =
    gap > 0 && kase.thermal.every(isRegular)
      ? new PriceSearch(kase, solver).raise(PRICES_SHARE_OF_GAP * gap)
      : undefined;
  if (!root || root.bound === Infinity) return solve(commitmentProblem(kase), solver, gap);
  const bound = root.bound + RESERVE_PRICE * sum(kase.reserveMw);
  const allowance = gap * Math.abs(bound);
  const regret = (OPEN_SHARE_OF_GAP * allowance) / kase.thermal.length;
  let best: Solved | undefined;
  for (const rounded of priceDives(root, PRICES_SHARE_OF_GAP * gap, allowance)) {
    const solved = within(kase, settledAt(rounded, regret), bound, solver, gap);
    if (solved && solved.report.gap <= gap) return solved;
    if (solved && solved.cost < (best?.cost ?? Infinity)) best = solved;
  }
  const start = best && statusesIn(best);
  return solveWhole(commitmentProblem(kase), solver, gap, { bound, start });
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
