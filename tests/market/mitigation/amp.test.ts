import { describe, expect, it } from 'vitest';
import { settingsSchema } from '../../../market/case/settings.js';
import { conductFailure } from '../../../market/mitigation/conduct.js';
import { aCase, at, derate, lbmps, line, mustRun, unit } from '../../support/cases.js';
import { runDay } from '../../support/direct-run.js';

const steps = (price) => [{ upToMw: 100, price }];
// 2% × $50 × 8,760 ÷ 876 hours is $10.
const pocket = { id: 'City', buses: ['J'], facilities: ['A-J'], averagePrice: 50, constrainedHoursPerYear: 876 };

describe('the conduct test', () => {
  const limits = settingsSchema.parse({}).mitigation;
  const startUp = (cost) => [{ offlineHours: 0, cost }];
  const component = {
    energy: (price) => ({ steps: steps(price) }),
    'minimum generation': (price) => ({ minGenCostPerHour: 10 * price }),
    'start-up': (cost) => ({ startUp: startUp(cost) }),
    regulation: (price) => ({ regulationPrice: price }),
    'spinning reserve': (price) => ({ spinningPrice: price }),
  };

  it.each([
    ['energy', 20, 80, []],
    ['energy', 50, 150, []],
    ['energy', 2, 24.99, []],
    ['energy', 50, 60, [pocket]],
    ['minimum generation', 50, 150, []],
    ['start-up', 1000, 3000, []],
    ['start-up', 1000, 1500, [pocket]],
    ['regulation', 10, 40, []],
    ['regulation', 30, 80, []],
    ['spinning reserve', 1, 4.99, []],
  ])('passes %s with a reference of %d up to %d', (name, level, most, pockets) => {
    const generator = unit('G', [[100, 0]], { minGenMw: 10, reference: component[name](level) });
    const test = (price) =>
      conductFailure(generator, { ...generator.offer, ...component[name](price) }, pockets, limits);
    expect(test(most)).toBeUndefined();
    expect(test(most + 0.02)).toMatchObject({ components: [name], offer: component[name](level) });
  });
});

const upstate = mustRun('Upstate', [[500, 20]]);
const city = mustRun('City', [[100, 400]], { bus: 'J', reference: { steps: steps(40) } });
const parts = { generators: [upstate, city], branches: [line('A', 'J', 200)], load: { J: 150 }, loadPockets: [pocket] };

describe('day-ahead mitigation', () => {
  const market = async (more) => (await runDay(aCase({ ...parts, ...more }), { hours: 0 })).dayAhead;
  const passesOf = ({ passes }) =>
    passes.filter(({ pass }) => pass < '2').map(({ pass, reusedFrom }) => reusedFrom ?? pass);
  const peak = { J: { '0:00': 150, '1:00': 250, '2:00': 150 } };

  it('is not armed without congestion or a high price', async () => {
    expect(passesOf(await market({}))).toEqual(['1A']);
  });

  it('takes the reference level in the hours with impact, and says why', async () => {
    const dayAhead = await market({ load: peak });
    expect(passesOf(dayAhead)).toEqual(['1A', '1B', '1B']);
    expect(lbmps(dayAhead.hours[1])).toEqual([20, 40]);
    expect(dayAhead.mitigation).toMatchObject([
      {
        generator: 'City',
        start: at('1:00'),
        reason: expect.stringMatching(/congestion into City.*\$400.00 as bid against \$40.00/),
      },
    ]);
  });

  it('solves step 1C when only some of the failing hours have impact', async () => {
    // At 2:00 a rival at $45 is enough, so mitigation would take only $5 off.
    const generators = [upstate, city, mustRun('Rival', [[30, 45]], { bus: 'J' })];
    const dayAhead = await market({ generators, load: { J: { '0:00': 150, '1:00': 250, '2:00': 220, '3:00': 150 } } });
    expect(passesOf(dayAhead)).toEqual(['1A', '1B', '1C']);
    expect(dayAhead.hours.slice(1, 3).map(lbmps)).toEqual([
      [20, 40],
      [20, 45],
    ]);
  });

  it.each([
    [149, 149],
    [151, 40],
  ])('outside a pocket turns a price of $%d into $%d', async (bid, price) => {
    const generators = [upstate, { ...city, offer: { ...city.offer, steps: steps(bid) } }];
    expect(lbmps((await market({ generators, load: peak, loadPockets: [] })).hours[1])).toEqual([20, price]);
  });

  it('is not armed by congestion out of the pocket', async () => {
    const generators = [
      mustRun('Upstate', [[500, 90]]),
      mustRun('City', [[300, 60]], { bus: 'J', reference: { steps: steps(40) } }),
    ];
    const dayAhead = await market({ generators, load: { A: 300 } });
    expect([passesOf(dayAhead), lbmps(dayAhead.hours[0])]).toEqual([['1A'], [90, 60]]);
  });
});

describe('RT-AMP', () => {
  // The line is derated at 1:00. The RTC that begins then posts at 1:15, and the next at 1:30.
  const events = [derate('branch', 'A-J', 100, '1:00', '1:50')];
  const run = (more) => runDay(aCase({ ...parts, events, ...more }), { hours: 3 });
  const cityPrices = (day, ...clocks) => clocks.map((clock) => lbmps(day.at(at(clock)))[1]);

  it('mitigates a city unit at ten times its reference exactly one RTC later, to the end of the hour', async () => {
    const day = await run({});
    expect(cityPrices(day, '0:55', '1:05', '1:15', '1:25', '1:30', '1:45')).toEqual([20, 400, 400, 400, 40, 40]);
    expect(day.rtcs.find(({ mitigation }) => mitigation.length > 0).postsAt).toBe(at('1:30'));
    expect(['1:25', '1:30', '1:55', '2:00'].map((clock) => day.at(at(clock)).mitigation.length)).toEqual([0, 1, 1, 0]);
  });

  it('leaves the same bid alone when it has no impact', async () => {
    const day = await run({ generators: [upstate, city, mustRun('Rival', [[100, 45]], { bus: 'J' })] });
    expect(cityPrices(day, '1:45')).toEqual([45]);
    expect(day.intervals.flatMap(({ mitigation }) => mitigation)).toEqual([]);
    expect(day.rtcs[5].rtAmp.bids).not.toEqual([]);
  });

  it('has no second solve when no bid can fail conduct', async () => {
    const day = await run({ generators: [upstate, { ...city, reference: { steps: steps(395) } }] });
    expect(day.rtcs.filter(({ rtAmp }) => rtAmp)).toEqual([]);
  });

  it('does not exist in 2001', async () => {
    expect(cityPrices(await run({ settings: { tariff: '2001' } }), '1:45')).toEqual([400]);
  });
});
