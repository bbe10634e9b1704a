import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { piecewiseCost } from '../../../market/standalone/cost-function.js';
import { dispatch } from '../../../market/standalone/dispatch.js';
import { line } from '../../support/cases.js';
import { network, offer, randomNetwork } from '../../support/networks.js';
import { solver } from '../../support/solver.js';

const clear = (kase, options = {}) => dispatch(kase, solver, { losses: false, security: 'none', ...options });
const lbmps = ({ prices }) => prices.map(({ lbmp }) => lbmp);
const near = (values, digits = 3) => values.map((value) => expect.closeTo(value, digits));
const TWO = [offer('A', 300, 10), offer('B', 300, 30)];

describe('the network in a dispatch', () => {
  it('serves shunts as load, and leaves out a unit that is off', () => {
    const kase = network([line('A', 'B')], { B: 50 }, [offer('A', 99, 5, { on: false }), offer('A', 99, 10)]);
    kase.buses[1].shuntMw = 7;
    expect(clear(kase)).toMatchObject({ cost: 570, outputsMw: [0, 57] });
  });

  it('shares load among forty equal offers so that their marginal losses are equal', () => {
    const resistances = Array.from({ length: 40 }, (_, k) => 0.02 + 0.001 * k);
    const branches = resistances.map((resistancePu, k) => line(`S${k}`, 'A', null, { resistancePu }));
    const kase = network(
      branches,
      { A: 4000 },
      branches.map(({ from }) => offer(from, 500, 20)),
    );
    const result = clear(kase, { losses: true });
    // Each line carries x / r and delivers that less half its loss, so x·(1 − x/2)·Σ 1/r is the load.
    const x = 1 - Math.sqrt(1 - (2 * 40) / resistances.reduce((total, r) => total + 1 / r, 0));
    expect(lbmps(result)).toEqual(near([(20 * (1 + x)) / (1 - x), ...resistances.map(() => 20)], 2));
    expect(result.flowsMw).toEqual(
      near(
        resistances.map((r) => (100 * x) / r),
        0,
      ),
    );
  });

  it('prices each island on its own', () => {
    const result = clear(network([line('A', 'B', null, { inService: false })], { A: 20, B: 50 }, TWO));
    expect(lbmps(result)).toEqual([10, 30]);
    expect(result.splits[0].message).toMatch(/balance on their own: B/);
  });

  it.each([
    [{ maxMw: 40 }, [10, 30], [40, 60]],
    [{ maxMw: 140 }, [10, 10], [100, 0]],
    [{ maxMw: 140, inService: false }, [10, 30], [0, 100]],
  ])('joins islands by a DC line with %o', (fields, prices, outputs) => {
    const dcLines = [{ id: 'link', from: 'A', to: 'B', minMw: 0, inService: true, ...fields }];
    const result = clear(network([], { A: 10, B: 100 }, TWO, { dcLines }));
    expect(lbmps(result)).toEqual(prices);
    expect(result.outputsMw).toEqual(near([outputs[0] + 10, outputs[1]]));
  });

  it('secures parallel lines to the emergency rating of one, and names the outage that would split', () => {
    const twin = (id) => line('A', 'B', 100, { id, emergencyMw: 120 });
    const result = clear(network([twin('one'), twin('two'), line('B', 'C')], { C: 180 }, TWO), { security: 'all' });
    expect(result.outputsMw).toEqual(near([120, 60]));
    expect(lbmps(result)).toEqual([10, 30, 30]);
    expect(result.splits[0].message).toMatch(/would split the network.*loss of B-C/);
  });

  it('reports an overload that nothing can relieve', () => {
    const result = clear(network([line('A', 'B', 60)], { B: 100 }, [offer('A', 300, 10)]));
    expect(result).toMatchObject({ cost: 1000, shedMw: 0, constraints: [{ facility: 'A-B', violationMw: 40 }] });
  });

  it('settles losses where they make two units share the margin', () => {
    // A MW more at B takes (1 + r·f) / (1 − r·f) from A, which is 22/20 at r·f = 1/21.
    const units = [offer('A', 500, 20), offer('B', 500, 22)];
    const result = clear(network([line('A', 'B', null, { resistancePu: 0.05 })], { B: 200 }, units), { losses: true });
    expect(result.flowsMw[0]).toBeCloseTo(1 / 21 / 0.0005, 0);
    expect(result.prices[1]).toMatchObject({ energy: 20, losses: expect.closeTo(2, 3), congestion: 0 });
    expect(result.outputsMw[0] + result.outputsMw[1] - 200).toBeCloseTo(0.0005 * result.flowsMw[0] ** 2, 4);
  });

  it('wastes no power in losses at a negative price', () => {
    const kase = network([line('A', 'B', null, { resistancePu: 0.04 })], { B: 100 }, [offer('A', 500, -20)]);
    const flowMw = (1 - Math.sqrt(1 - 200 * 0.0004)) / 0.0004;
    const result = clear(kase, { losses: true });
    expect(result.lossesMw).toBeCloseTo(0.0004 * flowMw ** 2, 3);
    expect(lbmps(result)).toEqual(near([-20, (-20 * (1 + 0.0004 * flowMw)) / (1 - 0.0004 * flowMw)]));
  });
});

describe('costs', () => {
  const curved = (...polynomial) => offer('A', 500, 0, { cost: { polynomial } });

  it('are exact when quadratic', () => {
    // 10 + 0.1·a = 12 + 0.04·b, with a + b = 300.
    const result = clear(network([], { A: 300 }, [curved(7, 10, 0.05), curved(0, 12, 0.02)]));
    expect(result.outputsMw).toEqual(near([100, 200], 2));
    expect([result.cost, ...lbmps(result)]).toEqual(near([4707, 20]));
  });

  it('are exact when cubic', () => {
    expect(lbmps(clear(network([], { A: 123 }, [curved(0, 0, 0, 0.001)])))).toEqual(near([0.003 * 123 ** 2]));
  });

  it('run on past the last point of a piecewise curve', () => {
    const cost = piecewiseCost(
      [
        [0, 0],
        [50, 500],
        [100, 1500],
      ].map(([mw, dollars]) => ({ mw, cost: dollars })),
    );
    const result = clear(network([], { A: 120 }, [offer('A', 200, 0, { cost })]));
    expect([result.cost, ...lbmps(result)]).toEqual([1900, 20]);
  });

  it('let a dispatchable load set the price', () => {
    const result = clear(network([], { A: 70 }, [offer('A', 100, 10), offer('A', 0, 45, { minMw: -80 })]));
    expect([...result.outputsMw, result.cost, ...lbmps(result)]).toEqual(near([100, -30, 1000 - 30 * 45, 45]));
  });
});

describe('on random networks', () => {
  const runs = { seed: 4, numRuns: 40 };
  const security = fc.constantFrom('none', 'all');
  const feasible = (result) => result.constraints.every(({ violationMw }) => violationMw === 0);

  /** What a little less and a little more load at a bus cost, for each MW. */
  function marginalCosts(kase, cost, bus, options, stepMw) {
    const costWith = (mw) => {
      const buses = kase.buses.with(bus, { ...kase.buses[bus], loadMw: kase.buses[bus].loadMw + mw });
      return clear({ ...kase, buses }, options).cost;
    };
    return [(cost - costWith(-stepMw)) / stepMw, (costWith(stepMw) - cost) / stepMw];
  }

  it('each LBMP lies between the costs of a little less and a little more load there', () => {
    let congested = 0;
    const holds = (kase, security) => {
      const result = clear(kase, { security });
      fc.pre(feasible(result));
      if (result.constraints.length > 0) congested++;
      for (const [bus, { lbmp }] of result.prices.entries()) {
        const [less, more] = marginalCosts(kase, result.cost, bus, { security }, 0.1);
        expect(lbmp).toBeGreaterThan(less - 0.001);
        expect(lbmp).toBeLessThan(more + 0.001);
      }
    };
    fc.assert(fc.property(randomNetwork, security, holds), runs);
    expect(congested).toBeGreaterThan(runs.numRuns / 2);
  });

  it('so does each LBMP with losses, where no limit binds', () => {
    const holds = (limited) => {
      const kase = { ...limited, branches: limited.branches.map((branch) => ({ ...branch, normalMw: null })) };
      const { cost, prices } = clear(kase, { losses: true });
      for (const [bus, { lbmp }] of prices.entries()) {
        const [less, more] = marginalCosts(kase, cost, bus, { losses: true }, 1);
        expect(lbmp).toBeGreaterThan(less - 0.01);
        expect(lbmp).toBeLessThan(more + 0.01);
      }
    };
    fc.assert(fc.property(randomNetwork, holds), { ...runs, numRuns: 15 });
  });

  it('moving the reference bus changes no lossless LBMP', () => {
    const holds = (kase, security, pick) => {
      const moved = 1 + (pick % (kase.buses.length - 1));
      const [before, after] = [0, moved].map((bus) =>
        clear({ ...kase, referenceBus: kase.buses[bus].id }, { security }),
      );
      expect(lbmps(after)).toEqual(near(lbmps(before)));
      expect(after.prices[moved].congestion).toBe(0);
    };
    fc.assert(fc.property(randomNetwork, security, fc.nat(), holds), runs);
  });

  it('losses settle, and generation covers load and losses', () => {
    const holds = (kase, security) => {
      const { outputsMw, flowsMw, lossesMw } = clear(kase, { losses: true, security });
      const total = (values) => values.reduce((a, b) => a + b, 0);
      expect(lossesMw).toBeCloseTo(total(flowsMw.map((mw, k) => (kase.branches[k].resistancePu * mw ** 2) / 100)), 3);
      expect(total(outputsMw)).toBeCloseTo(total(kase.buses.map(({ loadMw }) => loadMw)) + lossesMw, 3);
    };
    fc.assert(fc.property(randomNetwork, security, holds), { ...runs, numRuns: 150 });
  });
});
