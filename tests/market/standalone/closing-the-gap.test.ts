import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parsePglibUc } from '../../../formats/pglib-uc/read.js';
import { sum } from '../../../market/numbers.js';
import { roundedCapacity } from '../../../market/standalone/capacity-cuts.js';
import { commitUnits } from '../../../market/standalone/commitment.js';
import { PriceSearch } from '../../../market/standalone/price-search.js';
import { PriceTree } from '../../../market/standalone/price-tree.js';
import { judge, pglibCase, thermal } from '../../support/pglib-uc.js';
import { solver } from '../../support/solver.js';

const read = (json) => parsePglibUc(JSON.stringify(json), 'case.json');
const int = (min, max) => fc.integer({ min, max });
const listOf = (value, length) => fc.array(value, { minLength: length, maxLength: length });
/** Every way for so many things to be on or off. */
const subsets = (count) =>
  Array.from({ length: 2 ** count }, (_, bits) => Array.from({ length: count }, (_, i) => (bits >> i) & 1));

it('a rounding of capacity is broken by no more than the capacity is short', () => {
  const holds = (sizesMw, neededMw, lotMw, full) => {
    const cut = roundedCapacity(sizesMw, neededMw, lotMw, full, 0);
    for (const on of subsets(5)) {
      const total = (mw) => sum(on.map((status, i) => status * mw[i]));
      expect(cut.neededMw - total(cut.weightsMw)).toBeLessThanOrEqual(Math.max(0, neededMw - total(sizesMw)));
    }
  };
  fc.assert(fc.property(listOf(int(1, 90), 5), int(-20, 300), int(1, 90), listOf(fc.boolean(), 5), holds), { seed: 1 });
});

it.each(['cut', 'branch'] as const)('a %s proves that a load of one and a half units needs two', (step) => {
  const kase = read(pglibCase([150], { ...Array(3).fill(thermal({ noLoad: 1000 })) }));
  const tree = new PriceTree(kase.thermal, new PriceSearch(kase, solver).raise(1e-9), 1e-9);
  expect(tree.lowest.bound).toBeCloseTo(1.5 * 1000 + 10 * 150, 3);
  tree[step](1e5);
  expect(tree.lowest.bound).toBeCloseTo(2 * 1000 + 10 * 150, 3);
});

/** For units with no ramp limits or minimum times, by trying every set of them in every hour after every other. */
function cheapest(units, demand) {
  const sets = subsets(units.length);
  const hourCost = (on, loadMw) => {
    const running = units.filter((_, i) => on[i]).sort((a, b) => a.price - b.price);
    let restMw = loadMw - sum(running.map(({ min }) => min));
    let cost = restMw < 0 ? Infinity : 0;
    for (const { min, max, price, noLoad } of running) {
      const mw = Math.min(restMw, max - min);
      cost += noLoad + price * (min + mw);
      restMw -= mw;
    }
    return restMw > 0 ? Infinity : cost;
  };
  const starts = (was, on) => sum(units.map(({ start }, i) => (on[i] > was[i] ? start : 0)));
  let costs = sets.map((_, k) => (k === 0 ? 0 : Infinity));
  for (const mw of demand)
    costs = sets.map((on) => hourCost(on, mw) + Math.min(...sets.map((was, k) => costs[k] + starts(was, on))));
  return Math.min(...costs);
}

it('brackets the optimum of a few large units within the gap, with no search by the solver', () => {
  const noSearch = { ...solver, search: () => expect.unreachable() };
  const unit = fc.record({
    ...{ min: int(10, 30), max: fc.constantFrom(60, 62, 100, 150) },
    ...{ price: int(10, 30), noLoad: int(200, 900), start: int(0, 1500) },
  });
  const holds = (units, demand) => {
    const all = units.map(({ start, ...fields }) => thermal({ ...fields, startup: [{ lag: 1, cost: start }] }));
    const json = pglibCase(demand, { ...all });
    const result = commitUnits(read(json), noSearch, 0.005);
    expect(judge(json, result.units)).toEqual({ cost: expect.closeTo(result.cost, 1), broken: [] });
    expect(result.bound).toBeLessThanOrEqual(cheapest(units, demand) + 1e-3);
    expect(result.cost - result.bound).toBeLessThanOrEqual(0.005 * result.cost + 1e-3);
    expect(commitUnits(read(json), noSearch, 0.005)).toEqual(result);
  };
  fc.assert(fc.property(listOf(unit, 5), listOf(int(40, 290), 4), holds), { seed: 4, numRuns: 8 });
});

it('gives a true bound when units cost more than shedding load does', () => {
  const dear = (cost) => thermal({ min: 1, max: 1, piecewise_production: [{ mw: 1, cost }] });
  const result = commitUnits(read(pglibCase([2], { a: dear(1.5e7), b: dear(2e7) })), solver, 0.01);
  expect(result.bound).toBeLessThanOrEqual(2 * 1e7 + 1e-3);
  expect(result.cost).toBeCloseTo(2 * 1e7, 0);
});

it('stops a dear unit after one hour when it has run 1.2 of its 2.2', () => {
  const running = { unit_on_t0: 1, power_output_t0: 20, time_up_t0: 1.2, time_down_t0: 0, time_up_minimum: 2.2 };
  const json = pglibCase([50, 50, 50], { cheap: thermal(), dear: thermal({ noLoad: 5000, ...running }) });
  expect(commitUnits(read(json), solver, 0.01).cost).toBeCloseTo(5000 + 3 * 50 * 10, 3);
});
