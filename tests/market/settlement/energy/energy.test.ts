import { describe, expect, test } from 'vitest';
import { at, camCall, during, mustRun } from '../../../support/cases.js';
import { aLoad, outsideTariff, PostedDay } from '../posted-day.js';

const steam = (fields = {}) => mustRun('G', [[200, 30]], fields);

/** Day-ahead 100 MW, base point 120, limit 200, and 135 metered from 10:00. */
function overgenerating(price, { until = '10:05', generator = steam(), unit = {}, ...options } = {}) {
  return new PostedDay({ generators: [generator], ...options })
    .ahead('10:00', '11:00', { units: { G: 100 } })
    .real('10:00', '11:00', { units: { G: 100 } })
    .real('10:00', until, { price, units: { G: { mw: 120, actualMw: 135, ...unit } } })
    .settle();
}
const above = (day) => day.paid('G Co', 'injection-above-schedule');

describe('a supplier above its schedule (4.5.6)', () => {
  test('is paid to its base point plus 3% of its limit', () => {
    const day = overgenerating(60);
    expect(above(day)).toBe(130);
    expect(day.lines.find(({ charge }) => charge === 'uncompensated-energy').quantities[10]).toBe(0.75);
    expect(day.part('unpriced-energy')).toBe(45);
  });

  test('pays for all of it at a negative price', () => expect(above(overgenerating(-20))).toBe(-58.33));

  test('is paid for all of it in a large reserve pick-up, and not in a small one', () => {
    const inPickUp = (mode) => overgenerating(60, { until: '10:10', calls: [camCall('10:00', mode).call] });
    expect(above(inPickUp('large-reserve-pickup'))).toBe(350);
    expect(above(inPickUp('small-reserve-pickup'))).toBe(260);
  });

  test('is paid for all of it in a maximum generation pick-up only in the affected area', () => {
    const calledIn = (zones) =>
      overgenerating(60, { calls: [camCall('10:00', 'maximum-generation-pickup', { zones }).call] });
    expect([['A'], [], ['J']].map((zones) => above(calledIn(zones)))).toEqual([175, 175, 130]);
  });

  test("is paid for all of it in a Transmission Owner's pick-up", () => {
    const events = [{ kind: 'owner-pick-up', target: 'A', ...during('10:00', '10:05') }];
    expect(above(overgenerating(60, { billing: { events } }))).toBe(175);
  });

  test('on wind is paid for all of it unless it is held down', () => {
    const wind = (upperLimitMw) => overgenerating(60, { generator: steam({ kind: 'wind' }), unit: { upperLimitMw } });
    expect([above(wind(120)), above(wind(150))]).toEqual([175, 130]);
  });

  test('while regulating is paid to its base point alone', () => {
    const day = overgenerating(60, { unit: { regulationMw: 10 } });
    expect([day.paid('G Co', 'regulating-energy'), above(day)]).toEqual([100, 0]);
  });

  test('is not paid in its start-up sequence', () => {
    const day = new PostedDay({ generators: [steam()] })
      .real('9:00', '10:00', { price: 40, units: { G: { mw: 30, treatment: 'starting', on: false } } })
      .settle();
    expect([above(day), day.part('unpriced-energy')]).toEqual([0, 1200]);
  });

  test('under an old contract is scheduled at its output, unless it offers reserves', () => {
    const billing = { generators: [{ id: 'G', scheduleClass: 'pre-1999-contract' }] };
    expect(above(overgenerating(60, { billing }))).toBe(175);
    expect(above(overgenerating(60, { billing, generator: steam({ spinningPrice: 0 }) }))).toBe(130);
  });

  test('of district steam is scheduled at its output up to 499 MW in all, in any edition', () => {
    const sizes = { First: 300, Second: 200, Third: 199 };
    const generators = Object.entries(sizes).map(([id, mw]) => mustRun(id, [[mw, 30]]));
    const billing = { generators: generators.map(({ id }) => ({ id, scheduleClass: 'district-steam' })) };
    const units = Object.fromEntries(generators.map(({ id }) => [id, { mw: 0, actualMw: 100 }]));
    const day = new PostedDay({ generators, billing, tariff: '2003' })
      .real('1:00', '2:00', { price: 10, units })
      .settle();
    expect(day.shares('injection-above-schedule')).toEqual({ 'First Co': 1000, 'Second Co': 60, 'Third Co': 1000 });
  });
});

describe('a supplier below its schedule', () => {
  const short = (unit, billing = {}) =>
    new PostedDay({ generators: [steam()], billing })
      .ahead('10:00', '11:00', { price: 30, units: { G: 100 } })
      .real('10:00', '11:00', { price: 50, units: { G: unit } })
      .settle();

  test('buys back to the lesser of its output and its base point plus tolerance (4.5.3.1)', () => {
    expect(short(80).paid('G Co', 'day-ahead-sale')).toBe(3000);
    expect(short(80).paid('G Co', 'injection-below-schedule')).toBe(-1000);
    expect(short({ mw: 60, actualMw: 80 }).paid('G Co', 'injection-below-schedule')).toBe(-1700);
  });

  test('buys back what lies above an approved capacity limit apart (4.5.3.3)', () => {
    const day = short(85, { events: [{ kind: 'capacity-limit', target: 'G', mw: 90, ...during('10:00', '11:00') }] });
    expect(day.paid('G Co', 'capacity-limited-balance')).toBe(-500);
    expect(day.paid('G Co', 'injection-below-schedule')).toBe(-250);
    // Only the 5 MW that the ISO moved it keep their margin of $20.
    expect(day.paid('G Co', 'margin-assurance')).toBe(100);
  });
});

test("limited storage settles its net energy at the hour's mean price, and larger storage by interval", () => {
  const settled = (capacityMwh) =>
    new PostedDay({ generators: [mustRun('G', [[20, 0]], { kind: 'storage', reservoir: { capacityMwh } })] })
      .real('1:00', '1:30', { price: 20, units: { G: -10 } })
      .real('1:30', '2:00', { price: 60, units: { G: 16 } })
      .settle();
  expect(settled(5).paid('G Co', 'limited-storage-energy')).toBe(120);
  expect(settled(5).part('hourly-averaging')).toBe(260);
  expect(['below', 'above'].map((side) => settled(80).paid('G Co', `injection-${side}-schedule`))).toEqual([-100, 480]);
  expect([5, 80].map((mwh) => settled(mwh).units[0])).toMatchObject([
    { injection: 8, negativeInjection: 0 },
    { injection: 8, negativeInjection: 5 },
  ]);
});

test('load balances interval by interval, by the second, and its losses are shown (4.5.1, 4.5.4.1, 16.2.2)', () => {
  const day = new PostedDay({ loads: [aLoad('City', 'J')], calls: [camCall('10:07:30', 'base-points-asap').call] })
    .ahead('10:00', '11:00', { price: 30, parts: { J: [2, 8] }, loads: { City: 100 } })
    .real('10:00', '11:00', { price: 40, loads: { City: 100 } })
    .real('10:05', '10:07:30', { price: 90, parts: { J: [6, 0] }, loads: { City: 112 } })
    .real('10:30', '11:00', { loads: { City: 90 } })
    .settle();
  expect(day.lines.find(({ charge }) => charge === 'day-ahead-purchase')).toMatchObject({
    lossCents: -20_000,
    congestionCents: -80_000,
  });
  expect(day.paid('City', 'day-ahead-purchase')).toBe(-4000);
  expect(day.paid('City', 'withdrawal-above-schedule')).toBe(-48);
  expect(day.paid('City', 'withdrawal-below-schedule')).toBe(200);
});

test('virtual positions close at the real-time price (4.5.2, 4.5.5)', () => {
  const bids = ['supply', 'load'].map((side) => ({
    bid: { id: side, customer: side, kind: `virtual-${side}`, zone: 'A' },
    clearedMw: 10,
  }));
  const day = new PostedDay()
    .ahead('10:00', '11:00', { price: 40, bids })
    .real('10:00', '10:15', { price: 100 })
    .real('10:15', '11:00', { price: 40 })
    .settle();
  expect(day.shares('day-ahead-virtual')).toEqual({ supply: 400, load: -400 });
  expect([day.paid('supply', 'virtual-supply-balance'), day.paid('load', 'virtual-load-balance')]).toEqual([-550, 550]);
});

describe('a load outside the Services Tariff (6.4.1)', () => {
  const taking = (scheduled, taken, price) =>
    new PostedDay({ billing: { customers: [outsideTariff('Town')] } })
      .ahead('10:00', '11:00', { loads: { Town: scheduled } })
      .real('10:00', '11:00', { price, loads: { Town: taken } })
      .settle();

  test('pays $100 for what it takes beyond a band of 2 MWh, and owes the band in kind', () => {
    const day = taking(100, 110, 50);
    expect([day.paid('Town', 'energy-imbalance'), day.paid('Town', 'withdrawal-above-schedule')]).toEqual([-800, 0]);
    expect(day.bandImbalances).toEqual([{ customer: 'Town', load: 'Town', at: at('10:00'), mwh: 2, rate: 100 }]);
  });

  test('pays 150% of a high price beyond a band of 1.5%', () =>
    expect(taking(1000, 1020, 200).paid('Town', 'energy-imbalance')).toBe(-1500));

  test('is not paid for what it leaves', () => {
    const day = taking(100, 90, 50);
    expect([day.paid('Town', 'energy-imbalance'), day.paid('Town', 'withdrawal-below-schedule')]).toEqual([0, 0]);
    expect(day.bandImbalances[0].mwh).toBe(-2);
  });
});

describe('a demand reduction 4 MW short of its 10 MW schedule (4.5.3.4)', () => {
  const reduced = (customer) =>
    new PostedDay({ generators: [mustRun('R', [[10, 0]], { kind: 'demand-side', reducesLoad: 'Town', customer })] })
      .ahead('10:00', '11:00', { price: 50, units: { R: 10 }, loads: { Town: 100 } })
      .real('10:00', '11:00', { price: 80, units: { R: 6 }, loads: { Town: 100 } })
      .settle();

  test("costs the load's own provider the higher price", () =>
    expect(reduced('Town').shares('demand-reduction-imbalance')).toEqual({ Town: -320 }));

  test('costs the LSE the day-ahead price, and another provider the rest', () => {
    const day = reduced('Provider');
    expect(day.shares('demand-reduction-imbalance')).toEqual({ Town: -200, Provider: -120 });
    expect([day.paid('Provider', 'demand-reduction'), day.paid('Town', 'day-ahead-purchase')]).toEqual([300, -4500]);
    expect(day.paid('Town', 'withdrawal-above-schedule')).toBe(0);
    expect(day.shares('demand-reduction-cost')).toEqual({ Town: -180 });
  });
});

test.each([
  ['2019-03-10', 23],
  ['2019-11-03', 25],
])('%s is settled for %i hours', (date, hours) => {
  const day = new PostedDay({ date });
  for (const period of [...day.dayAhead.hours, ...day.intervals])
    day.set(period, { price: 10, loads: { Town: 1 } }, {});
  expect(day.settle().paid('Town', 'day-ahead-purchase')).toBe(-10 * hours);
});
