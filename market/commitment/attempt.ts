import { solveSecurely } from '../model/assembly/build.js';
import type { Problem } from '../model/problem.js';
import { evaluate } from '../model/program-builder.js';
import type { Solver } from '../model/solver.js';
import { sum } from '../numbers.js';
import { withCoarseOffers } from './coarse-offers.js';
import { commitPart } from './commit.js';
import { CostlyRoundings } from './costly-roundings.js';
import { FIRST_FEW, mostPromising, NO_SAVING, pricesOf, savingsOf, unfixed, widened } from './fixed-statuses.js';
import type { Pricing } from './narrowing.js';
import { SEARCH_LOSS_TOLERANCE } from './search.js';
import { following, type Solved, withModel } from './solved.js';

/** The progress of a search in which some statuses are fixed. */
export interface Progress {
  solver: Solver;
  gap: number;
  /** Whether statuses were fixed by guessed prices, and not by what an earlier run expects. */
  guessed: boolean;
  attempts: number;
  dives: number;
}

export interface Attempt {
  /** Absent when other statuses could save too much for a dive to be worth making. */
  dived?: Pricing & { found?: Solved };
  /** The problem to try if the dive misses the gap. Undefined when nothing shows which statuses to unfix. */
  next(): Problem | undefined;
}

/** Statuses stay fixed while the most that unfixing them could save is within this share of the gap. */
const SHARE_OF_GAP = { guessed: 0.35, expected: 0.02 };
/** After this many attempts, a promising unit has all its statuses unfixed. */
const CAUTIOUS_ATTEMPTS = 6;
/** Of the units that were expected to stay off, this share of all capacity is unfixed first, and then twice as much. */
const FIRST_UNEXPECTED = 0.01;
/** Running units too are unfixed only a few at a time while attempts are cheap or supply is short. */
const CHEAP_ROWS = 6000;
const SHORTAGE_SHARE = 0.2;
/** For this many dives after the second, roundings that cost over this share of the gap choose what to unfix. */
const RELIEVING_DIVES = 2;
const COSTLY_SHARE_OF_GAP = 0.15;

/** One high price makes every idle unit look worth starting, but the first few would bring it down. */
function unfixPromisingUnits(pricing: Pricing, { guessed, attempts, dives }: Progress, allowedEach: number): Problem {
  const { problem, model, relaxed, prices, savings } = pricing;
  const isCautious = guessed && attempts < CAUTIOUS_ATTEMPTS && dives === 0;
  const share = guessed ? (isCautious ? FIRST_FEW : 1) : FIRST_UNEXPECTED * 2 ** attempts;
  const few = mostPromising(problem, savings, allowedEach, share);
  const isPatient = model.program.rowCount < CHEAP_ROWS || sum(savings) > SHORTAGE_SHARE * Math.abs(relaxed.cost);
  const isIdle = (i: number): boolean => model.units[i].every(({ on }) => evaluate(on, relaxed.values) < 1e-6);
  const isPromising = (i: number): boolean => few.has(i) || (savings[i] > allowedEach && !isPatient && !isIdle(i));
  return following(unfixed(problem, isPromising, isCautious ? prices : undefined), model);
}

function dived(pricing: Pricing, { gap, guessed, dives }: Progress, allowedEach: number): Attempt {
  const { problem, model, relaxed, prices, savings } = pricing;
  const roundings = new CostlyRoundings(model, guessed ? COSTLY_SHARE_OF_GAP * gap * Math.abs(relaxed.cost) : Infinity);
  const lossTolerance = guessed ? SEARCH_LOSS_TOLERANCE : 0;
  const bound = relaxed.cost - sum(savings);
  const solution = commitPart(model, gap, { relaxed, bound, lossTolerance, watch: roundings.watch });
  const next = (): Problem | undefined => {
    if (!guessed || dives > RELIEVING_DIVES || (dives > 0 && !roundings.hasAny)) return undefined;
    const relieved = roundings.relieved(dives === 0 ? widened(problem, prices) : problem, allowedEach);
    // Unfixing the units that could save most raises the bound too.
    return following(
      unfixed(relieved, (i) => savings[i] > 3 * allowedEach),
      model,
    );
  };
  return { dived: { ...pricing, found: solution && { model, ...solution } }, next };
}

/** Solves the relaxation, and dives from it if its prices support the fixed statuses. */
export function attempt(problem: Problem, progress: Progress): Attempt {
  const { solver, gap, guessed } = progress;
  return withModel(guessed ? withCoarseOffers(problem) : problem, solver, (model): Attempt => {
    const relaxed = solveSecurely(model, SEARCH_LOSS_TOLERANCE);
    if (!relaxed) return { next: () => undefined };
    const prices = pricesOf(model, relaxed.duals);
    const savings = savingsOf(problem, model, relaxed, prices);
    const pricing = { problem, model, relaxed, prices, savings };
    const share = guessed ? SHARE_OF_GAP.guessed : SHARE_OF_GAP.expected;
    const allowedEach = Math.max((share * gap * Math.abs(relaxed.cost)) / savings.length, NO_SAVING);
    if (sum(savings) <= allowedEach * savings.length) return dived(pricing, progress, allowedEach);
    return { next: () => unfixPromisingUnits(pricing, progress, allowedEach) };
  });
}
