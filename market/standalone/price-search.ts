import { sum, sumOf } from '../numbers.js';
import { costPerHour } from '../optimization/problem.js';
import type { Solver } from '../optimization/solver.js';
import { bestMix, type Need } from './candidate-mix.js';
import type { CommitmentCase } from './commitment-case.js';
import { type HourlyPrices, profitOf, type Schedule, SelfScheduler } from './self-scheduling.js';

// At any prices, what load and reserve would pay, less the most that every unit could earn, is a bound on the cost of
// the case. This looks for the prices that make it highest, by cutting planes within a moving box.

/** The room that prices have to move in one round, as a share of their mean: at first, and at the least. */
const FIRST_BOX = 0.1;
const LEAST_BOX = 0.02;
/** A small imbalance can hide a large cost, which only a far higher price reveals. */
const GROWTH = { usual: 1.6, whenSettled: 8 };
/** A candidate is forgotten after this many rounds out of the mix. */
const IDLE_ROUNDS = 8;
const MAX_ROUNDS = 200;
const BALANCED_MW = 1e-4;
export const IN_MIX = 1e-7;

/** A schedule that a unit has chosen at some prices. */
export interface Candidate extends Schedule {
  /** Its share in the mix of the unit's schedules that meets load and reserve most cheaply. */
  weight: number;
  idleRounds: number;
}

/** The price at which units in order of their mean cost cover each hour's load. */
function meritPrices({ thermal }: CommitmentCase, { loadMw, reserveMw, renewableMw }: Need): number[] {
  const stack = thermal
    .filter(({ maxMw }) => maxMw > 0)
    .map(({ curve, maxMw }) => ({ maxMw, price: costPerHour(curve, maxMw) / maxMw }))
    .sort((a, b) => a.price - b.price);
  return loadMw.map((mw, t) => {
    let neededMw = mw + reserveMw[t] - renewableMw[t][1];
    const marginal = stack.find(({ maxMw }) => {
      neededMw -= maxMw;
      return neededMw <= 0;
    });
    return (marginal ?? stack.at(-1))?.price ?? 0;
  });
}

function byProduct(values: (product: keyof HourlyPrices) => number[]): HourlyPrices {
  return { energy: values('energy'), reserve: values('reserve') };
}

export class PriceSearch {
  prices: HourlyPrices;
  /** At `prices`, on every commitment with the statuses given. Infinity when a unit's own limits allow none. */
  bound: number;
  /** By thermal unit. */
  candidates: Candidate[][];
  readonly schedulers: SelfScheduler[];
  readonly meanPrice: number;
  private given: (boolean | undefined)[][];
  private readonly need: Need;
  private box: HourlyPrices;
  private lastMove: HourlyPrices;

  constructor(
    kase: CommitmentCase,
    private readonly solver: Solver,
  ) {
    const { thermal, renewable, loadMw, reserveMw } = kase;
    const renewableMw = loadMw.map((_, t) => [
      sumOf(renewable, ({ minMw }) => minMw[t]),
      sumOf(renewable, ({ maxMw }) => maxMw[t]),
    ]);
    this.need = { loadMw, reserveMw, renewableMw };
    this.schedulers = thermal.map((unit) => new SelfScheduler(unit));
    this.candidates = thermal.map(() => []);
    this.given = thermal.map(() => []);
    this.prices = { energy: meritPrices(kase, this.need), reserve: loadMw.map(() => 0) };
    this.meanPrice = sum(this.prices.energy.map(Math.abs)) / loadMw.length || 1;
    this.box = byProduct(() => loadMw.map(() => FIRST_BOX * this.meanPrice));
    this.lastMove = byProduct(() => loadMw.map(() => 0));
    this.bound = this.boundAt(this.prices);
  }

  /**
   * Moves the prices until no move could add more than `share` of the bound and, if asked, the mix meets load and
   * reserve. It gives up once the bound passes `ceiling`.
   */
  raise(share: number, { balanced = false, ceiling = Infinity } = {}): this {
    for (let round = 0; round < MAX_ROUNDS && this.bound < ceiling; round++) {
      const { weights, move, gain, imbalanceMw } = bestMix(
        this.need,
        this.candidates,
        this.prices,
        this.box,
        this.solver,
      );
      this.reweigh(weights);
      const settled = gain <= share * Math.abs(this.bound);
      if (settled && (!balanced || imbalanceMw < BALANCED_MW)) break;
      const prices = byProduct((product) => this.prices[product].map((price, t) => price + move[product][t]));
      const bound = this.boundAt(prices);
      this.resize(move, bound > this.bound, settled ? GROWTH.whenSettled : GROWTH.usual);
      if (bound > this.bound) [this.prices, this.bound, this.lastMove] = [prices, bound, move];
    }
    return this;
  }

  /** A search of its own from here, with more of a unit's statuses given. */
  with(i: number, more: (boolean | undefined)[]): PriceSearch {
    const search: PriceSearch = Object.assign(Object.create(PriceSearch.prototype), this);
    search.given = this.given.with(
      i,
      more.map((on, t) => on ?? this.given[i][t]),
    );
    search.candidates = this.candidates.with(
      i,
      this.candidates[i].filter((own) => more.every((on, t) => on !== !own.on[t])),
    );
    search.bound +=
      Math.max(...this.candidates[i].map((own) => profitOf(own, this.prices))) - search.respond(i, this.prices);
    return search;
  }

  private reweigh(weights: number[][]): void {
    this.candidates = this.candidates.map((own, i) => {
      const profits = own.map((candidate) => profitOf(candidate, this.prices));
      const best = profits.indexOf(Math.max(...profits));
      return own
        .map((candidate, k): Candidate => {
          const weight = weights[i][k];
          return { ...candidate, weight, idleRounds: weight > IN_MIX || k === best ? 0 : candidate.idleRounds + 1 };
        })
        .filter(({ idleRounds }) => idleRounds <= IDLE_ROUNDS);
    });
  }

  /** The most that a unit can earn at these prices. A new way to earn it becomes a candidate. */
  private respond(i: number, prices: HourlyPrices): number {
    const schedule = this.schedulers[i].best(prices, this.given[i]);
    if (!schedule) return -Infinity;
    const profit = profitOf(schedule, prices);
    const known = this.candidates[i].some((own) => profitOf(own, prices) >= profit - 1e-9 * Math.abs(profit));
    if (!known)
      this.candidates = this.candidates.with(i, [...this.candidates[i], { ...schedule, weight: 0, idleRounds: 0 }]);
    return profit;
  }

  private boundAt(prices: HourlyPrices): number {
    const { loadMw, reserveMw, renewableMw } = this.need;
    const paid = sumOf(
      prices.energy,
      (price, t) => price * (loadMw[t] - renewableMw[t][Number(price > 0)]) + prices.reserve[t] * reserveMw[t],
    );
    return paid - sumOf(this.schedulers, (_, i) => this.respond(i, prices));
  }

  /** A price that keeps running into one side of the box gets more room; the others get less. */
  private resize(move: HourlyPrices, taken: boolean, growth: number): void {
    this.box = byProduct((product) =>
      this.box[product].map((room, t) => {
        const pressing =
          Math.abs(move[product][t]) >= 0.999 * room && move[product][t] * this.lastMove[product][t] >= 0;
        if (taken && pressing) return growth * room;
        return Math.max(0.7 * room, LEAST_BOX * Math.max(this.meanPrice, Math.abs(this.prices.energy[t])));
      }),
    );
  }
}
