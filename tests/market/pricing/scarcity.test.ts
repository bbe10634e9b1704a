import { describe, expect, it } from 'vitest';
import { EDITIONS } from '../../../market/editions.js';
import { priceSetTo } from '../../../market/pricing/lbmp.js';
import { scarcityOf, scarcityPrices } from '../../../market/pricing/scarcity.js';
import { aCase, at, block, during, lbmps, line, mustRun, requirement } from '../../support/cases.js';
import { runDay } from '../../support/direct-run.js';

const scr = (mw, price, load = 'Load J', program = 'scr') => ({
  id: `${program} ${price}`,
  customer: 'Aggregator',
  program,
  load,
  mw,
  price,
});
const requirements = [
  requirement('State', 'thirty-minute', 1800, 25),
  requirement('East', 'ten-minute', 1000, 25, ['F', 'J']),
];

describe('the scarcity rules', () => {
  const { system } = aCase({
    generators: [mustRun('West', [[9, 9]]), mustRun('East', [[9, 9]], { bus: 'F' })],
    branches: [line('A', 'B'), line('A', 'F'), line('A', 'J')],
    load: { A: 1, J: 1 },
    demandResponse: [scr(100, 480), scr(250, 300), scr(200, 450), scr(900, 100, 'Load J', 'edrp')],
  });
  const test = (availableReservesMw, called) =>
    scarcityOf({ system, requirements, availableReservesMw, called, shortfallPrice: 500 });

  /** Buses and zones A, B, F and J. */
  function repriced(scarcity, factors, dispatchLbmps) {
    const [energy] = dispatchLbmps;
    const list = dispatchLbmps.map((lbmp, k) => priceSetTo(lbmp, energy, energy * (factors[k] - 1), 'RTD'));
    const clearing = {
      prices: { buses: list, zones: list, proxies: [] },
      deliveryFactors: { buses: factors, zones: factors, proxies: [] },
    };
    return scarcityPrices(system, EDITIONS[2013], clearing, scarcity).buses;
  }
  const near = (price) => expect.closeTo(price, 2);

  it.each([
    ['nothing called', [0, 0], [], undefined],
    ['enough without the reduction', [800, 1300], [scr(300, 0)], undefined],
    ['the state short', [400, 1300], [scr(300, 0)], 'A'],
    ['both short', [400, 900], [scr(300, 0)], 'A'],
    ['the East alone short', [2000, 1299], [scr(300, 0)], 'B'],
    ['the East short with only the West called', [2000, 500], [scr(300, 0, 'Load A')], undefined],
  ])('with %s', (_, availableMw, called, rule) => {
    expect(test(availableMw, called)?.rule).toBe(rule);
  });

  it('A prices the city at the offer that meets the need, and lowers no price', () => {
    const scarcity = test([700, 1000], [scr(300, 0)]);
    expect(scarcity).toMatchObject({ rule: 'A', neededMw: 400, offerPrice: 450 });
    expect(repriced(scarcity, [1, 0.95, 1.1, 1.08], [80, 76, 600, 90])).toMatchObject([
      { lbmp: near(416.667), congestion: 0, rule: '2013 17.1.2.2' },
      { lbmp: near(395.833), congestion: 0 },
      { lbmp: 600, losses: near(41.667), congestion: near(141.667) },
      { lbmp: 450, congestion: 0 },
    ]);
  });

  it('A keeps a higher reference price, and takes losses on that', () => {
    const [reference, west] = repriced({ rule: 'A', offerPrice: 450 }, [1, 0.95, 1.1, 1.08], [700, 100, 770, 756]);
    expect([reference, west]).toMatchObject([{ lbmp: 700 }, { lbmp: near(395.833), energy: 700, losses: -35 }]);
  });

  it('B adds congestion in the East alone, at $500 when offers fall short', () => {
    const scarcity = test([3000, 700], [scr(300, 0)]);
    expect(scarcity).toMatchObject({ rule: 'B', neededMw: 600, offerPrice: 500 });
    expect(repriced(scarcity, [1, 0.95, 1.04, 1.08], [80, 76, 90, 95])).toMatchObject([
      { lbmp: 80, rule: 'RTD' },
      { lbmp: 76, rule: 'RTD' },
      { lbmp: 496.8, congestion: 413.6, rule: '2013 17.1.2.3' },
      { lbmp: 500, congestion: 413.6 },
    ]);
    expect(repriced(scarcity, [1, 0.95, 1.04, 1.08], [80, 76, 600, 95])[2]).toMatchObject({
      lbmp: 600,
      losses: 3.2,
      congestion: 516.8,
    });
  });
});

describe('a call for demand response', () => {
  const parts = {
    generators: [
      mustRun('Steam', [[1000, 30]], { responseMwPerMinute: 50 }),
      block('Turbine', 40, 90, { initial: { on: false, hours: 9 } }),
    ],
    branches: [line('A', 'J')],
    load: { J: 900 },
    demandResponse: [scr(30, 300), scr(50, 450), scr(20, 500, 'Load J', 'edrp')],
    requirements: [requirement('State', 'thirty-minute', 180, 25)],
    events: [{ kind: 'demand-response-call', zones: ['J'], ...during('0:20', '0:40') }],
  };

  it.each([
    ['2001', 30],
    ['2003', 450],
    ['2013', 450],
    ['2018', 450],
  ])('lowers load, and under %s gives $%d', async (tariff, price) => {
    // Available Reserves are Steam's 200 MW and the turbine's 40, so 180 − (240 − 100) are needed.
    const day = await runDay(aCase({ ...parts, settings: { tariff } }), { hours: 1 });
    const seen = ['0:15', '0:20', '0:40'].map((clock) => day.at(at(clock)));
    expect(seen.map((interval) => [interval.loadsMw[0], lbmps(interval)[1]])).toEqual([
      [900, 30],
      [800, price],
      [900, 30],
    ]);
    expect(seen[1].scarcity?.neededMw).toBe(tariff === '2001' ? undefined : 40);
  });
});
