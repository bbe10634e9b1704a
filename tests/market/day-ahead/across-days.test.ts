import { describe, expect, it } from 'vitest';
import { dispatchDay } from '../../../market/calendar/time.js';
import {
  aCase,
  anImport,
  at,
  border,
  during,
  lbmps,
  mustRun,
  outage,
  outputs,
  series,
  unit,
} from '../../support/cases.js';
import { runDay, runDays } from '../../support/direct-run.js';

const OFF = { initial: { on: false, hours: 100 } };
const base = mustRun('Base', [[100, 20]]);
const scheduleOf = (hours, i) => hours.map((hour) => outputs(hour)[i]);
const until = (kase, end) => ({
  ...kase,
  timeline: { ...kase.timeline, series: kase.timeline.series.map((one) => ({ ...one, end })) },
});

describe('starts, stops and ramps', () => {
  it('carries time offline and a minimum run over midnight, in both markets', async () => {
    const mid = unit('Mid', [[60, 40]], { minGenMw: 20, minGenCostPerHour: 5000, initial: { on: false, hours: 7 } });
    mid.offer.startUp = [
      [0, 100],
      [4, 300],
      [8, 900],
    ].map(([offlineHours, cost]) => ({ offlineHours, cost }));
    const late = unit('Late', [], { minGenMw: 50, minGenCostPerHour: 2000, minRunHours: 3, ...OFF });
    const peaks = { 1: 130, 4: 130, 23: 200, 28: 130 };
    const load = { A: Object.fromEntries([...Array(30).keys()].map((hour) => [`${hour}:00`, peaks[hour] ?? 90])) };
    const events = [
      outage('generator', 'Late', '0:00', '23:00', false),
      outage('generator', 'Late', '28:00', '48:00', false),
    ];
    const days = await runDays(aCase({ generators: [base, mid, late], load, events }), { days: 2, hours: 5 });
    const costs = (results) => results.map(({ units }) => units[1].startUpCost).filter(Boolean);
    expect(days.map(({ dayAhead }) => costs(dayAhead.hours))).toEqual([[900, 100, 900], [300]]);
    expect(days.map(({ intervals }) => costs(intervals))).toEqual([[900, 100, 900], [300]]);
    expect(scheduleOf(days[1].dayAhead.hours.slice(0, 3), 2)).toEqual([50, 50, 0]);
    expect(['25:55', '26:00'].map((clock) => days[1].at(at(clock)).units[2].on)).toEqual([true, false]);
  });

  it('keeps a unit off for what is left of its minimum down time', async () => {
    const cheap = unit('Cheap', [[100, 5]], { minDownHours: 5, initial: { on: false, hours: 2 } });
    const { dayAhead } = await runDay(aCase({ generators: [base, cheap], load: { A: 80 } }), { hours: 0 });
    expect(scheduleOf(dayAhead.hours.slice(0, 4), 1)).toEqual([0, 0, 0, 80]);
  });

  it('ramps the first hour of a day from the last of the day before', async () => {
    const slow = mustRun('Slow', [[300, 10]], { responseMwPerMinute: 0.5 });
    const load = { A: { '0:00': 50, '24:00': 150 } };
    const kase = aCase({ generators: [slow, base], load });
    const [, second] = await runDays(kase, { days: 2, hours: 0 });
    expect(scheduleOf(second.dayAhead.hours.slice(0, 4), 0)).toEqual([80, 110, 140, 150]);
    expect(second.dayAhead.hours.slice(2, 4).map(lbmps)).toEqual([[20], [10]]);
  });

  it.each(['2001', '2013'])(
    'under %s serves load across a planned shutdown and start without slack',
    async (tariff) => {
      const slow = { minGenMw: 60, responseMwPerMinute: 2 };
      const generators = [
        unit('Leaving', [[200, 10]], {
          ...slow,
          minGenCostPerHour: 600,
          initial: { on: true, hours: 50, outputMw: 150 },
        }),
        unit('Coming', [[200, 30]], { ...slow, minGenCostPerHour: 1800, startUpCost: 100, ...OFF }),
        mustRun('Quick', [[100, 60]], { responseMwPerMinute: 20 }),
      ];
      const events = [outage('generator', 'Leaving', '2:00', '48:00', false)];
      const day = await runDay(aCase({ generators, load: { A: 150 }, events, settings: { tariff } }), { hours: 3 });
      expect([day.dayAhead, ...day.intervals].flatMap(({ notices }) => notices)).toEqual([]);
      // The one climbs to its minimum as its commitment begins; the other ends within five minutes' ramp of its own.
      expect(['0:45', '0:50', '0:55'].map((clock) => outputs(day.at(at(clock)))[1])).toEqual([40, 50, 60]);
      expect(outputs(day.at(at('1:55')))[0]).toBeLessThanOrEqual(70);
    },
  );

  it('starts a unit that the ISO commits after the day-ahead market', async () => {
    const spare = unit('Spare', [[100, 70]], { minGenMw: 30, minGenCostPerHour: 3000, startUpCost: 500, ...OFF });
    const events = [{ kind: 'supplemental-commitment', generator: 'Spare', ...during('0:30', '1:00') }];
    const day = await runDay(aCase({ generators: [base, spare], load: { A: 80 }, events }), { hours: 2 });
    expect(day.dayAhead.hours[0].units[1].committed).toBeUndefined();
    expect(day.at(at('0:30')).units[1]).toMatchObject({
      instructed: 'supplemental',
      basePointMw: 30,
      startUpCost: 500,
    });
    expect(['0:25', '0:55', '1:00'].map((clock) => day.at(at(clock)).units[1].on)).toEqual([false, true, false]);
  });
});

describe('the seven-day look-ahead', () => {
  // It needs 50 hours' notice. The market for day 1 posts 13 hours before it, so day 2's is too late for day 3.
  const coal = unit('Coal', [[100, 5]], { minGenMw: 40, minGenCostPerHour: 200, startMinutes: 50 * 60, ...OFF });
  const weekOf = (parts) => until(aCase({ generators: [base, coal], ...parts }), at('240:00'));
  const peakOnDay = (day) => ({ A: { '0:00': 80, [`${24 * day - 8}:00`]: 130, [`${24 * day - 7}:00`]: 80 } });
  const told = async (parts) => (await runDay(weekOf(parts), { hours: 0 })).dayAhead.longStarts;

  it('never starts a long-start unit for its price alone', async () => {
    const { dayAhead } = await runDay(weekOf({ load: { A: 80 } }), { hours: 0 });
    expect([dayAhead.longStarts, Math.max(...scheduleOf(dayAhead.hours, 1))]).toEqual([[], 0]);
  });

  it('tells it to start on the last day that is in time, and no sooner', async () => {
    expect(await told({ load: peakOnDay(3) })).toMatchObject([{ generator: 'Coal', ...during('48:00', '72:00') }]);
    expect(await told({ load: peakOnDay(4) })).toEqual([]);
  });

  it('has it running on that day', async () => {
    const days = await runDays(weekOf({ load: peakOnDay(3) }), { days: 3, hours: 0 });
    expect(days.map(({ dayAhead }) => dayAhead.hours[16].units[1].committed)).toEqual([
      undefined,
      undefined,
      'long-start',
    ]);
  });

  it.each([
    ['under the cap', 900, 1, 0],
    ['over the cap', 1100, 1, 1],
    ['whose four-hour run costs $1,200 for the one hour needed', 300, 4, 1],
    ['whose four-hour run costs $800', 200, 4, 0],
  ])('weighs an import %s', async (_, price, minRunHours, starts) => {
    const transactions = [anImport('Firm', 'PJM', 50, price, { minRunHours, ...during('64:00', '68:00') })];
    expect(await told({ load: peakOnDay(3), borders: [border('PJM')], transactions })).toHaveLength(starts);
  });

  it('takes no import over the cap for forecast load either', async () => {
    const transactions = [anImport('Dear', 'PJM', 50, 1100)];
    const parts = { generators: [base], load: { A: 120 }, series: [series('bid-load', 'Load A', 90)] };
    const { passes } = await runDay(aCase({ ...parts, borders: [border('PJM')], transactions }), { hours: 0 });
    expect(passes['2'].solved.clearings[0]).toMatchObject({ transactionsMw: { Dear: 0 }, shedMw: 20 });
  });
});

it.each([
  ['2019-03-10', 23],
  ['2019-11-03', 25],
])('%s has %d hours in every market', async (date, hours) => {
  const { start, end } = dispatchDay(date);
  const kase = aCase({ generators: [base], load: { A: 80 } });
  kase.timeline.series = [{ ...kase.timeline.series[0], stamps: [start, end - 3600], values: [80, 50], end }];
  const { dayAhead, rtcs, intervals } = await runDay(kase);
  expect([dayAhead.hours.length, rtcs.length, intervals.length]).toEqual([hours, 4 * hours, 12 * hours]);
  expect([dayAhead.cost, intervals.at(-1).end]).toEqual([20 * (80 * (hours - 1) + 50), end]);
  expect(intervals.slice(-13, -11).map(outputs)).toEqual([[80], [50]]);
});
