import { describe, expect, test } from 'vitest';
import { auditedDay, TARIFFS } from '../../support/audited.js';
import { aCase, at, block, during, lbmps, line, mustRun, outputs, series, unit } from '../../support/cases.js';
import { expectToAddUp, explained, said } from '../../support/explained.js';

const capped = (mw, price, load = 'Mill') => ({
  id: 'Bid',
  customer: 'Mill Co',
  kind: 'price-capped-load',
  zone: 'A',
  load,
  mw,
  price,
  ...during('0:00', '48:00'),
});

/** One zone of two buses, with $20 energy at A and $90 at B, and a mill at one of them. */
function oneZone({ millBus, townBus, townMw, limitMw, bids, settings }) {
  const kase = aCase({
    settings: { dayAhead: { lookAheadHours: 4 }, ...settings, network: { marginMw: 0, ...settings?.network } },
    branches: [line('A', 'B', limitMw, { resistancePu: 0.01 })],
    generators: [mustRun('Hydro', [[500, 20]]), mustRun('Turbine', [[500, 90]], { bus: 'B' })],
    load: {},
    zones: [{ id: 'A' }],
    buses: ['A', 'B'].map((id) => ({ id, zone: 'A', loadShare: +(id === townBus), shuntMw: 0 })),
    loads: [
      { id: 'Town', customer: 'Utility', zone: 'A' },
      { id: 'Mill', customer: 'Mill Co', zone: 'A', bus: millBus },
    ],
    series: [series('load', 'Town', townMw), series('load', 'Mill', 50)],
    bids,
  });
  return kase;
}

async function cleared(parts) {
  const [{ bids, prices }] = (await auditedDay(oneZone(parts), 0)).dayAhead.hours;
  return [bids[0].clearedMw, prices.zones[0].lbmp].map((figure) => +figure.toFixed(2));
}

describe('a price-capped bid clears against the zonal price that it pays', () => {
  const cheapBus = { millBus: 'A', townBus: 'B', townMw: 300, limitMw: 100 };

  test.each(TARIFFS)('so not at a cheap bus of a dear zone (%s)', async (tariff) => {
    expect(
      await cleared({
        ...cheapBus,
        bids: [capped(50, 30)],
        settings: { tariff, network: { losses: tariff === '2018' } },
      }),
    ).toEqual([0, 90]);
  });

  test.each([
    ['2013', (300 * 90 + 50 * 20) / 350],
    ['2003', 90],
  ])('and counts in weights that follow load (%s)', async (tariff, lbmp) => {
    expect(await cleared({ ...cheapBus, bids: [capped(50, 100)], settings: { tariff } })).toEqual([50, lbmp]);
  });

  const dearBus = { millBus: 'B', townBus: 'A', townMw: 100 };

  test.each([
    // The zone's price is (100 × 20 + MW × 90) ÷ (100 + MW).
    [50, 50, 43.33],
    [34, 25, 34],
    // The line fills at 10 MW, and the bid itself then sets the price.
    [22, 10, 22],
    [15, 0, 20],
  ])('at a dear bus, with a cap of $%d: %d MW at $%d', async (cap, mw, lbmp) => {
    expect(await cleared({ ...dearBus, limitMw: 10, bids: [capped(50, cap)] })).toEqual([mw, lbmp]);
  });

  test('and its price is explained by those weights', async () => {
    const { dayAhead } = await explained(oneZone({ ...cheapBus, bids: [capped(50, 100)] }), { hours: 0 });
    expectToAddUp(await dayAhead('0:00', { location: 'A' }), 80);
  });

  test.each(TARIFFS)('even where a block sets that price and pass 6 does not (%s)', async (tariff) => {
    const generators = [mustRun('Steam', [[100, 20]]), block('Block', 40, 90)];
    const kase = aCase({ settings: { tariff }, generators, load: { A: 130 }, bids: [capped(20, 30, 'Load A')] });
    const [hour] = (await auditedDay(kase, 0)).dayAhead.hours;
    expect([hour.bids[0].clearedMw, lbmps(hour)]).toEqual([0, [90]]);
  });
});

describe('wind that offers less than its forecast', () => {
  const windy = (tariff, others) =>
    aCase({
      settings: { tariff },
      generators: [unit('Wind', [[20, 0]], { kind: 'wind', normalUpperMw: 100 }), ...others],
      load: { A: 100 },
      series: [series('upper-limit', 'Wind', { '0:00': 80, '5:00': 10 })],
    });
  const gas = mustRun('Gas', [[200, 50]]);

  test.each(TARIFFS)('is scheduled up to the lower of the two, and runs to its forecast (%s)', async (tariff) => {
    const day = await auditedDay(windy(tariff, [gas]));
    const periods = [
      day.dayAhead.hours[0],
      day.dayAhead.hours[5],
      day.passes['2'].solved.clearings[0],
      day.at(at('0:30')),
    ];
    expect(periods.map((period) => outputs(period)[0])).toEqual([20, 10, 80, 80]);
  });

  test.each(['2003', '2013'])('is explained by its offer (%s)', async (tariff) => {
    const { dayAhead } = await explained(windy(tariff, [gas]), { hours: 0 });
    expect(said(await dayAhead('0:00', { unit: 'Wind' }))).toContain('60 MW of its forecast of 80 MW were not offered');
  });
});

describe('ISO-Committed Fixed in real time (1.9)', () => {
  test.each([
    ['follows RTC when approved', false, [], 90],
    ['keeps its day-ahead schedule when not', true, [], 60],
    ['or its own, if it gives one', true, [series('self-schedule', 'Fixed', 45, 'real-time')], 45],
  ])('%s', async (_, unapproved, own, mw) => {
    const fixed = unit('Fixed', [[100, 20]], { mode: 'iso-committed-fixed', minGenMw: 10, minGenCostPerHour: 200 });
    const generators = [{ ...fixed, offer: { ...fixed.offer, unapproved } }, mustRun('Gas', [[200, 50]])];
    const day = await auditedDay(aCase({ generators, load: { A: 60 }, realTimeLoad: { A: 90 }, series: own }));
    expect([outputs(day.dayAhead.hours[0])[0], outputs(day.at(at('0:45')))[0]]).toEqual([60, mw]);
    expect(day.at(at('0:45')).offers.Fixed?.mode).toBe(unapproved ? 'self-committed-fixed' : undefined);
  });
});
