import { sum, sumOf } from '../numbers.js';
import type { SolveReport } from '../results/clearing.js';
import { type BuiltModel, buildModel, solveSecurely } from './build.js';
import { withCoarseOffers } from './coarse-offers.js';
import { commit, commitPart, gapOf, type HeadStart, SEARCH_LOSS_TOLERANCE } from './commit.js';
import { startingFrom } from './expected.js';
import { firstGuess, withStarts } from './first-guess.js';
import type { Problem, UnitProblem } from './problem.js';
import { evaluate } from './program-builder.js';
import {
  mostDoubted,
  pricesOf,
  reopened,
  savingsOf,
  settledAs,
  settledAt,
  settledOff,
  widened,
} from './settled-statuses.js';
import type { LinearSolution, Solver } from './solver.js';
import { Strain } from './strain.js';
import { hasPaths } from './unit-paths.js';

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
const SHARE_OF_GAP = { guessed: 0.35, expected: 0.02 };
const NO_SAVING = 1e-4;
/** With fewer statuses open, guessing takes longer than it saves. */
const WORTH_GUESSING = 300;
/** From this attempt on, a unit in doubt has all its statuses opened. */
const BOLD_ATTEMPT = 7;
/** Of idle units, only this share of all capacity is opened at once; of any, while attempts are cheap or supply is short. */
const FIRST_FEW = 0.04;
const CHEAP_ROWS = 6000;
const SHORTAGE_SHARE = 0.2;
/** After the first and so many more dives have missed the gap, every status is opened. */
const RELIEVING_DIVES = 2;
const DEAR_SHARE_OF_GAP = 0.15;
/** In $/MWh, as the mean over buses. */
const SPIKE_PRICE = 1000;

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
  return withModel(problem, solver, (model) => ({ model, ...commit(model, solver, gap, known) }));
}

interface Attempt {
  dived?: boolean;
  /** The best that the settled statuses allow, unless others could save too much for a search to be worth making. */
  found?: Solved;
  /** The problem to try if that will not do. */
  next(): Problem;
}

function attempt(problem: Problem, { solver, gap, guessed }: Search, bold: boolean, dives: number): Attempt {
  const whole = (): Problem => reopened(problem, () => true);
  return withModel(guessed ? withCoarseOffers(problem) : problem, solver, (model): Attempt => {
    const relaxed = solveSecurely(model, SEARCH_LOSS_TOLERANCE);
    if (!relaxed) return { next: whole };
    const prices = pricesOf(model, relaxed.duals);
    const savings = savingsOf(problem, model, relaxed, prices);
    const share = guessed ? SHARE_OF_GAP.guessed : SHARE_OF_GAP.expected;
    const allowedEach = Math.max((share * gap * Math.abs(relaxed.cost)) / savings.length, NO_SAVING);
    if (sum(savings) <= allowedEach * savings.length) {
      const lossTolerance = guessed ? SEARCH_LOSS_TOLERANCE : 0;
      const strain = new Strain(model, guessed ? DEAR_SHARE_OF_GAP * gap * Math.abs(relaxed.cost) : Infinity);
      const part = { relaxed, bound: relaxed.cost - sum(savings), lossTolerance, watch: strain.watch };
      const solution = commitPart(model, gap, part);
      const wider = (): Problem => {
        if (!guessed || dives > RELIEVING_DIVES || (dives > 0 && !strain.isFelt)) return whole();
        const relieved = strain.relieved(dives === 0 ? widened(problem, prices) : problem, allowedEach);
        // Opening the units that could save most raises the bound too.
        return reopened(relieved, (i) => savings[i] > 3 * allowedEach);
      };
      return { dived: true, found: solution && { model, ...solution }, next: () => following(wider(), model) };
    }
    // One high price makes every idle unit look worth starting, but the first few would bring it down.
    const few = mostDoubted(problem, savings, allowedEach, bold ? 1 : FIRST_FEW);
    const isPatient = model.program.rowCount < CHEAP_ROWS || sum(savings) > SHORTAGE_SHARE * Math.abs(relaxed.cost);
    const isIdle = (i: number): boolean => model.units[i].every(({ on }) => evaluate(on, relaxed.values) < 1e-6);
    const isDoubted = (i: number): boolean => few.has(i) || (savings[i] > allowedEach && !isPatient && !isIdle(i));
    return { next: () => following(reopened(problem, isDoubted, bold ? undefined : prices), model) };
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

/**
 * A commitment within the gap can be a few MW short, which costs little but sets a penalty as the price. The units
 * that would gain most at that price are tried, and the result is taken if it is cheaper.
 */
function withSpikesRelieved(solved: Solved, solver: Solver, gap: number): Solved {
  const { model, duals, report } = solved;
  const prices = pricesOf(model, duals);
  if (prices.every(({ buses }) => sum(buses) / buses.length < SPIKE_PRICE)) return solved;
  const held = following(model.problem, model);
  const savings = savingsOf(held, model, solved, prices).map((saving, i) => (hasPaths(held, i) ? saving : 0));
  const few = mostDoubted(held, savings, NO_SAVING, FIRST_FEW);
  return withModel(
    reopened(held, (i) => few.has(i), prices),
    solver,
    (opened) => {
      const relaxed = solveSecurely(opened, SEARCH_LOSS_TOLERANCE);
      const found = relaxed && commitPart(opened, gap, { relaxed, bound: report.bound });
      return found && found.cost < solved.cost ? { model: opened, ...found } : solved;
    },
  );
}

/** Commits whatever the problem leaves open, to within the gap, and dispatches. */
export function solve(problem: Problem, solver: Solver, gap = 0): Solved {
  const guessed = isWorthGuessing(problem);
  let current = guessed ? settledByGuess(problem, solver) : settledOff(problem);
  let best: Solved | undefined;
  let bound = -Infinity;
  let dives = 0;
  for (let k = 1; current.units.some(({ settled }) => settled); k++) {
    const { dived, found, next } = attempt(
      current,
      { solver, gap, guessed },
      !guessed || k >= BOLD_ATTEMPT || best !== undefined,
      dives,
    );
    if (dived) dives++;
    if (found && found.cost < (best?.cost ?? Infinity)) best = found;
    bound = Math.max(bound, found?.report.bound ?? bound);
    if (found && best && gapOf(best.cost, bound) <= gap + 1e-9) {
      if (!guessed) return found;
      const exact = solveWhole(settledAs(following(problem, best.model), statusesIn(best)), solver, gap, { bound });
      if (exact.report.gap <= gap + 1e-9) return withSpikesRelieved(exact, solver, gap);
    }
    current = next();
  }
  return solveWhole(current, solver, gap, best && { bound, start: statusesIn(best) });
}
