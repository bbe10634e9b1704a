import { sumOf } from '../numbers.js';
import type { ThermalUnit } from './commitment-case.js';
import { Draft } from './draft.js';
import { Moves } from './moves.js';
import type { PriceSearch } from './price-search.js';
import { Random } from './random.js';
import type { Switches } from './switches.js';

// Simulated annealing of statuses. Costs are measured by what a unit of mean size earns in an hour at the mean price.

/** At the first and last stages, the rise in cost that is often accepted. */
const HEAT = { first: 0.25, last: 0.07 };
const STAGES = 200;
/** A change that forgoes this much more profit than it may add to the cost is not worth dispatching. */
const MOST_FORGONE = 5;
/** The least charge for a MW missed is so many mean prices and so many of the hour's own; the last is prohibitive. */
const MISS_PRICE = { mean: 3, own: 0.9, closing: 1e4 };
/** The charge rises after a stage that ends with a miss and otherwise falls, so the search keeps crossing the limit. */
const MISS_STEP = { up: 1.1, down: 0.95 };
const LEAST_MISSED_SHARE = 0.03;
const CLOSING_SHARE = 0.1;

export class Annealing {
  readonly draft: Draft;
  readonly random = new Random();
  /** The units whose statuses can change. */
  readonly free: number[];
  private readonly meanPrice: number;
  private readonly meanEarnings: number;
  private readonly leastMissPrices: number[];

  constructor(thermal: ThermalUnit[], { need, prices, meanPrice }: PriceSearch) {
    this.free = thermal.flatMap(({ mustRun }, i) => (mustRun ? [] : [i]));
    const meanMw = sumOf(this.free, (i) => thermal[i].maxMw) / (this.free.length || 1);
    this.draft = new Draft(thermal, need, prices, LEAST_MISSED_SHARE * meanMw);
    this.meanPrice = meanPrice;
    this.meanEarnings = meanPrice * meanMw;
    this.leastMissPrices = prices.energy.map((price) => MISS_PRICE.mean * meanPrice + MISS_PRICE.own * Math.abs(price));
  }

  /** Leaves the draft at the best that trials of changes to `units` find. A `warmth` under 1 skips the hottest stages. */
  improve(start: Switches[], units: number[], trials: number, warmth: number): void {
    const { draft, random, meanEarnings, leastMissPrices } = this;
    const { missPrices, missedMw } = draft;
    draft.load(start);
    if (units.length === 0) return;
    const moves = new Moves(draft, random, units);
    const mostForgone = MOST_FORGONE * meanEarnings;
    let best: Switches[] | undefined;
    let least = Infinity;
    const keepIfBest = (): void => {
      if (!draft.misses && draft.cost < least) [best, least] = [[...draft.switches], draft.cost];
    };
    keepIfBest();
    missPrices.set(leastMissPrices);
    for (let stage = 0; stage < STAGES; stage++) {
      const heat = meanEarnings * HEAT.last * (HEAT.first / HEAT.last) ** (warmth * (1 - stage / STAGES));
      for (let k = 0; k < trials / STAGES; k++)
        if (draft.attempt(moves.next(), -heat * Math.log(random.share()), mostForgone)) keepIfBest();
      for (const [t, mw] of missedMw.entries())
        missPrices[t] = Math.max(leastMissPrices[t], missPrices[t] * (mw > 0 ? MISS_STEP.up : MISS_STEP.down));
    }
    if (best) draft.load(best);
    missPrices.fill(MISS_PRICE.closing * this.meanPrice);
    for (let k = 0; k < CLOSING_SHARE * trials; k++) draft.attempt(moves.next(), 0, best ? mostForgone : Infinity);
  }
}
