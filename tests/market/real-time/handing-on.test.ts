import { describe, expect, test } from 'vitest';
import { runHistory } from '../../../runs/history.js';
import {
  aCase,
  anImport,
  at,
  block,
  border,
  derate,
  lbmps,
  line,
  mustRun,
  outage,
  series,
  unit,
} from '../../support/cases.js';
import { runDay, runDays } from '../../support/direct-run.js';

const base = mustRun('Base', [[100, 20]]);
const costly = (id, startMinutes, startUpCost = 500, fields = {}) =>
  unit(id, [[100, 50]], { minGenMw: 20, minGenCostPerHour: 1000, startUpCost, startMinutes, ...fields });
const shedAt = ({ intervals }) => intervals.filter(({ shedMw }) => shedMw > 0).map(({ start }) => start);
const groundsOf = (day, i, ...clocks) => clocks.map((clock) => day.at(at(clock)).units[i].ground);

describe('a unit that costs nothing to keep on', () => {
  test.each([30, 240])('is there for load that no market foresaw (%i minutes to start)', async (startMinutes) => {
    const generators = [base, unit('Free', [[100, 50]], { startMinutes })];
    const day = await runDay(
      aCase({ generators, load: { A: 90 }, events: [derate('generator', 'Base', 60, '1:00', '2:00')] }),
      { hours: 2 },
    );
    expect([shedAt(day), lbmps(day.at(at('1:05')))]).toEqual([[], [50]]);
  });

  test('stays on once its start is paid for, but is not started for nothing', async () => {
    const generators = [base, unit('Peak', [[100, 50]], { startUpCost: 100, initial: { on: false, hours: 9 } })];
    const { dayAhead } = await runDay(aCase({ generators, load: { A: { '0:00': 90, '5:00': 150, '6:00': 90 } } }), {
      hours: 0,
    });
    expect(dayAhead.hours.slice(5).every(({ units }) => units[1].committed)).toBe(true);
    const idle = await runDay(aCase({ generators, load: { A: 90 } }), { hours: 0 });
    expect(idle.dayAhead.hours.some(({ units }) => units[1].committed)).toBe(false);
  });

  test('waits out its minimum down time', async () => {
    const generators = [base, unit('Free', [[100, 50]], { minDownHours: 4, initial: { on: false, hours: 1 } })];
    const { dayAhead } = await runDay(aCase({ generators, load: { A: 90 } }), { hours: 0 });
    expect(dayAhead.hours.findIndex(({ units }) => units[1].committed)).toBe(3);
  });
});

describe('what pass 2 commits for forecast load', () => {
  const underbid = {
    load: { A: { '0:00': 100, '1:00': 130, '2:00': 100 } },
    series: [series('bid-load', 'Load A', 100)],
  };
  const settings = { realTime: { supplementalEvaluation: false } };

  test.each(['2003', '2013'])('runs in real time, if it is a slow block (%s)', async (tariff) => {
    const generators = [base, block('Block', 50, 60, { startMinutes: 60 })];
    const day = await runDay(aCase({ ...underbid, settings: { ...settings, tariff }, generators }), { hours: 3 });
    expect(day.dayAhead.hours[1].units[1].outputMw).toBe(0);
    expect([shedAt(day), groundsOf(day, 1, '0:55', '1:00', '2:00')]).toEqual([
      [],
      [undefined, 'forecast-load', undefined],
    ]);
  });

  test('is posted and stands in RTC, if it is an import', async () => {
    const transactions = [anImport('Import', 'P', 50, 40, { market: 'day-ahead' })];
    const day = await runDay(
      aCase({ ...underbid, settings, generators: [base], borders: [border('P')], transactions }),
      { hours: 2 },
    );
    expect(day.dayAhead.hours[1]).toMatchObject({
      transactions: [{ scheduledMw: 0 }],
      reliabilityImports: [{ mw: 30 }],
    });
    expect(day.at(at('1:00'))).toMatchObject({
      shedMw: 0,
      transactions: [{ actualMw: 30, transaction: { price: 40 } }],
    });
  });
});

describe('the Supplemental Resource Evaluation', () => {
  const tripped = (spares, to, parts = {}) =>
    aCase({
      generators: [base, mustRun('Mid', [[100, 30]]), ...spares],
      load: { A: 150 },
      events: [outage('generator', 'Mid', '1:00', to)],
      ...parts,
    });

  test.each(['2001', '2013'])(
    'starts the cheapest unit that helps, after its notice, until the outage ends (%s)',
    async (tariff) => {
      const day = await runDay(
        tripped([costly('Dear', 45, 5000), costly('Spare', 45)], '3:00', { settings: { tariff } }),
        { hours: 4 },
      );
      // The RTC that learns of the trip posts at 01:15.
      expect(groundsOf(day, 3, '1:55', '2:00', '2:55', '3:00')).toEqual([undefined, 'sre', 'sre', undefined]);
      expect([shedAt(day).at(-1), lbmps(day.at(at('2:00')))]).toEqual([at('1:55'), [50]]);
      expect(day.intervals.some(({ units }) => units[2].on)).toBe(false);
      const evaluations = (await runHistory(day.record)).filter(({ summary }) => summary?.includes('Evaluation'));
      expect(evaluations.map(({ start, summary }) => [start.slice(11, 16), summary])).toEqual([
        ['01:15', expect.stringContaining('; Supplemental Resource Evaluation commits Spare from 02:00')],
      ]);
    },
  );

  test('looks beyond RTC, for a peak that a four-hour unit can still meet', async () => {
    const load = { A: { '0:00': 90, '6:00': 150, '7:00': 90 } };
    const day = await runDay(tripped([costly('Spare', 240)], '12:00', { load }), { hours: 7 });
    expect([shedAt(day), groundsOf(day, 2, '5:00', '6:00')]).toEqual([[], [undefined, 'sre']]);
  });

  test('starts a unit behind an overloaded line, and not a cheaper one before it', async () => {
    const generators = [mustRun('Far', [[900, 20]]), costly('Useless', 45, 1), costly('Near', 45, 500, { bus: 'B' })];
    const events = [derate('branch', 'A-B', 100, '1:00', '4:00')];
    const day = await runDay(aCase({ branches: [line('A', 'B', 200)], generators, load: { B: 150 }, events }), {
      hours: 3,
    });
    expect(day.at(at('2:00'))).toMatchObject({
      notices: [],
      units: [{}, { on: false }, { ground: 'sre', basePointMw: 50 }],
    });
  });

  test('starts nothing for a shortage that ends first, or when it is turned off', async () => {
    const off = { settings: { realTime: { supplementalEvaluation: false } } };
    for (const kase of [tripped([costly('Spare', 45)], '1:50'), tripped([costly('Spare', 45)], '3:00', off)]) {
      expect((await runDay(kase, { hours: 3 })).intervals.some(({ units }) => units[2].on)).toBe(false);
    }
  });
});

test.each([16, 30])(
  'the outlook commits a unit with %i hours of notice for a planned outage at night',
  async (noticeHours) => {
    const generators = [base, costly('Long', noticeHours * 60, 500, { initial: { on: false, hours: 99 } })];
    const load = { A: { '0:00': 60, '41:00': 90, '42:00': 60 } };
    const events = [outage('generator', 'Base', '24:00', '26:00', false)];
    const [, { dayAhead }] = await runDays(aCase({ generators, load, events }), { days: 2, hours: 0 });
    expect(dayAhead.hours[0].units[1]).toMatchObject({ committed: 'long-start', outputMw: 60 });
  },
);
