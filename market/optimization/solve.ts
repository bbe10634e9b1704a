import { sum } from '../numbers.js';
import type { SolveReport } from '../results/clearing.js';
import { type BuiltModel, buildModel, solveSecurely } from './build.js';
import { commit, commitPart, SEARCH_LOSS_TOLERANCE } from './commit.js';
import { likelyIdle, savingsOf, withIdle } from './idle-units.js';
import type { Problem } from './problem.js';
import type { LinearSolution, Solver } from './solver.js';

export interface Solved extends LinearSolution {
  model: BuiltModel;
  report: SolveReport;
}

/** Idle units may stay out while all that they could save is within this share of the gap. */
const IDLE_SHARE_OF_GAP = 0.02;
const NO_SAVING = 1e-6;

/** A solution with these units left off, or else the shorter list to try next. */
function attempt(problem: Problem, idle: number[], solver: Solver, gap: number): Solved | number[] {
  const model = buildModel(withIdle(problem, idle), solver);
  try {
    if (idle.length === 0) return { ...commit(model, solver, gap), model };
    const relaxed = solveSecurely(model, SEARCH_LOSS_TOLERANCE);
    if (!relaxed) return [];
    const savings = savingsOf(problem, idle, model, relaxed.duals);
    if (sum(savings) > Math.max(IDLE_SHARE_OF_GAP * gap * Math.abs(relaxed.cost), NO_SAVING * idle.length)) {
      return idle.filter((_, k) => savings[k] <= NO_SAVING);
    }
    const solution = commitPart(model, solver, gap, { relaxed, bound: relaxed.cost - sum(savings) });
    return solution ? { ...solution, model } : [];
  } finally {
    model.relaxation.dispose();
  }
}

/** Commits whatever the problem leaves open, to within the gap, and dispatches. */
export function solve(problem: Problem, solver: Solver, gap = 0): Solved {
  let outcome: Solved | number[] = likelyIdle(problem);
  while (Array.isArray(outcome)) outcome = attempt(problem, outcome, solver, gap);
  return outcome;
}
