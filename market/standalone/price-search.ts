import { costPerHour } from '../model/problem.js';
import type { Solver } from '../model/solver.js';
import { clamp, sum, sumOf } from '../numbers.js';
import { bestMix, type Need } from './candidate-mix.js';
import type { CommitmentCase } from './commitment-case.js';
import { PENALTY } from './parts.js';
import { byProduct, isWithinPenalties, type Prices, pricesFor, type Quota } from './quotas.js';
import { profitOf, type Schedule, SelfScheduler } from './self-scheduling.js';

// At any prices, what load and reserve would pay, less the most that every unit could earn, is a bound on the cost of
// the case. This looks for the prices that make it highest, by cutting planes within a moving box.

/** The room that prices have to move in one round, as a share of their mean: at first, and at the least. */
const FIRST_BOX = 0.1;
const LEAST_BOX = 0.02;
/** The same for a new quota's price, which has far to go from 0. */
const QUOTA_BOX = 0.3;
/** A small imbalance can hide a large cost, which only a far higher price reveals. */
const GROWTH = { usual: 1.6, whenConverged: 8 };
/** A candidate is forgotten after this many rounds out of the mix. */
const IDLE_ROUNDS = 8;
const MAX_ROUNDS = 200;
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
    let unmetMw = mw + reserveMw[t] - renewableMw[t][1];
    const marginal = stack.find(({ maxMw }) => {
      unmetMw -= maxMw;
      return unmetMw <= 0;
    });
    // A price past the penalty for imbalance would give no bound.
    return clamp((marginal ?? stack.at(-1))?.price ?? 0, -10 * PENALTY, 10 * PENALTY);
  });
}

export class PriceSearch {
  prices: Prices;
  /** At `prices`, on every commitment that keeps the quotas. Infinity when a unit's own limits allow none. */
  bound: number;
  /** By thermal unit. */
  candidates: Candidate[][];
  need: Need;
  readonly meanPrice: number;
  private readonly schedulers: SelfScheduler[];
  private box: Prices;
  private lastMove: Prices;

  constructor(
    kase: CommitmentCase,
    private readonly solver: Solver,
  ) {
    const { thermal, renewable, loadMw, reserveMw } = kase;
    const renewableMw = loadMw.map((_, t) => [
      sumOf(renewable, ({ minMw }) => minMw[t]),
      sumOf(renewable, ({ maxMw }) => maxMw[t]),
    ]);
    this.need = { loadMw, reserveMw, renewableMw, quotas: [] };
    this.schedulers = thermal.map((unit) => new SelfScheduler(unit));
    this.candidates = thermal.map(() => []);
    this.prices = { energy: meritPrices(kase, this.need), reserve: loadMw.map(() => 0), quota: [] };
    this.meanPrice = sum(this.prices.energy.map(Math.abs)) / loadMw.length || 1;
    this.box = byProduct((product) => this.prices[product].map(() => FIRST_BOX * this.meanPrice));
    this.lastMove = byProduct((product) => this.prices[product].map(() => 0));
    this.bound = this.boundAt(this.prices);
  }

  /**
   * Moves the prices until no move could add more than `share` of the bound, and the mix is within `unmetMw` of what is
   * needed. It gives up once the bound passes `ceiling`.
   */
  raise(share: number, { unmetMw = Infinity, ceiling = Infinity } = {}): this {
    for (let round = 0; round < MAX_ROUNDS && this.bound < ceiling; round++) {
      const { weights, move, gain, imbalanceMw } = bestMix(
        this.need,
        this.candidates,
        this.prices,
        this.box,
        this.solver,
      );
      this.reweigh(weights);
      const converged = gain <= share * Math.abs(this.bound);
      if (converged && imbalanceMw <= unmetMw) break;
      const prices = byProduct((product) => this.prices[product].map((price, t) => price + move[product][t]));
      const bound = this.boundAt(prices);
      this.resize(move, bound > this.bound, converged ? GROWTH.whenConverged : GROWTH.usual);
      if (bound > this.bound) [this.prices, this.bound, this.lastMove] = [prices, bound, move];
    }
    return this;
  }

  /** A search of its own from here, with more quotas. At a price of 0 they leave the bound as it is. */
  with(quotas: Quota[]): PriceSearch {
    const search: PriceSearch = Object.assign(Object.create(PriceSearch.prototype), this);
    const longer = (prices: Prices, value: number): Prices => ({
      ...prices,
      quota: [...prices.quota, ...quotas.map(() => value)],
    });
    search.need = { ...this.need, quotas: [...this.need.quotas, ...quotas] };
    search.prices = longer(this.prices, 0);
    search.lastMove = longer(this.lastMove, 0);
    search.box = longer(this.box, QUOTA_BOX * this.meanPrice);
    return search;
  }

  /** The share of the mix in which a unit runs in an hour. */
  shareOn(i: number, hour: number): number {
    return sumOf(this.candidates[i], ({ on, weight }) => (on[hour] ? weight : 0));
  }

  private reweigh(weights: number[][]): void {
    this.candidates = this.candidates.map((own, i) => {
      const met = pricesFor(i, this.prices, this.need.quotas);
      const profits = own.map((candidate) => profitOf(candidate, met));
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
  private respond(i: number, all: Prices): number {
    const prices = pricesFor(i, all, this.need.quotas);
    const known = Math.max(...this.candidates[i].map((own) => profitOf(own, prices)));
    const schedule = this.schedulers[i].best(prices, known);
    const profit = schedule ? profitOf(schedule, prices) : -Infinity;
    if (schedule && profit - 1e-9 * Math.abs(profit) > known)
      this.candidates = this.candidates.with(i, [...this.candidates[i], { ...schedule, weight: 0, idleRounds: 0 }]);
    return Math.max(profit, known);
  }

  private boundAt(prices: Prices): number {
    const { loadMw, reserveMw, renewableMw, quotas } = this.need;
    if (!isWithinPenalties(prices, quotas)) return -Infinity;
    const paid = sumOf(
      prices.energy,
      (price, t) => price * (loadMw[t] - renewableMw[t][Number(price > 0)]) + prices.reserve[t] * reserveMw[t],
    );
    const quotasPay = sumOf(quotas, (quota, q) => prices.quota[q] * quota.neededMw);
    return paid + quotasPay - sumOf(this.schedulers, (_, i) => this.respond(i, prices));
  }

  /** A price that keeps running into one side of the box gets more room; the others get less. */
  private resize(move: Prices, taken: boolean, growth: number): void {
    this.box = byProduct((product) =>
      this.box[product].map((room, t) => {
        const pressing =
          Math.abs(move[product][t]) >= 0.999 * room && move[product][t] * this.lastMove[product][t] >= 0;
        if (taken && pressing) return growth * room;
        const price = this.prices[product === 'quota' ? product : 'energy'][t];
        return Math.max(0.7 * room, LEAST_BOX * Math.max(this.meanPrice, Math.abs(price)));
      }),
    );
  }
}
