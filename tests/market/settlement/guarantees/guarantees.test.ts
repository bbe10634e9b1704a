import { describe, expect, test } from 'vitest';
import { DATE, during, mustRun, unit } from '../../../support/cases.js';
import { aLoad, PostedDay } from '../posted-day.js';

// 50 MW of minimum generation for $2,000 an hour, then $30 to 100 MW and $60 to 150.
const offer = { minGenMw: 50, minGenCostPerHour: 2000, spinningPrice: 2, bus: 'J' };
const STEPS = [
  [100, 30],
  [150, 60],
];
const loads = [aLoad('City', 'J'), aLoad('Town')];

function aDay(fields = {}, billing = {}) {
  return new PostedDay({ generators: [unit('G', STEPS, { ...offer, ...fields })], loads, billing }).real(
    '0:00',
    '24:00',
    { loads: { City: 100, Town: 300 } },
  );
}

describe('the day-ahead guarantee', () => {
  // Costs of 1,000 + 2 × 3,500, against 2,000 + 5,000 for energy and 20 × (7 − 2) for reserve.
  const committed = (reason, day = aDay()) =>
    day
      .ahead('10:00', '11:00', { price: 20, units: { G: { mw: 100, startUpCost: 1000, committed: reason } } })
      .ahead('11:00', '12:00', {
        price: 50,
        services: { spinning: 7 },
        units: { G: { mw: 100, spinningMw: 20, committed: reason } },
      });

  test("makes up the day's bid cost, after energy and net ancillary revenue", () => {
    const day = committed('economic').settle();
    expect(day.paid('G Co', 'day-ahead-guarantee')).toBe(900);
    expect(day.shares('guarantee-cost')).toEqual({ City: -225, Town: -675 });
  });

  test('is nothing when the day is profitable, or the unit commits itself', () => {
    expect(
      committed('economic').ahead('10:00', '11:00', { price: 30 }).settle().paid('G Co', 'day-ahead-guarantee'),
    ).toBe(0);
    expect(
      committed('self', aDay({ mode: 'self-committed-flexible' }))
        .settle()
        .paid('G Co', 'day-ahead-guarantee'),
    ).toBe(0);
  });

  test('reaches a unit with a reservoir, but not what it pays to fill it, nor wind', () => {
    const paid = (fields) =>
      committed('economic', aDay(fields))
        .ahead('3:00', '4:00', { price: 10, units: { G: { outputMw: -40 } } })
        .settle()
        .paid('G Co', 'day-ahead-guarantee');
    expect([paid({ kind: 'storage', reservoir: { capacityMwh: 900 } }), paid({ kind: 'wind' })]).toEqual([900, 0]);
  });

  test('falls on the subzone for a local commitment, by the hours of each reason (6.1.12.2, 6.1.12.3)', () => {
    const day = committed('local-reliability')
      .ahead('11:00', '12:00', { units: { G: { committed: 'forecast-load' } } })
      .settle();
    expect(day.shares('local-guarantee-cost')).toEqual({ City: -450 });
    expect(day.shares('forecast-load-guarantee-cost')).toEqual({ City: -112.5, Town: -337.5 });
  });
});

describe('the real-time guarantee', () => {
  const started = (day = aDay()) =>
    day
      .real('10:00', '11:00', { price: 30, units: { G: { mw: 50, instructed: 'supplemental' } } })
      .real('10:00', '10:05', { units: { G: { startUpCost: 1000 } } });

  test('covers a start and MW beyond the day-ahead schedule, floored apart from day-ahead profit', () => {
    const day = started()
      .ahead('15:00', '16:00', { price: 500, units: { G: 100 } })
      .real('15:00', '16:00', { units: { G: 100 } })
      .settle();
    expect(day.paid('G Co', 'real-time-guarantee')).toBe(1500);
  });

  test('does not pay again for a start that was scheduled day-ahead', () => {
    const day = started()
      .ahead('11:00', '12:00', { price: 90, units: { G: { mw: 50, startUpCost: 1000 } } })
      .real('11:00', '12:00', { units: { G: 50 } });
    expect(day.settle().paid('G Co', 'real-time-guarantee')).toBe(500);
  });

  test('takes off a day-ahead start that was never made, because the unit stayed on', () => {
    const day = aDay()
      .ahead('11:00', '12:00', { units: { G: { mw: 50, startUpCost: 300 } } })
      .real('0:00', '12:00', { price: 40, units: { G: 50 } })
      .real('10:00', '11:00', { price: 30 });
    expect(day.settle().paid('G Co', 'real-time-guarantee')).toBe(2000 - 50 * 30 - 300);
  });

  test('counts a gain on MW bought back, and leaves a loss on them to margin assurance alone', () => {
    const boughtBack = (price, services = {}) => {
      const day = started()
        .ahead('15:00', '16:00', { price: 50, units: { G: { mw: 100, spinningMw: 10 } } })
        .real('15:00', '16:00', { price, services, units: { G: 60 } })
        .settle();
      return [day.paid('G Co', 'real-time-guarantee'), day.paid('G Co', 'margin-assurance')];
    };
    // 40 MW bid at $30, and 10 MW of reserve bid at $2.
    expect(boughtBack(20)).toEqual([1500 - 40 * 10 - 10 * 2, 0]);
    expect(boughtBack(20, { spinning: 12 })).toEqual([1500 - 40 * 10 + 10 * 10, 0]);
    expect(boughtBack(80)).toEqual([1500, 40 * 50 - 10 * 2]);
  });

  test('covers the cost of being on at no output', () => {
    const day = aDay({ minGenMw: 0, minGenCostPerHour: 120 }).real('10:00', '11:00', { units: { G: 0 } });
    expect(day.settle().paid('G Co', 'real-time-guarantee')).toBe(120);
  });

  test('floors each event interval on its own', () => {
    const day = started()
      .real('10:30', '10:40', { pickUp: { zones: [] } })
      .real('10:30', '10:35', { price: 5000 })
      .settle();
    expect([day.paid('G Co', 'real-time-guarantee'), day.paid('G Co', 'pick-up-guarantee')]).toEqual([1416.67, 41.67]);
  });

  test('adds unbid costs of a reliability commitment as if bid (4.1.8)', () => {
    const claims = [{ date: DATE, generator: 'G', kind: 'reliability', cents: 70_000 }];
    const claimed = (price) =>
      started(aDay({}, { claims })).real('10:00', '11:00', { price }).settle().paid('G Co', 'reliability-claim');
    expect([claimed(30), claimed(70), claimed(90)]).toEqual([700, 200, 0]);
    const scheduled = started(aDay({}, { claims }))
      .ahead('10:00', '11:00', { units: { G: 50 } })
      .settle();
    expect(scheduled.paid('G Co', 'reliability-claim')).toBe(0);
    expect(scheduled.notes[0].text).toContain('is not paid');
  });
});

describe('margin assurance for a unit scheduled at 100 MW, with real time at $80', () => {
  const moved = (real, day = aDay()) =>
    day
      .ahead('10:00', '11:00', { price: 50, units: { G: 100 } })
      .real('10:00', '11:00', { price: 80, units: { G: real } });
  const assured = (day) => day.settle().paid('G Co', 'margin-assurance');

  test('pays the buy-back less the cost avoided', () => {
    expect(assured(moved(60))).toBe(2000);
    expect(moved(60).settle().shares('margin-assurance-cost')).toEqual({ City: -500, Town: -1500 });
  });

  test('takes off real-time profit in the hour', () => {
    expect(assured(moved(60).real('10:30', '11:00', { units: { G: 150 } }))).toBe(500);
    expect(
      assured(moved({ mw: 60, spinningMw: 40 }).real('10:00', '11:00', { price: 80, services: { spinning: 12 } })),
    ).toBe(1600);
  });

  test('covers reserves that are bought back', () => {
    const day = moved(100)
      .ahead('10:00', '11:00', { units: { G: { spinningMw: 20 } } })
      .real('10:00', '11:00', { price: 80, services: { spinning: 12 } });
    expect([assured(day), day.settle().paid('G Co', 'real-time-spinning')]).toEqual([200, -240]);
  });

  test('pays nothing, nor does any guarantee, when the unit trips, lags or raises its bid', () => {
    const tripped = moved({ mw: 0, on: false, upperLimitMw: 0 });
    expect([assured(tripped), tripped.settle().paid('G Co', 'real-time-guarantee')]).toEqual([0, 0]);
    expect(assured(moved({ mw: 100, actualMw: 60 }))).toBe(0);
    expect(assured(moved(60).real('10:00', '11:00', { offers: { G: unit('G', [[150, 90]], offer).offer } }))).toBe(0);
  });

  test('pays nothing while the unit comes back from its own trip, and then pays again', () => {
    const back = moved({ mw: 0, on: false })
      .real('10:00', '10:05', { units: { G: { upperLimitMw: 0 } } })
      .real('10:30', '10:35', { units: { G: 50 } })
      .real('10:35', '11:00', { units: { G: 60 } });
    // From 10:40 the ISO holds it at 60 MW: 40 MW × ($80 − $30) for a third of the hour.
    expect(assured(back)).toBe(666.67);
  });

  test('falls on the subzone when it served a local need (6.1.10.1)', () => {
    const events = [{ kind: 'local-reliability', target: 'G', ...during('10:00', '11:00') }];
    expect(moved(60, aDay({}, { events })).settle().shares('local-margin-assurance-cost')).toEqual({ City: -2000 });
  });

  test('does not reach a unit that runs on stored energy', () =>
    expect(assured(moved(60, aDay({ reservoir: { capacityMwh: 900 } })))).toBe(0));
});

test('called demand response is paid, and its cost is shared statewide or locally (6.1.9, 6.1.12.4, 6.1.12.5)', () => {
  const demandResponse = ['scr', 'edrp'].map((program) => ({
    id: program,
    customer: program,
    program,
    load: 'City',
    mw: 10,
    price: 500,
  }));
  const called = (events) =>
    new PostedDay({ loads, demandResponse, billing: { events } })
      .real('16:00', '18:00', { price: 200, loads: { City: 100, Town: 300 }, demandResponseMw: { scr: 10, edrp: 10 } })
      .real('17:00', '18:00', { price: 600 })
      .settle();
  expect(called([]).shares('demand-response')).toEqual({ scr: 8000, edrp: 11_000 });
  expect(called([]).shares('scr-guarantee')).toEqual({ scr: 2000 });
  expect(called([]).shares('demand-response-cost')).toEqual({ City: -4750, Town: -14_250 });
  expect(called([]).shares('scr-guarantee-cost')).toEqual({ City: -500, Town: -1500 });
  const local = called([{ kind: 'local-reliability', target: 'scr', ...during('16:00', '18:00') }]);
  expect([local.shares('local-demand-response-cost'), local.shares('local-scr-guarantee-cost')]).toEqual([
    { City: -8000 },
    { City: -2000 },
  ]);
});

test('regulation settles twice, falls on load by hourly share, and can be self-supplied (2.3)', () => {
  const events = [
    { kind: 'self-supply', target: 'G', customer: 'City', service: 'regulation', mw: 5, ...during('10:00', '12:00') },
  ];
  const day = new PostedDay({ generators: [mustRun('G', STEPS)], loads, billing: { events } })
    .ahead('10:00', '11:00', { price: 0, services: { regulation: 10 }, units: { G: { regulationMw: 20 } } })
    .real('10:00', '11:00', {
      price: 0,
      services: { regulation: 16 },
      units: { G: { regulationMw: 25 } },
      loads: { City: 100, Town: 300 },
    })
    .settle();
  expect([day.paid('G Co', 'day-ahead-regulation'), day.paid('G Co', 'real-time-regulation')]).toEqual([200, 80]);
  expect(day.shares('regulation-cost')).toEqual({ City: -70, Town: -210 });
  expect([day.shares('self-supply-credit'), day.shares('self-supply-provided')]).toEqual([
    { City: 50 },
    { 'G Co': -50 },
  ]);
  // Nothing was scheduled from 11:00.
  expect(day.notes).toEqual([{ account: 'City', text: expect.stringContaining('Only what was scheduled') }]);
});
