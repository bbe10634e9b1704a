import { describe, expect, test } from 'vitest';
import { auditedDay, TARIFFS } from '../../support/audited.js';
import { aCase, at, during, lbmps, line, mustRun, outputs, requirement, series } from '../../support/cases.js';

const battery = (mw, reservoir, fields = {}, price = 0) =>
  mustRun('Battery', [[mw, price]], {
    kind: 'storage',
    reservoir: { finalMwh: reservoir.initialMwh, chargeMw: mw, roundTripEfficiency: 0.8, ...reservoir },
    ...fields,
  });
const full = battery(50, { capacityMwh: 10, initialMwh: 10 });
const nuclear = (fields = {}) => mustRun('Nuclear', [[103, 5]], { minGenMw: 102, minGenCostPerHour: 510, ...fields });
const settings = { dayAhead: { lookAheadHours: 4 } };
const scheduledMw = ({ dayAhead }, i) => dayAhead.hours.map(({ units }) => units[i].outputMw);

describe('storage goes one way at a time', () => {
  test.each(TARIFFS)('so a full battery absorbs no surplus (%s)', async (tariff) => {
    const day = await auditedDay(
      aCase({ settings: { ...settings, tariff }, generators: [nuclear(), full], load: { A: 100 } }),
    );
    expect(scheduledMw(day, 1)).toEqual(Array(24).fill(0));
    for (const interval of day.intervals)
      expect([outputs(interval), interval.overgenerationMw, lbmps(interval)]).toEqual([[102, 0], 2, [-1000]]);
  });

  test('nor a surplus that is more than it could waste', async () => {
    const day = await auditedDay(aCase({ settings, generators: [nuclear(), full], load: { A: 70 } }));
    expect(day.intervals.map(({ overgenerationMw }) => overgenerationMw)).toEqual(Array(12).fill(32));
  });

  test('so no unit is committed on the strength of that', async () => {
    const generators = [nuclear({ mode: 'iso-committed-flexible' }), full, mustRun('Gas', [[200, 6]])];
    const { dayAhead } = await auditedDay(aCase({ settings, generators, load: { A: 80 } }), 0);
    expect(dayAhead.hours.some(({ units }) => units[0].committed)).toBe(false);
    expect(dayAhead.cost).toBeCloseTo(24 * 80 * 6, 1);
  });

  test('but makes room in one hour of negative prices to fill it in the next', async () => {
    const wind = mustRun('Wind', [[200, -20]], { kind: 'wind' });
    const generators = [wind, battery(50, { capacityMwh: 100, initialMwh: 100 }, {}, 1), mustRun('Gas', [[200, 0.5]])];
    const forecast = series('upper-limit', 'Wind', { '0:00': 200, '2:00': 0 });
    const day = await auditedDay(aCase({ settings, generators, load: { A: 100 }, series: [forecast] }), 2);
    expect(scheduledMw(day, 1).slice(0, 3)).toEqual([40, -50, 0]);
    expect(day.dayAhead.hours.slice(0, 2).map(lbmps)).toEqual([[-20], [-20]]);
  });

  test('even for the little less load that prices a corner', async () => {
    const generators = [
      mustRun('Fixed', [[100, 5]], { mode: 'self-committed-fixed' }),
      battery(50, { capacityMwh: 10, initialMwh: 10 }, {}, -5),
      mustRun('Gas', [[200, 30]]),
    ];
    const day = await auditedDay(aCase({ settings, generators, load: { A: 150 } }));
    expect(day.intervals.map(lbmps)).toEqual(Array(12).fill([30]));
  });
});

describe('regulation from a battery', () => {
  test.each([
    [400, 0],
    [370, 30],
    [200, 100],
    [20, 20],
  ])('with %i of 400 MWh stored is %i MW', async (initialMwh, regulationMw) => {
    const generators = [
      mustRun('Gas', [[1000, 30]], { regulationPrice: 10 }),
      battery(100, { capacityMwh: 400, initialMwh, roundTripEfficiency: 0.05 }, { regulationPrice: 9.9 }, 500),
    ];
    const requirements = [requirement('Regulation', 'regulation', 150, 400)];
    const day = await auditedDay(aCase({ settings, generators, requirements, load: { A: 500 } }));
    expect([day.dayAhead.hours[0], day.at(at('0:30'))].map(({ units }) => units[1].regulationMw)).toEqual([
      regulationMw,
      regulationMw,
    ]);
  });
});

describe('real time keeps to the day-ahead schedule at equal cost', () => {
  const dearer = (price, from, to) => ({
    generator: 'Gas',
    market: 'day-ahead',
    ...during(from, to),
    offer: mustRun('Gas', [[400, price]]).offer,
  });

  test.each([
    ['2001', false],
    ['2013', false],
    ['2003', true],
    ['2018', true],
  ])('and leaves no water behind (%s, losses %s)', async (tariff, losses) => {
    const hydro = mustRun('Hydro', [[50, 1]], {
      reservoir: { capacityMwh: 100, initialMwh: 50, finalMwh: 0, chargeMw: 0, roundTripEfficiency: 1 },
    });
    const day = await auditedDay(
      aCase({
        settings: { ...settings, tariff, network: { losses } },
        branches: [line('A', 'B', null, { resistancePu: 0.001 })],
        generators: [hydro, mustRun('Gas', [[400, 70]])],
        offers: [dearer(71, '1:00', '2:00')],
        load: { A: 100, B: 60 },
      }),
      3,
    );
    const madeMw = day.intervals.map(({ units }) => units[0].actualMw);
    expect(madeMw).toEqual([0, 50, 0].flatMap((mw) => Array(12).fill(mw)));
  });

  test('and fills a battery that just fits the surplus, with none left over', async () => {
    const generators = [
      mustRun('Fixed', [[100, 5]], { mode: 'self-committed-fixed' }),
      battery(30, { capacityMwh: 40, initialMwh: 0, roundTripEfficiency: 1 }),
      mustRun('Gas', [[200, 70]]),
    ];
    const day = await auditedDay(aCase({ settings, generators, load: { A: { '0:00': 80, '2:00': 150 } } }), 2);
    expect(day.intervals.map((interval) => [outputs(interval)[1], interval.overgenerationMw])).toEqual(
      Array(24).fill([-20, 0]),
    );
    expect(Math.min(...day.intervals.flatMap(lbmps))).toBeGreaterThanOrEqual(0);
  });
});

test('a self-schedule gives way when the reservoir runs dry', async () => {
  const hydro = mustRun('Hydro', [[50, 1]], {
    reservoir: { capacityMwh: 100, initialMwh: 30, finalMwh: 0, chargeMw: 0, roundTripEfficiency: 1 },
  });
  const kase = aCase({
    settings,
    generators: [hydro, mustRun('Gas', [[400, 70]])],
    load: { A: 100 },
    series: [series('self-schedule', 'Hydro', 20)],
  });
  const day = await auditedDay(kase, 2);
  expect(scheduledMw(day, 0).slice(0, 3)).toEqual([20, 10, 0]);
  expect(['1:25', '1:30'].map((clock) => outputs(day.at(at(clock)))[0])).toEqual([20, 0]);
});
