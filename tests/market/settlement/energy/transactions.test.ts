import { describe, expect, test } from 'vitest';
import { ISO } from '../../../../market/settlement/ledger/ledger.js';
import { during, mustRun } from '../../../support/cases.js';
import { aLoad, aTransaction, billed, end, MARKET, outsideTariff, PostedDay } from '../posted-day.js';

const [P, Q, CITY] = [end('proxy', 'P'), end('proxy', 'Q'), end('load', 'City')];
const loads = [aLoad('City', 'J')];

describe('100 MW scheduled at $40 that fail checkout, with real time at $70 and then $30', () => {
  function failed(source, sink, withinCustomerControl = true) {
    const transaction = aTransaction('T', source, sink, 100);
    const outcome = { failedMw: 100, withinCustomerControl, rtcSourceLbmp: 40, rtcSinkLbmp: 40 };
    return new PostedDay()
      .ahead('10:00', '11:00', { price: 40, transactions: [[transaction, 100]] })
      .real('10:00', '11:00', { price: 70, loads: { Town: 1 }, transactions: [[transaction, 0, outcome]] })
      .real('10:30', '11:00', { price: 30 })
      .settle();
  }
  const impacts = (day) => ['import', 'export'].map((side) => day.paid('Trader', `${side}-financial-impact`));

  test('an import pays its imbalance and the Financial Impact Charge (4.5.3.2)', () => {
    expect(failed(P, MARKET).paid('Trader', 'injection-below-schedule')).toBe(-5000);
    expect(impacts(failed(P, MARKET))).toEqual([-1500, 0]);
  });

  test('an export pays for the half hour in which the price fell (4.5.4.2)', () => {
    expect(failed(MARKET, P).paid('Trader', 'withdrawal-below-schedule')).toBe(5000);
    expect(impacts(failed(MARKET, P))).toEqual([0, -500]);
  });

  test('a wheel pays both', () => expect(impacts(failed(P, Q))).toEqual([-1500, -500]));
  test("a failure beyond the customer's control pays neither", () =>
    expect(impacts(failed(P, Q, false))).toEqual([0, 0]));

  test("the charge is credited to withdrawals at the month's end (6.1.14)", () => {
    expect(billed([failed(P, MARKET)]).shares('penalty-credit')).toEqual({ Town: 1500, [ISO.financialImpact]: -1500 });
  });
});

describe('an import that the ISO cuts from 100 to 40 MW for an hour at $70', () => {
  function curtailed(price, fields = {}) {
    const transaction = aTransaction('T', P, MARKET, 100, { price, ...fields });
    return new PostedDay().real('10:00', '11:00', {
      price: 70,
      loads: { Town: 40 },
      transactions: [[transaction, 40, { curtailedMw: 60 }]],
    });
  }

  test.each([
    [50, 1200],
    [-10, 4200],
    [80, 0],
  ])('on a bid of $%i is guaranteed $%i, which withdrawals bear', (bid, dollars) => {
    const day = curtailed(bid).settle();
    expect([day.paid('Trader', 'import-guarantee'), 0 - day.paid('Town', 'import-guarantee-cost')]).toEqual([
      dollars,
      dollars,
    ]);
  });

  test('has its guarantee floored for the hour, not the interval', () => {
    expect(curtailed(50).real('10:30', '11:00', { price: 40 }).settle().paid('Trader', 'import-guarantee')).toBe(300);
  });

  test('has none as non-firm service', () =>
    expect(curtailed(50, { firm: false }).settle().paid('Trader', 'import-guarantee')).toBe(0));
});

describe('a bilateral of 100 MW from a generator in zone A to load in zone J', () => {
  function bilateral({ ahead = 100, real = 100, flowing = 100, price = 40, size = 200, offer = {}, ...options } = {}) {
    const transaction = aTransaction('T', end('generator', 'G'), CITY, 100);
    return new PostedDay({ generators: [mustRun('G', [[size, 30]], offer)], loads, ...options })
      .ahead('10:00', '11:00', {
        price,
        parts: { J: [2, 10] },
        units: { G: ahead },
        loads: { City: 120 },
        transactions: [[transaction, 100]],
      })
      .real('10:00', '11:00', {
        price: 50,
        parts: { J: [3, 20] },
        units: { G: real },
        loads: { City: 120 },
        transactions: [[transaction, flowing]],
      })
      .settle();
  }

  test('pays losses and congestion, and only the rest is traded (16.2.2.5)', () => {
    const day = bilateral({ ahead: 130, real: 130 });
    expect(day.shares('day-ahead-tuc')).toEqual({ Trader: -1200 });
    expect([day.paid('G Co', 'day-ahead-sale'), day.paid('City', 'day-ahead-purchase')]).toEqual([1200, -1040]);
    expect(day.shares('congestion-rent')).toEqual({ [ISO.owners]: 1200 });
  });

  test('raised in real time pays real-time usage on the increase (16.2.2.6)', () => {
    const day = bilateral({ real: 110, flowing: 110 });
    expect([day.paid('Trader', 'real-time-tuc'), day.paid('City', 'withdrawal-below-schedule')]).toEqual([-230, 730]);
    expect(day.paid('G Co', 'injection-above-schedule')).toBe(0);
  });

  const replacement = (day) => ['day-ahead', 'real-time'].map((market) => day.paid('G Co', `${market}-replacement`));

  test('has what its generator lacks replaced at the LBMP, once (16.3.4)', () => {
    expect(replacement(bilateral({ ahead: 70, real: 60 }))).toEqual([-1200, -500]);
  });

  test('has it replaced at 150% or $100 for a supplier outside the Services Tariff', () => {
    const billing = { customers: [outsideTariff('G Co')] };
    const day = bilateral({ ahead: 70, real: 60, price: 80, billing });
    expect(replacement(day)).toEqual([-3600, -1000]);
    expect(day.part('imbalance-premiums')).toBeCloseTo(30 * 40 + 10 * 50, 2);
  });

  test("from a renewable is set to its output, within the edition's cap (16.3.4.1)", () => {
    const billing = { generators: [{ id: 'G', scheduleClass: 'renewable' }] };
    const within = bilateral({ real: 60, billing });
    expect(replacement(within)).toEqual([0, 0]);
    expect([within.paid('Trader', 'real-time-tuc'), within.paid('City', 'withdrawal-above-schedule')]).toEqual([
      920, -2920,
    ]);
    expect(replacement(bilateral({ real: 60, billing, tariff: '2003' }))).toEqual([0, -2000]);
    expect(replacement(bilateral({ real: 60, billing, offer: { regulationPrice: 5 } }))).toEqual([0, -2000]);
  });
});

test('a curtailed bilateral import keeps its service if firm, and leaves its load to buy if not (16.3.4)', () => {
  const [firm, nonFirm] = [true, false].map((isFirm) => {
    const transaction = aTransaction('T', P, CITY, 100, { firm: isFirm, price: 90 });
    return new PostedDay({ loads })
      .ahead('10:00', '11:00', { loads: { City: 100 }, transactions: [[transaction, 100]] })
      .real('10:00', '11:00', {
        price: 50,
        parts: { J: [0, 20] },
        loads: { City: 100 },
        transactions: [[transaction, 40, { curtailedMw: 60 }]],
      })
      .settle();
  });
  const amounts = (day) => [
    day.paid('Trader', 'real-time-replacement'),
    day.paid('Trader', 'real-time-tuc'),
    day.paid('City', 'withdrawal-above-schedule'),
  ];
  expect(amounts(firm)).toEqual([-3000, 0, 0]);
  expect(amounts(nonFirm)).toEqual([0, 1200, -4200]);
});

test("a hub's owner pays for what leaves it and is paid for what reaches it, at the hour's mean (4.5.7, 4.5.8)", () => {
  const hub = end('hub', 'A');
  const transactions = [
    [aTransaction('Out', hub, end('load', 'Town'), 10), 10],
    [aTransaction('In', P, hub, 4), 4],
  ];
  const day = new PostedDay()
    .real('10:00', '11:00', { price: 30, loads: { Town: 10 }, transactions })
    .real('10:00', '10:15', { price: 70 })
    .settle();
  expect([day.paid('Trader', 'hub-injection'), day.paid('Trader', 'hub-withdrawal')]).toEqual([-400, 160]);
  expect(day.paid('Town', 'withdrawal-above-schedule')).toBe(0);
});

test('TCCs are paid from the rent, and the transmission owners take or make good the rest', () => {
  const [A, J] = [end('zone', 'A'), end('zone', 'J')];
  const settled = (mw) => {
    const tccs = [
      { id: 'With', customer: 'With', injection: A, withdrawal: J, mw, ...during('0:00', '11:00') },
      {
        id: 'Against',
        customer: 'Against',
        injection: J,
        withdrawal: A,
        mw: 10,
        createdBefore2010: true,
        ...during('0:00', '24:00'),
      },
    ];
    const customers = [
      { id: 'Big', rentShare: 3 },
      { id: 'Small', rentShare: 1 },
    ];
    return new PostedDay({ generators: [mustRun('G', [[200, 30]])], loads, billing: { tccs, customers } })
      .ahead('10:00', '11:00', { price: 30, parts: { J: [0, 10] }, units: { G: 100 }, loads: { City: 100 } })
      .settle();
  };
  expect(settled(70).shares('tcc-payment')).toEqual({ With: 700, Against: -100 });
  expect(settled(70).shares('congestion-rent')).toEqual({ Big: 300, Small: 100 });
  expect(settled(150).shares('congestion-rent')).toEqual({ Big: -300, Small: -100 });
  expect(billed([settled(70)]).shares('budget-tcc')).toEqual({ With: -15.4 });
});

test('Storm Watch costs leave the residual and fall on zone J by the month (4.1.8)', () => {
  const events = [{ kind: 'storm-watch', target: 'South', ...during('10:00', '11:00') }];
  const generators = [mustRun('West', [[200, 50]]), mustRun('Local', [[200, 50]], { bus: 'J' })];
  const constraints = [{ kind: 'interface', facility: 'South', direction: 1, shadowPrice: 25 }];
  const day = new PostedDay({
    generators,
    loads: [...loads, aLoad('Town')],
    interfaces: [{ id: 'South' }],
    billing: { events },
  })
    .ahead('10:00', '11:00', {
      price: 30,
      units: { West: 150 },
      loads: { City: 100, Town: 50 },
      interfaceFlowsMw: [100],
    })
    .real('10:00', '11:00', {
      price: 30,
      parts: { J: [0, 25] },
      units: { West: 110, Local: 40 },
      loads: { City: 100, Town: 50 },
      interfaceFlowsMw: [60],
      constraints,
    })
    .settle();
  expect(day.part('real-time-congestion')).toBe(-1000);
  expect([day.part('storm-watch'), day.residual.cents[10]]).toEqual([1000, 0]);
  expect(billed([day]).shares('storm-watch')).toEqual({ City: -1000, [ISO.stormWatch]: 1000 });
});
