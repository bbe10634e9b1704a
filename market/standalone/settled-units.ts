import { IN_MIX, type PriceSearch } from './price-search.js';
import { profitOf } from './self-scheduling.js';

// Most units of a large case do the same at any price near the best. Holding them to it leaves a far smaller program.

/** One unit in one hour. An absent status is left to the solve, and so is the output where no range is given. */
export interface Settled {
  on?: boolean;
  rangeMw?: [lower: number, upper: number];
}

/** Outputs may go wherever prices this much higher or lower, as a share of their mean, would take them. */
const PRICE_MARGIN = 0.1;

/** By thermal unit, then hour. A status stays open if a schedule that forgoes less than `regret` has the other. */
export function settledAt(search: PriceSearch, regret: number): Settled[][] {
  const { prices, meanPrice } = search;
  const moved = [-1, 1].map((side) => ({
    ...prices,
    energy: prices.energy.map((price) => price + side * PRICE_MARGIN * Math.max(meanPrice, price)),
  }));
  return search.candidates.map((own, i) => {
    const most = Math.max(...own.map((candidate) => profitOf(candidate, prices)));
    const near = own.filter((candidate) => candidate.weight > IN_MIX || most - profitOf(candidate, prices) < regret);
    const given = near[0].on.map((on, t) => (near.every((other) => other.on[t] === on) ? on : undefined));
    if (given.includes(undefined)) return given.map((on) => ({ on }));
    const paths = [...near, ...moved.flatMap((at) => search.schedulers[i].best(at, given) ?? [])];
    return given.map((on, t): Settled => {
      const outputsMw = paths.map(({ outputMw }) => outputMw[t]);
      const switches = given[t - 1] === false || given[t + 1] === false || t === 0;
      return { on, rangeMw: switches ? undefined : [Math.min(...outputsMw), Math.max(...outputsMw)] };
    });
  });
}
