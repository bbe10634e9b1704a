import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { flowsAfter, outagesOf, termsAfter } from '../../../market/network/contingencies.js';
import { flowOf, Grid } from '../../../market/network/grid.js';
import { flowWithLosses, lossSlopes, withExternalBuses } from '../../../market/network/losses.js';
import { screen } from '../../../market/network/screening.js';
import { line } from '../../support/cases.js';
import { gridWith, randomNetwork } from '../../support/networks.js';

const near = (values, digits = 6) => [...values].map((value) => expect.closeTo(value, digits));
const flows = (branches, injections) => [...gridWith(branches).flows(Float64Array.from(injections))];
const pair = (second) => [line('A', 'B'), line('A', 'B', null, { id: 'second', ...second })];
const withdrawals = (kase) => Float64Array.from(kase.buses, ({ loadMw }, bus) => (bus % 3 === 1 ? loadMw : -loadMw));
const runs = { seed: 17, numRuns: 100 };

describe('DC flows', () => {
  it('divide between parallel branches inversely to reactance', () => {
    expect(flows(pair({ reactancePu: 0.3 }), [100, -100])).toEqual(near([75, 25]));
  });

  it('see a tap as a multiple of reactance', () => {
    expect(flows(pair({ tap: 1.5 }), [100, -100])).toEqual(near([60, 40]));
  });

  it('circulate round a phase shifter', () => {
    // 0.1 rad across 0.2 per unit drives 50 MW against the shifter's direction.
    expect(flows(pair({ shiftDegrees: 18 / Math.PI }), [20, -20])).toEqual(near([60, -40]));
  });

  it('favour a path that a series capacitor shortens', () => {
    const branches = [line('A', 'C'), line('A', 'B'), line('B', 'C', null, { reactancePu: -0.05 })];
    expect(flows(branches, [90, 0, -90])).toEqual(near([30, 60, 60]));
  });

  it('pass a bus whose reactances cancel', () => {
    const branches = [line('A', 'B'), line('B', 'C', null, { reactancePu: -0.1 }), line('C', 'D'), line('A', 'D')];
    expect(flows(branches, [100, 0, 0, -100])).toEqual(near([50, 50, 50, 50]));
  });

  it('are refused where parallel reactances cancel exactly', () => {
    expect(() => gridWith(pair({ reactancePu: -0.1 }))).toThrow(/reactances cancel/);
  });

  it('keep off a branch that is out of service, phase shift and all', () => {
    expect(flows(pair({ inService: false, shiftDegrees: 5 }), [100, -100])).toEqual(near([100, 0]));
  });

  it('stay within each island', () => {
    expect(flows([line('A', 'B'), line('C', 'D')], [10, -10, -30, 30])).toEqual(near([10, -30]));
  });

  it('balance at every bus of a random network', () => {
    const balances = (kase) => {
      const grid = gridWith(kase.branches);
      const left = withdrawals(kase);
      for (const [k, mw] of grid.flows(left).entries()) {
        left[grid.from[k]] -= mw;
        left[grid.to[k]] += mw;
      }
      expect(Math.max(...left.slice(1).map(Math.abs))).toBeLessThan(1e-8);
    };
    fc.assert(fc.property(randomNetwork, balances), runs);
  });
});

describe('contingencies', () => {
  it('that split the network are named, whether of one branch or two', () => {
    const contingencies = [{ id: 'tower', branches: ['A-B', 'second'] }];
    const { outages, splitting } = outagesOf(gridWith([...pair({}), line('B', 'C')], { contingencies }), 'all');
    expect(splitting).toEqual(['tower', 'loss of B-C']);
    expect(outages.map(({ id }) => id)).toEqual(['loss of A-B', 'loss of second']);
  });

  it('give the flows of the network built anew without their branches', () => {
    const agrees = (kase) => {
      const grid = gridWith(kase.branches, { contingencies: [{ id: 'double', branches: ['L0', 'L2'] }] });
      const before = grid.flows(withdrawals(kase));
      const { outages, splitting } = outagesOf(grid, 'all');
      for (const outage of outages) {
        const rebuilt = new Grid(grid.system, outage.lost);
        const after = rebuilt.flows(withdrawals(kase));
        expect(rebuilt.islands).toHaveLength(1);
        expect([...flowsAfter(grid, outage, before)]).toEqual(near(after, 5));
        if (!outage.lost.includes(1)) expect(flowOf(termsAfter(grid, outage, 1), before)).toBeCloseTo(after[1], 5);
      }
      for (const id of splitting) {
        const lost = id === 'double' ? [0, 2] : [Number(id.slice('loss of L'.length))];
        expect(new Grid(grid.system, lost).islands.length).toBeGreaterThan(1);
      }
    };
    fc.assert(fc.property(randomNetwork, agrees), runs);
  });

  it('are screened to just the overloads that trying every one finds', () => {
    const agrees = (kase) => {
      const grid = gridWith(kase.branches);
      const list = outagesOf(grid, 'all');
      const limits = Float64Array.from(kase.branches, ({ emergencyMw }) => emergencyMw);
      const before = grid.flows(withdrawals(kase));
      const after = list.outages.map(({ lost }) => new Grid(grid.system, lost).flows(withdrawals(kase)));
      const found = screen(list, before, limits);
      for (const [k, limit] of limits.entries()) {
        for (const direction of [1, -1]) {
          const worst = Math.max(limit, ...after.map((mw) => direction * mw[k]));
          expect(found.find((f) => f.branch === k && f.direction === direction)?.flowMw ?? limit).toBeCloseTo(worst, 5);
        }
      }
    };
    fc.assert(fc.property(randomNetwork, agrees), runs);
  });
});

describe('losses', () => {
  it('on one line solve f = 100 + r·f²/2', () => {
    const { flowsMw, lossesMw } = flowWithLosses(
      gridWith([line('A', 'B', null, { resistancePu: 0.04 })]),
      Float64Array.of(0, -100),
    );
    const flowMw = (1 - Math.sqrt(1 - 200 * 0.0004)) / 0.0004;
    expect([flowsMw[0], lossesMw[0]]).toEqual(near([flowMw, 0.0004 * flowMw ** 2], 4));
  });

  it('have delivery factors that agree with finite differences', () => {
    const agrees = (kase) => {
      const grid = gridWith(kase.branches);
      const injections = withdrawals(kase).map((mw) => mw / 2);
      const lostWith = (bus, mw) => flowWithLosses(grid, injections.with(bus, injections[bus] + mw)).lossesMw[0];
      const differences = kase.buses.map((_, bus) => lostWith(bus, 0.5) - lostWith(bus, -0.5));
      expect([...lossSlopes(grid, flowWithLosses(grid, injections).flowsMw)]).toEqual(near(differences, 5));
    };
    fc.assert(fc.property(randomNetwork, agrees), runs);
  });

  it('give an external bus the mean of the Interconnection Points, weighted by its flows on the ties', () => {
    const lossy = { resistancePu: 0.02 };
    // From X, the way to A through B has 0.2 per unit and that through C 0.6: the ties carry 75% and 25%.
    const ties = [line('X', 'B', null, lossy), line('C', 'X', null, { ...lossy, reactancePu: 0.5 })];
    const grid = gridWith([line('A', 'B', null, lossy), line('A', 'C', null, lossy), ...ties]);
    const { flowsMw, lossesMw } = flowWithLosses(grid, Float64Array.of(0, -200, 40, 50));
    const [, b, c, x] = withExternalBuses(grid, lossSlopes(grid, flowsMw));
    expect(Math.abs(b - c)).toBeGreaterThan(0.01);
    expect(x).toBeCloseTo(0.75 * b + 0.25 * c, 9);
    expect(lossesMw[0]).toBeCloseTo(0.0002 * (flowsMw[0] ** 2 + flowsMw[1] ** 2), 9);
  });
});

it('losses have not settled just because one branch gains what another sheds', () => {
  const grid = gridWith([line('B', 'A', null, { resistancePu: 0.02 }), line('A', 'C', null, { resistancePu: 0.02 })]);
  // The first sweep takes 0.0398 MW off one line's losses and puts it on the other's. Each flow is f = P ∓ f²/10,000.
  const { flowsMw } = flowWithLosses(grid, Float64Array.of(0, 100, -99.67), 1e-5);
  expect([...flowsMw]).toEqual(near([5000 * (Math.sqrt(1.04) - 1), 5000 * (1 - Math.sqrt(1 - 0.039868))], 3));
});
