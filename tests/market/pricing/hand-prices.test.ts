import { describe, expect, it } from 'vitest';
import { aCase, at, block, lbmps, line, mustRun, outputs, requirement } from '../../support/cases.js';
import { runDay } from '../../support/direct-run.js';

async function bothMarkets(parts) {
  const day = await runDay(aCase(parts), { hours: 1 });
  return [day.dayAhead.hours[0], day.at(at('0:30'))];
}

describe('prices worked by hand', () => {
  const generators = [mustRun('West', [[300, 20]]), mustRun('City', [[300, 50]], { bus: 'B' })];

  it('splits two buses when the line is full', async () => {
    for (const result of await bothMarkets({ generators, branches: [line('A', 'B', 100)], load: { B: 150 } })) {
      expect(outputs(result)).toEqual([100, 50]);
      expect(result.prices.buses[1]).toMatchObject({ lbmp: 50, energy: 20, losses: 0, congestion: 30 });
      expect(result.constraints).toMatchObject([{ facility: 'A-B', flowMw: 100, shadowPrice: 30 }]);
    }
  });

  it('prices a loaded bus of a triangle above both offers', async () => {
    // A–C carries 2/3 of West and 1/3 of City, so 2w + c = 240 with w + c = 150. A MW more at C is 2 of City less 1 of West.
    const branches = [line('A', 'B'), line('B', 'C'), line('A', 'C', 80)];
    for (const result of await bothMarkets({ generators, branches, load: { C: 150 } })) {
      expect(outputs(result)).toEqual([90, 60]);
      expect(lbmps(result)).toEqual([20, 50, 80]);
      expect(result.constraints[0].shadowPrice).toBe(90);
    }
  });

  it('caps a shadow price at the $4,000 shortage cost', async () => {
    for (const result of await bothMarkets({ generators, branches: [line('A', 'B', 100)], load: { B: 410 } })) {
      expect(lbmps(result)).toEqual([20, 4020]);
      expect(result.constraints[0].violationMw).toBe(10);
    }
  });

  it.each([
    [383, 350],
    [390, 1175],
    [405, 4000],
  ])('in 2018 prices %d MW behind a 20 MW margin at $%d over the source', async (loadMw, shadowPrice) => {
    const parts = { generators, branches: [line('A', 'B', 100)], load: { B: loadMw }, settings: { tariff: '2018' } };
    for (const result of await bothMarkets(parts)) expect(lbmps(result)).toEqual([20, 20 + shadowPrice]);
  });

  it('secures a pair of lines against the loss of either', async () => {
    const branches = ['1', '2'].map((id) => line('A', 'B', 100, { id, emergencyMw: 120 }));
    const settings = { network: { security: 'all' } };
    for (const result of await bothMarkets({ generators, branches, load: { B: 150 }, settings })) {
      expect(outputs(result)).toEqual([120, 30]);
      expect(lbmps(result)).toEqual([20, 50]);
    }
  });

  it('charges marginal losses by the delivery factor', async () => {
    // Losses are 0.0002 f² and half are drawn at each end, so f = 100 + 0.0001 f². A MW more at B takes (1 + k)/(1 − k).
    const flowMw = (1 - Math.sqrt(1 - 0.04)) / 0.0002;
    const k = 0.0002 * flowMw;
    const branches = [line('A', 'B', null, { resistancePu: 0.02 })];
    const settings = { network: { losses: true } };
    for (const result of await bothMarkets({ generators, branches, load: { B: 100 }, settings })) {
      expect(result.lossesMw).toBeCloseTo(0.0002 * flowMw ** 2, 2);
      expect(result.prices.buses[1].losses).toBeCloseTo(20 * ((1 + k) / (1 - k) - 1), 2);
      expect(result.prices.buses[1].congestion).toBe(0);
    }
  });

  it('pays spinning reserve its lost opportunity', async () => {
    // Only Cheap can hold reserve, so each MW of it moves a MW of energy from $20 to $50, on top of its $2 offer.
    const units = [mustRun('Cheap', [[100, 20]], { spinningPrice: 2 }), mustRun('Dear', [[100, 50]])];
    const requirements = [requirement('Spin', 'spinning', 30, 775)];
    for (const result of await bothMarkets({ generators: units, requirements, load: { A: 120 } })) {
      expect(outputs(result)).toEqual([70, 50]);
      expect(result.prices.ancillary[0]).toMatchObject({ spinning: 32, thirtyMinute: 0 });
    }
  });

  it('adds up the shadow prices of nested requirements that fall short', async () => {
    const units = [mustRun('Steam', [[200, 20]], { spinningPrice: 0, responseMwPerMinute: 1 })];
    const requirements = [requirement('Spin', 'spinning', 30, 500), requirement('Thirty', 'thirty-minute', 60, 25)];
    for (const result of await bothMarkets({ generators: units, requirements, load: { A: 100 } })) {
      expect(result.units[0].spinningMw).toBe(10);
      expect(result.prices.ancillary[0]).toMatchObject({ spinning: 525, nonSynchronized: 25, thirtyMinute: 25 });
    }
  });

  it('gives a flat case the same $/MWh at 5, 15 and 60 minutes', async () => {
    const units = [
      mustRun(
        'Steam',
        [
          [100, 20],
          [200, 37],
        ],
        { regulationPrice: 6 },
      ),
    ];
    const requirements = [requirement('Regulation', 'regulation', 10, 400)];
    const day = await runDay(aCase({ generators: units, requirements, load: { A: 150 } }), { hours: 1 });
    for (const { prices } of [day.at(at('0:20')), day.rtcs[1].points[0], day.dayAhead.hours[0]]) {
      expect([prices.zones[0].lbmp, prices.ancillary[0].regulation]).toEqual([37, 6]);
    }
  });
});

describe('a Fixed Block Unit held on', () => {
  const heldOn = { minRunHours: 24, initial: { on: true, hours: 1 } };
  const generators = [
    mustRun('Steam', [
      [160, 30],
      [200, 50],
    ]),
    block('Block', 40, 90, heldOn),
  ];

  it.each([
    ['2013', 220, [180, 40], 90],
    ['2018', 220, [180, 40], 90],
    ['2001', 190, [150, 40], 30],
    ['2003', 190, [150, 40], 30],
    ['2013', 190, [150, 40], 30],
    ['2018', 190, [150, 40], 50],
  ])('under %s at %d MW has base points %j and a price of $%d', async (tariff, loadMw, basePoints, price) => {
    const [, interval] = await bothMarkets({ generators, load: { A: loadMw }, settings: { tariff } });
    expect(outputs(interval)).toEqual(basePoints);
    expect(lbmps(interval)).toEqual([price]);
  });
});
