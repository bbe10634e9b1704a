import type { SolveReport } from '../results/clearing.js';
import { type BuiltModel, buildModel } from './build.js';
import { commit } from './commit.js';
import type { Problem } from './problem.js';
import type { LinearSolution, Solver } from './solver.js';

export interface Solved extends LinearSolution {
  model: BuiltModel;
  report: SolveReport;
}

/** Commits whatever the problem leaves open, to within the gap, and dispatches. */
export function solve(problem: Problem, solver: Solver, gap = 0): Solved {
  const model = buildModel(problem, solver);
  try {
    const { solution, report } = commit(model, solver, gap);
    return { ...solution, model, report };
  } finally {
    model.relaxation.dispose();
  }
}
