import { withModel } from '../commitment/solved.js';
import { type BuiltModel, solveSecurely } from '../model/assembly/build.js';
import type { LinearSolution, Solver } from '../model/solver.js';
import { sum } from '../numbers.js';
import { Annealing } from './annealing.js';
import type { CommitmentCase } from './commitment-case.js';
import { commitmentProblem, slacksIn } from './commitment-problem.js';
import { PENALTY } from './parts.js';
import { type Candidate, IN_MIX, type PriceSearch } from './price-search.js';
import { isOnAt, type Switches, startsCost, switchesOf, withStatusesOf } from './switches.js';

/** Trials for each hour of each unit that may change, and the most in one annealing. */
const TRIALS = { each: 30, most: 200_000 };
/** The initial temperature of an annealing that repairs or crosses commitments: low, so that it stays near them. */
const NEARBY_WARMTH = 0.5;
const MOST_REPAIRS = 4;

function isMixed(candidates: Candidate[]): boolean {
  const mix = candidates.filter(({ weight }) => weight > IN_MIX);
  return mix.some(({ on }) => on.some((status, t) => status !== mix[0].on[t]));
}

/** The cheapest commitment so far. Annealing proposes each, and the model builder dispatches it and gives its cost. */
export class CommitmentSearch {
  best?: LinearSolution & { model: BuiltModel };
  /** Of the best: by thermal unit, then hour. */
  statuses?: boolean[][];
  private bestSwitches?: Switches[];
  private readonly annealing: Annealing;

  constructor(
    private readonly kase: CommitmentCase,
    root: PriceSearch,
    private readonly solver: Solver,
  ) {
    this.annealing = new Annealing(kase.thermal, root);
  }

  get cost(): number {
    return this.best?.cost ?? Infinity;
  }

  /** Changes only the units that the mix leaves undecided. In a large case they are few, and that is enough. */
  round(prices: PriceSearch): void {
    const mixed = this.annealing.free.filter((i) => isMixed(prices.candidates[i]));
    this.improve(this.drawnFrom(prices, 0), mixed, 1, 0);
  }

  /** Begins from a draw of each unit's schedules in the mix. */
  anneal(prices: PriceSearch): void {
    this.improve(this.drawnFrom(prices, 1), this.annealing.free, 1, MOST_REPAIRS);
  }

  /** Begins from the best, with the latest draft's statuses before or after some hour. Each may have got a part right. */
  cross(): void {
    const { draft, random, free } = this.annealing;
    const hours = this.kase.loadMw.length;
    const cut = random.below(hours);
    const [from, to] = random.share() < 0.5 ? [0, cut] : [cut, hours];
    const start = this.bestSwitches?.map((own, i) => {
      const unit = this.kase.thermal[i];
      const crossed = withStatusesOf(unit, own, unit, draft.switches[i], from, to, hours);
      return startsCost(unit, crossed) < Infinity ? crossed : own;
    });
    if (start) this.improve(start, free, NEARBY_WARMTH, MOST_REPAIRS);
  }

  /** Each unit's heaviest schedule, once the weights are shaken by `chance`. */
  private drawnFrom({ candidates }: PriceSearch, chance: number): Switches[] {
    return candidates.map((own, i) => {
      const weights = own.map(({ weight }) => weight * (1 - chance * this.annealing.random.share()));
      return switchesOf(this.kase.thermal[i], own[weights.indexOf(Math.max(...weights))].on);
    });
  }

  private improve(start: Switches[], units: number[], warmth: number, repairs: number): void {
    const { kase, annealing } = this;
    const { draft } = annealing;
    const trials = Math.min(TRIALS.each * units.length * kase.loadMw.length, TRIALS.most);
    annealing.improve(start, units, warmth * trials, warmth);
    // The estimate errs low, so this one cannot be better.
    if (draft.cost + PENALTY * sum(draft.missedMw) >= this.cost) return;
    const switches = [...draft.switches];
    const statuses = kase.thermal.map((unit, i) => kase.loadMw.map((_, t) => isOnAt(unit, switches[i], t)));
    const solved = withModel(commitmentProblem(kase, statuses), this.solver, (model) => {
      const solution = solveSecurely(model);
      return solution && { ...solution, model };
    });
    if (!solved) return;
    if (solved.cost < this.cost) [this.best, this.statuses, this.bestSwitches] = [solved, statuses, switches];
    // Where the ramps have left an hour unbalanced and the estimate did not see it, ask for more room there.
    let misled = false;
    for (const [t, { shedMw, reserveShortMw, overgenerationMw }] of slacksIn(solved.model, solved.values).entries())
      if (draft.hours[t].widen(shedMw + reserveShortMw, overgenerationMw)) misled = true;
    if (misled && repairs > 0) this.improve(switches, units, NEARBY_WARMTH, repairs - 1);
  }
}
