import { type BuiltModel, buildModel } from '../model/assembly/build.js';
import { startingFrom } from '../model/expected.js';
import type { Problem } from '../model/problem.js';
import { evaluate } from '../model/program-builder.js';
import type { LinearSolution, Solver } from '../model/solver.js';
import type { SolveReport } from '../results/clearing.js';
import { commit, type HeadStart } from './commit.js';

export interface Solved extends LinearSolution {
  model: BuiltModel;
  report: SolveReport;
  /** By point, the duals of an increment of load there. Absent where the solve's own stand. */
  priceDuals?: (Float64Array | undefined)[];
  /** The dispatches that served those increments. */
  incrementValues?: Float64Array[];
}

/** The same problem, or another on the same points, starting from where a model's last solve left its flows. */
export function following(problem: Problem, { networks }: BuiltModel): Problem {
  return startingFrom(problem, (t) => networks[t].injectionsMw);
}

/** By unit, then point. */
export function statusesIn({ model, values }: Solved): boolean[][] {
  return model.units.map((variables) => variables.map(({ on }) => evaluate(on, values) > 0.5));
}

export function withModel<T>(problem: Problem, solver: Solver, work: (model: BuiltModel) => T): T {
  const model = buildModel(problem, solver);
  try {
    return work(model);
  } finally {
    model.relaxation.dispose();
  }
}

/** Searches every status that the problem leaves open and has not fixed. */
export function solveWhole(problem: Problem, solver: Solver, gap: number, known?: HeadStart): Solved {
  return withModel(problem, solver, (model) => ({ model, ...commit(model, solver, gap, known) }));
}
