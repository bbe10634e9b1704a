import { startingFrom } from '../model/expected.js';
import type { Problem, UnitProblem } from '../model/problem.js';
import type { Solver } from '../model/solver.js';
import { sumOf } from '../numbers.js';
import { attempt } from './attempt.js';
import { withSpikesRelieved } from './costly-roundings.js';
import { withoutCycling } from './directions.js';
import { firstGuess, withStarts } from './first-guess.js';
import { fixedAs, fixedAt, fixedOff, openCount, unfixed } from './fixed-statuses.js';
import { isWithinGap, reportOf } from './gap.js';
import { narrowed, solveNarrowed } from './narrowing.js';
import { following, type Solved, solveWhole, statusesIn } from './solved.js';

/** With fewer statuses open, guessing takes longer than it saves. */
const WORTH_GUESSING = 300;
/** Branching, which ends a search, is preferred to another dive unless it has this many times the statuses open. */
const NARROW_ENOUGH = 1.5;

function isWorthGuessing({ units }: Problem): boolean {
  const unforeseen = ({ likelyOn, points }: UnitProblem): number =>
    likelyOn === undefined ? sumOf(points, ({ on }) => Number(on === undefined)) : 0;
  return sumOf(units, unforeseen) >= WORTH_GUESSING;
}

function fixedByGuess(problem: Problem, solver: Solver): Problem {
  const guesses = firstGuess(problem, solver);
  const fixed = fixedAt(
    problem,
    withStarts(problem, guesses),
    guesses.map(({ inUse }) => inUse),
  );
  return startingFrom(fixed, (t) => guesses[t].injectionsMw);
}

function cheaperOf(known: Solved | undefined, found: Solved): Solved {
  return known && known.cost <= found.cost ? known : found;
}

function committed(problem: Problem, solver: Solver, gap: number): Solved {
  const guessed = isWorthGuessing(problem);
  let current = guessed ? fixedByGuess(problem, solver) : fixedOff(problem);
  let best: Solved | undefined;
  let rough: Solved | undefined;
  let bound = -Infinity;
  // A dive from a guess has merged offers and rough losses.
  const exactly = (own: Solved): Solved =>
    guessed ? solveWhole(fixedAs(following(problem, own.model), statusesIn(own)), solver, gap, { bound }) : own;

  for (let attempts = 0, dives = 0; current.units.some(({ fixed }) => fixed); attempts++) {
    const { dived, next } = attempt(current, { solver, gap, guessed, attempts, dives });
    if (dived) dives++;
    if (dived?.found) {
      bound = Math.max(bound, dived.found.report.bound);
      rough = cheaperOf(rough, dived.found);
      // The first miss from a guess is usually improved by the next dive, so narrowing waits for that.
      if (isWithinGap(rough.cost, bound, gap) || !guessed || dives > 1) {
        if (rough.cost < (best?.cost ?? Infinity)) best = cheaperOf(best, exactly(rough));
        rough = undefined;
      }
      best &&= { ...best, report: reportOf(best.cost, bound) };
      if (best && isWithinGap(best.cost, bound, gap)) return best;
    }
    const wider = next();
    if (dived && best && (!guessed || dives > 1)) {
      const isNarrowEnough = !wider || openCount(narrowed(dived, best, gap)) <= NARROW_ENOUGH * openCount(wider);
      if (isNarrowEnough) return solveNarrowed(dived, best, solver, gap);
    }
    current = wider ?? unfixed(current, () => true);
  }
  best ??= rough;
  return solveWhole(current, solver, gap, best && { bound, start: statusesIn(best) });
}

/** Commits whatever the problem leaves open, to within the gap, and dispatches. */
export function solve(problem: Problem, solver: Solver, gap = 0): Solved {
  return withoutCycling(problem, solver, (current, last) => {
    // The commitment stands, unless it counted on storage wasting energy.
    const same = last && fixedAs(following(current, last.model), statusesIn(last));
    const kept = same && solveWhole(same, solver, gap, { bound: last.report.bound });
    if (kept && kept.report.gap <= Math.max(gap, last.report.gap) + 1e-9) return kept;
    const solved = committed(current, solver, gap);
    return gap > 0 ? withSpikesRelieved(solved, solver, gap) : solved;
  });
}
