import { describe, expect, it } from 'vitest';
import {
  aCase,
  at,
  block,
  during,
  lbmps,
  line,
  mustRun,
  outage,
  outputs,
  requirement,
  series,
  unit,
} from '../../support/cases.js';
import { runDay } from '../../support/direct-run.js';

const run = (parts, tariff = '2013', hours = 1) => runDay(aCase({ ...parts, settings: { tariff } }), { hours });
const runningAt = (outputMw) => ({ initial: { on: true, hours: 50, outputMw } });
const metered = (id, levels) => series('metered-output', id, levels, 'real-time');
const quick = mustRun('Quick', [[300, 50]]);

function limits(interval, pass, i = 0) {
  const { reusedFrom = pass } = interval.passes[pass];
  const { lowerMw, upperMw } = interval.passes[reusedFrom].solved.binding.units[i];
  return [lowerMw, upperMw];
}

describe('the passes and time points of RTD', () => {
  const pointsOf = ({ passes: { physical } }) =>
    [physical.solved.binding, ...physical.solved.advisory].map(({ end }) => (end - at('0:00')) / 60);

  it.each([
    ['2001', ['physical', 'hybrid', 'pricing'], [[5], [10], [15]]],
    [
      '2003',
      ['physical', 'hybrid', 'pricing'],
      [
        [5, 15, 30, 45, 60],
        [10, 15, 30, 45, 60],
        [15, 30, 45, 60, 75],
      ],
    ],
    [
      '2018',
      ['physical', 'pricing'],
      [
        [5, 15, 30, 45, 60],
        [10, 15, 30, 45, 60],
        [15, 30, 45, 60, 75],
      ],
    ],
  ])('under %s are %j', async (tariff, passes, points) => {
    const { intervals } = await run({ generators: [quick], load: { A: 100 } }, tariff);
    expect(Object.keys(intervals[0].passes)).toEqual(passes);
    expect(intervals.slice(0, 3).map(pointsOf)).toEqual(points);
  });
});

describe('dispatch limits', () => {
  // Slow is cheap and moves 10 MW an interval.
  const slow = mustRun('Slow', [[300, 20]], { minGenMw: 50, responseMwPerMinute: 2, ...runningAt(100) });
  const parts = { generators: [slow, quick], load: { A: 280 } };

  it('start from the previous base point when the unit can reach it', async () => {
    const { intervals } = await run(parts);
    expect(intervals.slice(0, 3).map((interval) => limits(interval, 'physical'))).toEqual([
      [90, 110],
      [100, 120],
      [110, 130],
    ]);
  });

  it('start from the nearest level that it can reach from its meter when it cannot', async () => {
    const { intervals } = await run({ ...parts, series: [metered('Slow', 100)] });
    expect(intervals.slice(0, 4).map((interval) => limits(interval, 'physical'))).toEqual([
      [90, 110],
      [100, 120],
      [100, 120],
      [100, 120],
    ]);
  });

  it.each([
    // The pricing base point climbs 10 MW a run, to 140 at 0:15.
    ['2003', [120, 130, 140, 150], 20],
    // It is drawn back by what the unit fell short of the base point of two runs before: 10 MW, then 20.
    ['2013', [120, 120, 120, 120], 50],
  ])('under %s give a unit that does not follow upper pricing limits of %j', async (tariff, uppers, price) => {
    const { intervals } = await run({ ...parts, load: { A: 145 }, series: [metered('Slow', 100)] }, tariff);
    expect(intervals.slice(1, 5).map((interval) => limits(interval, 'pricing')[1])).toEqual(uppers);
    expect([outputs(intervals[4]), lbmps(intervals[4])]).toEqual([[120, 25], [price]]);
  });

  it.each([
    ['2003', [180, 170, 160]],
    ['2013', [180, 180, 180]],
  ])('under %s give a unit that will not come down lower pricing limits of %j', async (tariff, lowers) => {
    const high = mustRun('Slow', [[300, 80]], { responseMwPerMinute: 2, ...runningAt(200) });
    const { intervals } = await run(
      { generators: [high, quick], load: { A: 280 }, series: [metered('Slow', 200)] },
      tariff,
    );
    expect(intervals.slice(1, 4).map((interval) => limits(interval, 'pricing')[0])).toEqual(lowers);
  });

  it('let a pricing base point stay above the physical one beside a Fixed Block Unit', async () => {
    const steam = mustRun(
      'Steam',
      [
        [160, 30],
        [200, 50],
      ],
      { responseMwPerMinute: 2, ...runningAt(150) },
    );
    const generators = [steam, block('Block', 40, 90, { minRunHours: 24, initial: { on: true, hours: 1 } })];
    const { intervals } = await run({ generators, load: { A: 190 } }, '2018');
    expect(intervals.slice(0, 5).map((interval) => limits(interval, 'pricing')[1])).toEqual([160, 170, 180, 190, 200]);
    expect([outputs(intervals[4]), lbmps(intervals[4])]).toEqual([[150, 40], [50]]);
  });

  it('rise to the emergency limits while those apply', async () => {
    const generators = [
      mustRun('Steam', [[100, 20]], { emergencyUpperMw: 110 }),
      block('Block', 40, 30, { emergencyUpperMw: 44 }),
      quick,
    ];
    const events = [{ kind: 'emergency-limits', zones: [], ...during('0:20', '0:40') }];
    const day = await run({ generators, load: { A: 200 }, events });
    expect(['0:15', '0:20', '0:40'].map((clock) => outputs(day.at(at(clock))))).toEqual([
      [100, 40, 60],
      [110, 44, 46],
      [100, 40, 60],
    ]);
  });

  it('learn of a trip only from the run initialized after it', async () => {
    const day = await run({
      generators: [mustRun('Steam', [[100, 20]]), quick],
      load: { A: 150 },
      events: [outage('generator', 'Steam', '0:07', '9:00')],
    });
    const seen = ['0:05', '0:10', '0:15'].map((clock) => day.at(at(clock)).units[0]);
    expect(seen.map(({ basePointMw, actualMw }) => [basePointMw, actualMw])).toEqual([
      [100, 40],
      [100, 0],
      [0, 0],
    ]);
  });
});

describe('a regulating unit', () => {
  const regulating = mustRun('Regulating', [[200, 35]], { regulationPrice: 6 });
  const parts = { load: { A: 150 }, requirements: [requirement('Regulation', 'regulation', 10, 400)] };
  const base = mustRun('Base', [[100, 20]]);

  it.each([
    ['2001', 50],
    ['2003', 50],
    ['2013', 35],
  ])('that is marginal gives a price under %s of $%d', async (tariff, price) => {
    const { prices, notices } = (await run({ ...parts, generators: [base, regulating, quick] }, tariff)).intervals[3];
    expect([prices.zones[0].lbmp, prices.ancillary[0].regulation, notices]).toEqual([price, 6, []]);
  });

  it('is let go under 2003 when no other unit could serve another MW', async () => {
    expect(lbmps((await run({ ...parts, generators: [base, regulating] }, '2003')).intervals[3])).toEqual([35]);
  });

  it('is let go when pinning it would price a full line as violated', async () => {
    const generators = [mustRun('Base', [[300, 20]]), { ...regulating, bus: 'B' }];
    const day = await run({ ...parts, generators, branches: [line('A', 'B', 100)], load: { B: 150 } }, '2003');
    expect(lbmps(day.intervals[3])).toEqual([20, 35]);
  });
});

describe('ex post prices in 2001', () => {
  const steam = mustRun('Steam', [[200, 30]]);

  it.each([
    ['2001', 146, 30],
    ['2001', 140, 50],
    ['2003', 140, 30],
  ])('under %s let a unit told 150 MW and giving %d set $%d', async (tariff, actualMw, price) => {
    const day = await run(
      { generators: [steam, quick], load: { A: 150 }, series: [metered('Steam', actualMw)] },
      tariff,
    );
    expect(lbmps(day.intervals[3])).toEqual([price]);
  });

  it('leave a unit that is off its base point its reserves', async () => {
    const generators = [mustRun('Steam', [[200, 30]], { spinningPrice: 2 }), quick];
    const parts = { generators, load: { A: 150 }, requirements: [requirement('Spin', 'spinning', 10, 775)] };
    const { prices } = (await run({ ...parts, series: [metered('Steam', 140)] }, '2001')).intervals[3];
    expect([prices.zones[0].lbmp, prices.ancillary[0].spinning]).toEqual([50, 2]);
  });

  it('are not set by a Fixed Block Unit that is off its base point', async () => {
    const generators = [steam, block('Block', 40, 45, { minRunHours: 24, initial: { on: true, hours: 1 } }), quick];
    const day = await run({ generators, load: { A: 220 }, series: [metered('Block', 0)] }, '2001');
    expect(lbmps(day.intervals[3])).toEqual([50]);
  });
});

describe('bidding modes', () => {
  const levels = (day, field) => ['0:25', '0:30', '0:35', '0:40'].map((clock) => day.at(at(clock)).units[0][field]);
  const asked = [
    series('self-schedule', 'Own', { '0:00': 60, '0:30': 90 }, 'real-time'),
    series('self-schedule', 'Own', 60),
  ];
  const own = (mode, price) =>
    unit('Own', [[200, price]], { mode, minGenMw: 20, responseMwPerMinute: 2, ...runningAt(60) });

  it('signals a Self-Committed Fixed unit its schedule, and gives it the base points that it can reach', async () => {
    const day = await run({ generators: [own('self-committed-fixed', 5), quick], load: { A: 150 }, series: asked });
    expect([levels(day, 'signalMw'), levels(day, 'basePointMw')]).toEqual([
      [60, 90, 90, 90],
      [60, 70, 80, 90],
    ]);
    expect(lbmps(day.intervals[8])).toEqual([50]);
  });

  it('dispatches a Self-Committed Flexible unit only above its schedule, which it climbs to in time', async () => {
    const day = await run({ generators: [own('self-committed-flexible', 80), quick], load: { A: 150 }, series: asked });
    expect(levels(day, 'basePointMw')).toEqual([80, 90, 90, 90]);
  });

  it('ramps a Self-Committed Flexible unit to its schedule after a start', async () => {
    const starting = { ...own('self-committed-flexible', 80), initial: { on: false, hours: 9 } };
    const day = await run({
      generators: [starting, quick],
      load: { A: 150 },
      series: [series('self-schedule', 'Own', { '0:00': 0, '0:30': 90 }, 'real-time')],
    });
    expect(levels(day, 'basePointMw')).toEqual([20, 30, 40, 50]);
  });

  it.each([
    ['2003', [60, 70, 80, 90]],
    ['2013', [100, 100, 100, 100]],
  ])('has an ISO-Committed Fixed unit follow, under %s, %j', async (tariff, signals) => {
    const cheap = { ...own('iso-committed-fixed', 5), normalUpperMw: 100, ...runningAt(tariff === '2003' ? 60 : 100) };
    const day = await run({ generators: [cheap, quick], load: { A: 150 }, series: asked }, tariff);
    expect(levels(day, 'signalMw')).toEqual(signals);
  });

  it("holds an ISO-Committed Fixed unit at RTC's quarter-hour schedule, where it cannot set the price", async () => {
    const generators = [
      unit('Own', [[200, 5]], { mode: 'iso-committed-fixed' }),
      mustRun('Small', [[60, 50]], { minGenMw: 1 }),
      mustRun('Tripping', [[20, 1]]),
    ];
    const realTimeLoad = { A: { '0:00': 100, '0:30': 140 } };
    // RTC did not know that this would trip, and scheduled the fixed unit for 140 - 20 - 1 MW.
    const events = [outage('generator', 'Tripping', '0:30', '1:00')];
    const day = await run({ generators, load: { A: 100 }, realTimeLoad, events });
    expect([outputs(day.at(at('0:40'))), lbmps(day.at(at('0:40')))]).toEqual([[119, 21, 0], [50]]);
  });

  it('dispatches a demand-side resource that offers reserves', async () => {
    const mill = unit('Mill', [[30, 45]], { kind: 'demand-side', reducesLoad: 'Load A', spinningPrice: 4 });
    const parts = {
      generators: [mustRun('Steam', [[100, 20]]), mill],
      requirements: [requirement('Spin', 'spinning', 10, 775)],
    };
    const interval = (await run({ ...parts, load: { A: 90 }, realTimeLoad: { A: 115 } })).intervals[3];
    expect([interval.units[1], lbmps(interval)]).toMatchObject([{ basePointMw: 15, spinningMw: 10 }, [45]]);
  });
});

describe('wind and solar', () => {
  const farm = (id, kind, mw, fields = {}) => mustRun(id, [[mw, 60]], { kind, ...fields });
  const generators = [
    farm('Wind', 'wind', 50),
    farm('Old', 'wind', 12, { operatingBefore2002: true }),
    farm('Old and large', 'wind', 13, { operatingBefore2002: true }),
    farm('Sun', 'solar', 50),
    quick,
  ];
  const forecasts = generators.slice(0, 4).map(({ id }) => series('upper-limit', id, 10));

  it.each([
    ['2001', [10, 10, 10, 10, 60]],
    ['2003', [10, 10, 10, 10, 60]],
    ['2013', [0, 10, 0, 10, 80]],
    ['2018', [0, 10, 0, 0, 90]],
  ])('that bid over the price get, under %s, %j', async (tariff, basePoints) => {
    const day = await run(
      { generators, load: { A: 100 }, series: [...forecasts, series('self-schedule', 'Wind', 5)] },
      tariff,
    );
    expect([outputs(day.dayAhead.hours[0]), outputs(day.intervals[3])]).toEqual([basePoints, basePoints]);
  });
});

describe('storage', () => {
  const reservoir = { capacityMwh: 20, initialMwh: 0, finalMwh: 0, chargeMw: 25, roundTripEfficiency: 0.8 };
  const generators = [
    mustRun('Battery', [[20, 0]], { kind: 'storage', reservoir }),
    mustRun('Steam', [
      [100, 20],
      [300, 60],
    ]),
  ];
  const load = { A: { '0:00': 50, '1:00': 150, '2:00': 100 } };

  it('charges when power is cheap, loses a fifth, and gives the rest back when it is dear', async () => {
    const day = await run({ generators, load }, '2013', 2);
    expect(day.dayAhead.hours.slice(0, 2).map((hour) => outputs(hour)[0])).toEqual([-25, 20]);
    expect(['0:30', '0:55', '1:55'].map((clock) => day.at(at(clock)).units[0].storedMwh)).toEqual(
      [35 / 3, 20, 0].map((mwh) => expect.closeTo(mwh, 2)),
    );
  });

  it('neither charges nor generates in an outage', async () => {
    const events = [outage('generator', 'Battery', '0:10', '9:00')];
    const day = await run({ generators, load, events });
    expect(day.intervals.slice(3).map((interval) => outputs(interval)[0])).toEqual(Array(9).fill(0));
  });
});

it.each([
  ['2003', 35],
  ['2013', 42.5],
])('weighs a zone under %s to $%d', async (tariff, price) => {
  // Its two buses have equal weights set beforehand, and a quarter and three quarters of its load.
  const generators = [mustRun('West', [[300, 20]]), { ...quick, bus: 'B' }];
  const kase = aCase({ generators, branches: [line('A', 'B', 50)], load: { A: 50, B: 150 }, settings: { tariff } });
  kase.system.zones = [{ id: 'A' }];
  kase.system.buses = kase.system.buses.map((bus) => ({ ...bus, zone: 'A' }));
  kase.system.loads = kase.system.loads.map((load) => ({ ...load, bus: load.zone, zone: 'A' }));
  const { dayAhead, intervals } = await runDay(kase, { hours: 1 });
  expect([dayAhead.hours[0], intervals[0]].map(({ prices }) => prices.zones[0].lbmp)).toEqual([price, price]);
});
