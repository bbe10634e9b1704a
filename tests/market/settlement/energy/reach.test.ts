import { describe, expect, test } from 'vitest';
import { ISO } from '../../../../market/settlement/ledger/ledger.js';
import { at, during, line, mustRun } from '../../../support/cases.js';
import { aLoad, aTransaction, billed, end, MARKET, outsideTariff, PostedDay } from '../posted-day.js';

const [P, Q, G] = [end('proxy', 'P'), end('proxy', 'Q'), end('generator', 'G')];
const generators = [mustRun('G', [[200, 30]])];

test("a Financial Impact Charge is at RTD's own price, at each end of a wheel (4.5.3.2, 4.5.4.2)", () => {
  const outcome = { failedMw: 100, withinCustomerControl: true, rtcSourceLbmp: 40, rtcSinkLbmp: 40 };
  const transactions = [[aTransaction('T', P, Q, 100), 0, outcome]];
  const day = new PostedDay()
    .real('10:00', '11:00', { price: 40, rtdProxyLbmps: { P: 70, Q: 25 }, transactions })
    .settle();
  expect(['import', 'export'].map((side) => day.paid('Trader', `${side}-financial-impact`))).toEqual([-3000, -1500]);
});

describe('40 MW made at $50 by a unit that is off (4.5.6)', () => {
  const sold = (day) => day.settle().paid('G Co', 'injection-above-schedule');
  const producing = (price = 50) =>
    new PostedDay({ generators }).real('9:00', '10:00', { price, units: { G: { actualMw: 40 } } });

  test('earn nothing on the way up, and are charged at a negative price', () =>
    expect([sold(producing()), sold(producing(-10))]).toEqual([0, -400]));

  test('earn the tolerance of 6 MW on the way down', () =>
    expect(sold(producing().real('8:00', '9:00', { units: { G: 40 } }))).toBe(300));
});

describe('an export of 100 MW from a generator, both outside the Services Tariff (6.4)', () => {
  function exported(outcome, { price = 40, outside = ['G Co', 'Trader'] } = {}) {
    const transactions = [[aTransaction('T', G, P, 100), 100]];
    return new PostedDay({ generators, billing: { customers: outside.map(outsideTariff) } })
      .ahead('10:00', '11:00', { units: { G: 100 }, transactions })
      .real('10:00', '11:00', { price, parts: { P: [0, 20] }, units: { G: { mw: 100, ...outcome } }, transactions })
      .settle();
  }
  const charged = (day) => [day.paid('Trader', 'energy-imbalance'), day.paid('G Co', 'real-time-replacement')];

  test('owes the band in kind, and pays for the rest on the price at its Point of Delivery', () => {
    const day = exported({ actualMw: 90 }, { price: 80 });
    expect(charged(day)).toEqual([-8 * 150, 0]);
    expect(day.bandImbalances).toEqual([{ customer: 'Trader', load: 'T', at: at('10:00'), mwh: 2, rate: 150 }]);
  });

  test('is charged for the band once 30 days have passed', () => {
    const later = new PostedDay({ date: '2019-08-31' }).settle();
    expect(billed([later], {}, billed([exported({ actualMw: 99 })])).paid('Trader', 'unreturned-imbalance')).toBe(-100);
  });

  test('is not paid for delivering more', () => {
    const day = exported({ actualMw: 105 });
    expect([...charged(day), day.paid('G Co', 'injection-above-schedule')]).toEqual([0, 0, 0]);
    expect(day.bandImbalances[0].mwh).toBe(-2);
  });

  test('has what its generator was dispatched not to make replaced under 16.3.4', () =>
    expect(charged(exported({ mw: 80, actualMw: 79 }))).toEqual([0, -2000]));

  test('pays the LBMP, with no band, inside the Services Tariff', () =>
    expect(charged(exported({ actualMw: 99 }, { outside: [] }))).toEqual([0, -40]));
});

describe('Storm Watch (4.1.8)', () => {
  function advanced(target, after = {}) {
    const events = [{ kind: 'storm-watch', target, ...during('10:00', '11:00') }];
    const branches = ['North', 'South'].map((id) => ({ ...line('A', 'J'), id }));
    const constraints = [{ kind: 'branch', facility: 'North', direction: -1, flowMw: 60, shadowPrice: 25, ...after }];
    return new PostedDay({ branches, billing: { events } })
      .ahead('10:00', '11:00', { branchFlowsMw: [-100, -40] })
      .real('10:00', '11:00', { constraints, loads: { Town: 1 } })
      .settle()
      .paid(ISO.stormWatch, 'storm-watch-advance');
  }

  test('reaches a branch, in either direction', () => expect(advanced('North')).toBe(-40 * 25));

  test('reaches a contingency, on the day-ahead flow after it, and no other constraint', () => {
    const after = { contingency: 'Storm', outageFactors: { South: -0.5 } };
    expect([advanced('Storm', after), advanced('South', after)]).toEqual([-(100 + 20 - 60) * 25, 0]);
  });
});

test("a load's metered bus is its transactions' Point of Withdrawal, and the rest is bought at its zone (17.3.1.2)", () => {
  const charged = (meteredAtBus) => {
    const transactions = [[aTransaction('T', G, end('load', 'City'), 60), 60]];
    const billing = { loads: [{ id: 'City', meteredAtBus }] };
    const day = new PostedDay({ generators, loads: [{ ...aLoad('City', 'J'), bus: 'J' }], billing }).ahead(
      '10:00',
      '11:00',
      {
        price: 30,
        parts: { J: [0, 10] },
        units: { G: 100 },
        loads: { City: 100 },
        transactions,
      },
    );
    day.dayAhead.hours[10].prices.buses[1] = { lbmp: 55, energy: 30, losses: 0, congestion: 25 };
    return [day.settle().paid('Trader', 'day-ahead-tuc'), day.settle().paid('City', 'day-ahead-purchase')];
  };
  expect([charged(true), charged(false)]).toEqual([
    [-60 * 25, -1600],
    [-60 * 10, -1600],
  ]);
});

test('a penalty bears interest from the day that it was paid, whoever owes it (6.11.1.3.7, 6.11.1.4.7)', () => {
  const day = new PostedDay().real('10:00', '11:00', { loads: { Town: 1 } }).settle();
  const interest = (cents, dates) => {
    const amounts = [
      {
        month: '2019-07',
        kind: 'reliability-penalty',
        customer: 'Town',
        cents,
        interest: { percentPerYear: 5, ...dates },
      },
    ];
    return billed([day], { amounts }).paid('Town', 'reliability-penalty-interest');
  };
  // $73,000 at 5% is $10 a day: 153 days to 1 August, across the change of clock.
  expect(interest(7_300_000, { from: '2019-03-01' })).toBe(-1530);
  expect(interest(-7_300_000, { from: '2019-07-01', to: '2019-07-11' })).toBe(100);
});

test('scheduled payback is billed to nobody, costs the residual its energy, and reduces what is owed (6.4.2)', () => {
  const day = new PostedDay({ generators });
  const { area } = day.system.externalInterfaces[0];
  day.billing.events = [{ kind: 'inadvertent-payback', target: 'T', ...during('10:00', '11:00') }];
  day.billing.inadvertent = [{ start: at('9:00'), area, mwh: 50 }];
  const transactions = [[aTransaction('T', MARKET, P, 20), 20]];
  const settled = day
    .real('10:00', '11:00', { price: 40, units: { G: 120 }, loads: { Town: 100 }, transactions })
    .settle();
  expect(settled.lines.filter(({ account }) => account === 'Trader')).toEqual([]);
  expect([settled.part('inadvertent-energy'), settled.shares('residual')]).toEqual([-800, { Town: -800 }]);
  expect(settled.inadvertent).toEqual([{ area, onPeak: 30, offPeak: 0 }]);
  expect(settled.units.map(({ customer }) => customer)).toEqual(['G Co', 'Town']);
});

test.each([
  ['2019-03-10', 23],
  ['2019-11-03', 25],
])('on %s a load pays once for each of %i hours of a reduction that is not made (4.5.3.4)', (date, hours) => {
  const day = new PostedDay({
    date,
    generators: [mustRun('R', [[10, 0]], { kind: 'demand-side', reducesLoad: 'Town' })],
  });
  for (const hour of day.dayAhead.hours) day.set(hour, { price: 50, loads: { Town: 100 } }, { R: { outputMw: 10 } });
  for (const interval of day.intervals) day.set(interval, { price: 80, loads: { Town: 100 } }, { R: { actualMw: 4 } });
  const { paid, shares } = day.settle();
  expect(shares('demand-reduction-imbalance')).toEqual({ Town: -300 * hours, 'R Co': -180 * hours });
  expect([paid('R Co', 'demand-reduction'), paid('Town', 'withdrawal-above-schedule')]).toEqual([200 * hours, 0]);
});
