import { sum, sumOf } from '../numbers.js';
import type { SolveReport } from '../results/clearing.js';
import { type BuiltModel, buildModel, solveSecurely } from './build.js';
import { withCoarseOffers } from './coarse-offers.js';
import { commit, commitPart, type HeadStart, SEARCH_LOSS_TOLERANCE } from './commit.js';
import { startingFrom } from './expected.js';
import { firstGuess, withStarts } from './first-guess.js';
import type { Problem, UnitProblem } from './problem.js';
import { evaluate } from './program-builder.js';
import { pricesOf, reopened, savingsOf, settledAs, settledAt, settledOff } from './settled-statuses.js';
import type { LinearSolution, Solver } from './solver.js';

export interface Solved extends LinearSolution {
  model: BuiltModel;
  report: SolveReport;
}

interface Search {
  solver: Solver;
  gap: number;
  /** Whether statuses were settled by guessed prices, and not by what an earlier run expects. */
  guessed: boolean;
}

/** Statuses stay settled while all that others could save is within this share of the gap. */
const SHARE_OF_GAP = { guessed: 0.5, expected: 0.02 };
const NO_SAVING = 1e-4;
/** With fewer statuses open, guessing takes longer than it saves. */
const WORTH_GUESSING = 300;
/** From this attempt on, a unit in doubt has all its statuses opened. */
const BOLD_ATTEMPT = 4;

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

/** Searches every status that the problem leaves open and has not settled. */
export function solveWhole(problem: Problem, solver: Solver, gap: number, known?: HeadStart): Solved {
  return withModel(problem, solver, (model) => ({ ...commit(model, solver, gap, known), model }));
}

/** The best that the problem's settled statuses allow, or else the problem to try next. */
function attempt(problem: Problem, { solver, gap, guessed }: Search, bold: boolean): Solved | Problem {
  const whole = (): Problem => reopened(problem, () => true);
  return withModel(guessed ? withCoarseOffers(problem) : problem, solver, (model): Solved | Problem => {
    const relaxed = solveSecurely(model, SEARCH_LOSS_TOLERANCE);
    if (!relaxed) return whole();
    const prices = pricesOf(model, relaxed.duals);
    const savings = savingsOf(problem, model, relaxed, prices);
    const share = guessed ? SHARE_OF_GAP.guessed : SHARE_OF_GAP.expected;
    const allowedEach = Math.max((share * gap * Math.abs(relaxed.cost)) / savings.length, NO_SAVING);
    if (sum(savings) > allowedEach * savings.length)
      return following(
        reopened(problem, (i) => savings[i] > allowedEach, bold ? undefined : prices),
        model,
      );
    const solution = commitPart(model, solver, gap, { relaxed, bound: relaxed.cost - sum(savings) });
    return solution ? { ...solution, model } : following(whole(), model);
  });
}

function isWorthGuessing({ units }: Problem): boolean {
  const unforeseen = ({ likelyOn, points }: UnitProblem): number =>
    likelyOn === undefined ? sumOf(points, ({ on }) => Number(on === undefined)) : 0;
  return sumOf(units, unforeseen) >= WORTH_GUESSING;
}

function settledByGuess(problem: Problem, solver: Solver): Problem {
  const guesses = firstGuess(problem, solver);
  const settled = settledAt(
    problem,
    withStarts(problem, guesses),
    guesses.map(({ inUse }) => inUse),
  );
  return startingFrom(settled, (t) => guesses[t].injectionsMw);
}

/** Commits whatever the problem leaves open, to within the gap, and dispatches. */
export function solve(problem: Problem, solver: Solver, gap = 0): Solved {
  const guessed = isWorthGuessing(problem);
  let next = guessed ? settledByGuess(problem, solver) : settledOff(problem);
  for (let k = 1; next.units.some(({ settled }) => settled); k++) {
    const found = attempt(next, { solver, gap, guessed }, !guessed || k >= BOLD_ATTEMPT);
    if (!('model' in found)) {
      next = found;
      continue;
    }
    const [again, start] = [following(problem, found.model), statusesIn(found)];
    const { bound } = found.report;
    const solved = guessed ? solveWhole(settledAs(again, start), solver, gap, { bound }) : found;
    return solved.report.gap <= gap + 1e-9 ? solved : solveWhole(again, solver, gap, { bound, start });
  }
  return solveWhole(next, solver, gap);
}
