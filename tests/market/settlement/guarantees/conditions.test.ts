import { describe, expect, test } from 'vitest';
import { DATE, during, unit } from '../../../support/cases.js';
import { aLoad, PostedDay } from '../posted-day.js';

// 50 MW of minimum generation for $2,000 an hour, then $30 to 100 MW and $60 to 150.
const STEPS = [
  [100, 30],
  [150, 60],
];
const loads = [aLoad('City', 'J')];

function aDay({ reference, ...fields } = {}, options = {}) {
  const generator = { ...unit('G', STEPS, { minGenMw: 50, minGenCostPerHour: 2000, bus: 'J', ...fields }), reference };
  return new PostedDay({ generators: [generator], loads, ...options }).real('0:00', '24:00', { loads: { City: 100 } });
}
const paid = (day, charge) => day.settle().paid('G Co', charge);
const notes = (day) =>
  day
    .settle()
    .notes.map(({ text }) => text)
    .join('\n');

/** Started for $1,000, and run for an hour at $30: short by $1,500. */
const started = (day, fields = {}) =>
  day
    .real('10:00', '11:00', { price: 30, units: { G: { mw: 50, instructed: 'supplemental', ...fields } } })
    .real('10:00', '10:05', { units: { G: { startUpCost: 1000 } } });

describe('a real-time guarantee', () => {
  test('pays no start to a unit that makes nothing, or stops short of minimum generation', () => {
    expect(paid(started(aDay(), { actualMw: 0 }), 'real-time-guarantee')).toBe(0);
    expect(notes(started(aDay(), { actualMw: 0 }))).toContain('$1,000.00 is not paid, because it did not come up');
    // 20 MWh at a mean of $40, less $30.
    expect(paid(started(aDay(), { actualMw: 20 }), 'real-time-guarantee')).toBe(200);
  });

  test('pays the start, and the time that it ran, to a unit that is half an hour late', () => {
    const late = started(aDay()).real('10:00', '10:30', { units: { G: { actualMw: 0 } } });
    expect(paid(late, 'real-time-guarantee')).toBe(1000 + 250);
  });

  test('does not make up the profit that a unit gave away by staying under its base point', () => {
    // At $50, 100 MW earn $1,500 and 50 MW earn $500.
    const guarantee = (fields) =>
      paid(
        started(aDay()).real('11:00', '12:00', { price: 50, units: { G: { mw: 100, ...fields } } }),
        'real-time-guarantee',
      );
    expect([guarantee({}), guarantee({ actualMw: 50 }), guarantee({ mw: 50, obedientMw: 100 })]).toEqual([0, 0, 0]);
    // Within 3% of its limit it is following, and 2 MW less earn $40 less.
    expect([guarantee({ actualMw: 98 }), guarantee({ mw: 50 })]).toEqual([40, 1000]);
  });

  test('covers MW above the economic level that a unit could not yet have shed, and no others', () => {
    const guarantee = (obedientMw) =>
      paid(
        started(aDay()).real('11:00', '12:00', { price: 35, units: { G: { mw: 140, obedientMw } } }),
        'real-time-guarantee',
      );
    // At $35 the first 100 MW break even, and each further one loses $25.
    expect([undefined, 120, 50].map(guarantee)).toEqual([1500 + 1000, 1500 + 500, 1500]);
  });

  test('is not cut for a trip that the ISO has yet to learn of', () => {
    const day = started(aDay())
      .real('11:00', '11:05', { price: 500, units: { G: { mw: 150, actualMw: 0 } } })
      .real('11:05', '24:00', { units: { G: { upperLimitMw: 0 } } });
    expect(paid(day, 'real-time-guarantee')).toBe(1500);
  });
});

describe('a day-ahead guarantee of $2,000', () => {
  const committed = (day = aDay()) =>
    day
      .ahead('10:00', '12:00', { price: 30, units: { G: 50 } })
      .ahead('10:00', '11:00', { units: { G: { startUpCost: 1000 } } });

  test('is lost by a unit that never runs, and kept by one that trips or that the ISO leaves off', () => {
    const noShow = committed().real('10:00', '12:00', { units: { G: { mw: 50, actualMw: 0 } } });
    const tripped = committed()
      .real('10:00', '11:00', { units: { G: 50 } })
      .real('11:00', '12:00', { units: { G: { upperLimitMw: 0 } } });
    expect([noShow, tripped, committed()].map((day) => paid(day, 'day-ahead-guarantee'))).toEqual([0, 2000, 2000]);
  });

  test('covers only the part of a demand reduction that is made', () => {
    const generators = [unit('G', [[10, 80]], { kind: 'demand-side', reducesLoad: 'Town' })];
    const guarantee = (actualMw) =>
      paid(
        new PostedDay({ generators })
          .ahead('10:00', '11:00', { price: 50, units: { G: 10 }, loads: { Town: 100 } })
          .real('10:00', '11:00', { price: 50, units: { G: { mw: 10, actualMw } }, loads: { Town: 100 } }),
        'day-ahead-guarantee',
      );
    expect([12, 6, 0].map(guarantee)).toEqual([300, 180, 0]);
  });
});

describe('the mitigation of guarantees', () => {
  const loadPockets = [
    { id: 'NYC', buses: ['J'], facilities: ['Cable'], averagePrice: 50, constrainedHoursPerYear: 876 },
  ];
  const constraints = [{ kind: 'interface', facility: 'Cable', direction: 1, shadowPrice: 5 }];
  const startUp = (cost) => [{ offlineHours: 0, cost }];

  /** One hour at minimum generation, which earns $1,500 against a reference level of $2,000. */
  function guarantee(market, { minGenCostPerHour = 2000, start = 1000, ...options }, period = {}) {
    const reference = { minGenCostPerHour: 2000, startUp: startUp(1000) };
    const day = aDay({ minGenCostPerHour, startUpCost: start, reference }, options);
    day.mitigation = options.mitigation;
    if (market === 'day-ahead')
      day.ahead('10:00', '11:00', { price: 30, units: { G: { mw: 50, startUpCost: start } }, ...period });
    else
      started(day)
        .real('10:00', '11:00', period)
        .real('10:00', '10:05', { units: { G: { startUpCost: start } } });
    return paid(day, `${market}-guarantee`);
  }

  describe.each(['day-ahead', 'real-time'])('%s', (market) => {
    test('needs a failure of conduct: $100/MWh over the reference passes, and more does not', () => {
      expect([7000, 7050].map((minGenCostPerHour) => guarantee(market, { minGenCostPerHour }))).toEqual([6500, 1500]);
    });

    test('needs the guarantee raised by over 200%, or 50% in a load pocket', () => {
      expect([4000, 4001].map((start) => guarantee(market, { start }))).toEqual([4500, 1500]);
      expect([3000, 3001].map((start) => guarantee(market, { start, loadPockets }))).toEqual([3500, 1500]);
    });

    test('has the tighter conduct test while the pocket is constrained', () => {
      // A start fails at 50% over, and energy at 2% × $50 × 8,760 ÷ 876 = $10/MWh over.
      const constrained = (bids) => guarantee(market, { ...bids, loadPockets }, { constraints });
      expect([1750, 1751].map((start) => constrained({ start }))).toEqual([2250, 1500]);
      expect(constrained({ minGenCostPerHour: 3000 })).toBe(1500);
    });

    test('replaces only the components that fail, and nothing when it is turned off', () => {
      expect(guarantee(market, { minGenCostPerHour: 3000, start: 50_000 })).toBe(2500);
      expect(guarantee(market, { start: 50_000, mitigation: { enabled: false } })).toBe(50_500);
    });
  });

  test('reaches energy steps, and the cost of being on at no output', () => {
    const steps = started(
      aDay({ minGenMw: 0, minGenCostPerHour: 0, reference: { steps: [{ upToMw: 150, price: 5 }] } }),
    )
      .real('10:00', '10:05', { units: { G: { startUpCost: 0 } } })
      .real('10:00', '11:00', { price: 2 });
    const idling = aDay({ minGenMw: 0, reference: { minGenCostPerHour: 100 } }).real('10:00', '11:00', {
      units: { G: 0 },
    });
    expect([steps, idling].map((day) => paid(day, 'real-time-guarantee'))).toEqual([50 * (5 - 2), 100]);
  });
});

describe('margin assurance on a schedule of 100 MW, with real time at $80', () => {
  const scheduled = (day = aDay(), mw = 100) => day.ahead('10:00', '11:00', { price: 50, units: { G: mw } });
  const assured = (day, fields, more = {}) =>
    paid(day.real('10:00', '11:00', { price: 80, units: { G: fields }, ...more }), 'margin-assurance');

  test('is paid down to where the ISO would have sent a unit that followed', () => {
    expect([100, 80].map((obedientMw) => assured(scheduled(), { mw: 60, obedientMw }))).toEqual([0, 20 * 50]);
  });

  test('is net of the profit that the unit was asked to make, made or not', () => {
    const day = scheduled()
      .real('10:00', '10:30', { price: 80, units: { G: 60 } })
      .real('10:30', '11:00', { price: 80, units: { G: { mw: 150, actualMw: 100 } } });
    expect(paid(day, 'margin-assurance')).toBe((40 * 50 - 50 * 20) / 2);
  });

  test('is not paid to a unit that takes itself off', () => {
    const day = scheduled(aDay({ mode: 'self-committed-flexible' }));
    expect(assured(day, { on: false })).toBe(0);
    expect(notes(day)).toContain('took itself off');
  });

  test('reaches an Energy Limited Resource only from above its normal limit down to that limit (4.5.3.3)', () => {
    const billing = { events: [{ kind: 'energy-limit', target: 'G', ...during('10:00', '11:00') }] };
    const reduced = (fromMw, mw) =>
      assured(scheduled(aDay({ reservoir: { capacityMwh: 900 } }, { billing }), fromMw), { mw, upperLimitMw: mw });
    expect([reduced(170, 150), reduced(170, 140), reduced(150, 140)]).toEqual([20 * (80 - 60), 0, 0]);
  });
});

describe('a claim', () => {
  test('for a reliability commitment needs one, and a unit that ran (4.1.8)', () => {
    const billing = { claims: [{ date: DATE, generator: 'G', kind: 'reliability', cents: 70_000 }] };
    const claimed = (fields) => paid(started(aDay({}, { billing }), fields), 'reliability-claim');
    expect([{}, { instructed: 'rtd-cam' }, { instructed: 'rtd' }, { actualMw: 0 }].map(claimed)).toEqual([
      700, 700, 0, 0,
    ]);
  });

  const claim = { date: DATE, generator: 'G', kind: 'I-R3', cents: 200_000, alternateFuelCost: 90, gasCost: 30 };
  const fuel = (claims, fields = {}, mw = 50) =>
    started(aDay(fields, { billing: { claims } }), { actualMw: mw }).settle();
  const fuelPaid = (...args) => fuel(...args).paid('G Co', 'local-rule-claim');

  test('for alternate fuel falls on the Transmission District, on its own day (4.1.9, 6.1.7)', () => {
    const day = fuel([claim, { ...claim, date: '2019-07-16' }]);
    expect([day.shares('local-rule-claim'), day.shares('local-rule-cost')]).toEqual([
      { 'G Co': 2000 },
      { City: -2000 },
    ]);
  });

  test("for alternate fuel needs the rule's zone, a unit that ran, and fuel that cost more than gas", () => {
    const denied = [
      fuel([claim], { bus: 'A' }),
      fuel([{ ...claim, kind: 'I-R5' }]),
      fuel([claim], {}, 0),
      fuel([{ ...claim, gasCost: 95 }]),
    ];
    for (const [k, reason] of ['zone J', 'zone K', 'burned no fuel', 'less than gas'].entries()) {
      expect(denied[k].paid('G Co', 'local-rule-claim')).toBe(0);
      expect(denied[k].notes).toContainEqual({ account: 'G Co', text: expect.stringContaining(reason) });
    }
  });

  test('for alternate fuel is no more than 50 MWh cost beyond gas and the reference level', () => {
    expect(fuelPaid([claim, claim])).toBe(50 * (90 - 30));
    expect(fuelPaid([claim], { reference: { steps: [{ upToMw: 150, price: 80 }] } })).toBe(50 * (90 - 80));
  });
});

test("called demand response is paid on what its load's meter shows, where a meter can show it", () => {
  const demandResponse = [{ id: 'R', customer: 'R', program: 'edrp', load: 'City', mw: 10, price: 500 }];
  const responded = (baseline, metered) =>
    new PostedDay({ loads, demandResponse })
      .real('16:00', '17:00', {
        loads: { City: metered },
        baselinesMw: { City: baseline },
        demandResponseMw: { R: 10 },
      })
      .settle()
      .paid('R', 'demand-response');
  expect([85, 96, 100].map((metered) => responded(100, metered))).toEqual([5000, 2000, 0]);
  expect(responded(5000, 5000)).toBe(5000);
});
