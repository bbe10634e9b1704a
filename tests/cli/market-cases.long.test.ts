import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { exported, Workspace } from '../support/cli.js';

// Small markets where rules meet, through the commands. Each right value is worked by hand from the tariff.

const work = new Workspace();
const onWorker = work.sharedWorker();
const folderOf = (name) => resolve('tests/fixtures/cases/market', name);

/** Runs a case, which must pass the audit, and gives readers of its exported files. A clock is on the first day. */
async function ran(name, ...flags) {
  const { id, rows } = await work.run(folderOf(name), '--batch', ...onWorker, ...flags);
  const { failures } = JSON.parse((await work.lbmp('audit', id, '--json')).stdout);
  expect(failures.slice(0, 3)).toEqual([]);
  const at = (clock) =>
    Date.parse(rows('prices-da.csv')[0].start) + 60_000 * (60 * clock.slice(0, 2) + Number(clock.slice(3)));
  const rowsIn = (file, from, until) =>
    rows(file).filter(({ start }) => Date.parse(start) >= from && Date.parse(start) < until);
  const over = (file, key, subject, column, from = '00:00', until = '48:00') =>
    rowsIn(file, at(from), at(until))
      .filter((row) => row[key] === subject)
      .map((row) => Number(row[column]));
  const distinct = (values) => [...new Set(values)];
  return {
    ...{ id, rows, over },
    prices: (zone, from, until) => distinct(over('prices-rt.csv', 'location', zone, 'lbmp', from, until)),
    price: (zone, clock, market = 'rt') => over(`prices-${market}.csv`, 'location', zone, 'lbmp', clock)[0],
    levels: (unit, from, until) => distinct(over('schedules-rt.csv', 'resource', unit, 'mw', from, until)),
    mw: (unit, clock) => over('schedules-rt.csv', 'resource', unit, 'mw', clock)[0],
    dayAheadLevels: (unit, column = 'mw') => distinct(over('schedules-da.csv', 'resource', unit, column)),
    /** Shedding is priced at $10,000 and overgeneration at −$1,000, so neither can hide from these. */
    highest: Math.max(...rows('prices-rt.csv').map(({ lbmp }) => Number(lbmp))),
    lowest: Math.min(...rows('prices-rt.csv').map(({ lbmp }) => Number(lbmp))),
    explained: async (...args) => (await work.lbmp('explain', id, ...args)).stdout.replace(/\s+/g, ' '),
  };
}

const shedsNothing = (run) => expect(run.highest).toBeLessThan(1000);

const CASES = {
  'idle-free-unit': (run) => expect(run.highest).toBe(50),
  'slow-unit-after-trip': (run) => {
    expect(run.mw('Spare', '11:15')).toBeGreaterThan(0);
    expect(run.prices('Z', '11:15', '20:00')).toEqual([50]);
  },
  'step-on-the-quarter': (run) => {
    shedsNothing(run);
    expect([run.mw('A', '07:55'), run.mw('C', '07:55')]).toEqual([192, 90]);
  },
  'import-ends': shedsNothing,
  'block-never-stops': (run) => expect([run.levels('GT', '03:00'), run.prices('Z', '03:00')]).toEqual([[0], [50]]),
  'ten-minute-steps': (run) => expect(run.price('Z', '10:05')).toBe(40 + 200 / 200),
  'non-firm-cut --days 2': (run) => expect(run.levels('NF', '12:00')).toEqual([30]),
  'capped-bid': (run) => expect(run.dayAheadLevels('Mill bid')).toEqual([0]),
  'steps-3-and-4 --tariff 2003': (run) => {
    expect([run.mw('GT', '10:05'), run.over('schedules-rt.csv', 'resource', 'F', 'actual_mw', '10:05')[0]]).toEqual([
      40, 110,
    ]);
    expect(run.rows('constraints-rt.csv').filter(({ violation_mw }) => violation_mw > 0)).toEqual([]);
  },
  'price-at-a-corner': (run) => {
    const prices = (market) => ['05:00', '08:00', '09:00'].map((clock) => run.price('Z', clock, market));
    expect(prices('rt')).toEqual([20, 20, 50]);
    // The dip at 05:00 is in real time alone. Day-ahead, A is full at that hour and C has the next MW.
    expect(prices('da')).toEqual([50, 20, 50]);
  },
  'fixed-mode-block': (run) =>
    expect(['07:00', '14:00', '15:00'].map((clock) => run.price('Z', clock))).toEqual([50, 50, 200]),
  'short-island': (run) => {
    const taken = (load) => run.over('schedules-rt.csv', 'resource', load, 'actual_mw', '12:05')[0];
    expect([taken('Y'), taken('Z')].map(Math.abs)).toEqual([40, 100]);
  },
  'full-battery': (run) => expect([run.levels('Batt'), run.prices('Z')]).toEqual([[0], [-1000]]),
  'forecast-block': shedsNothing,
  'forecast-import': async (run) => {
    shedsNothing(run);
    const { out } = await work.json('export', run.id, '--advisory', '--out', work.path('advisory'));
    const needed = exported(out).rows('forecast-dispatch-da.csv');
    expect(needed.filter(({ resource, mw }) => resource === 'Imp' && mw > 0).map(({ mw }) => mw)).toEqual(['30', '30']);
  },
  'outlook-off-peak --days 2': shedsNothing,
  'wind-offer': (run) => expect(run.dayAheadLevels('Wind')).toEqual([20]),
  // With no meter, its output is its signal: 50 MW and five minutes at its emergency rate of 4.
  'max-gen-fixed': (run) => expect(run.over('schedules-rt.csv', 'resource', 'Fixed', 'actual_mw', '10:00')[0]).toBe(70),
  'external-generator': (run) => expect([run.dayAheadLevels('Abroad'), run.levels('Abroad')]).toEqual([[50], [50]]),
  'exact-fit-battery': (run) => expect(run.lowest).toBeGreaterThanOrEqual(0),
  'water-left-behind': (run) => {
    const levels = run.over('schedules-rt.csv', 'resource', 'Hydro', 'mw');
    expect(levels.reduce((mwh, mw) => mwh + mw / 12, 0)).toBeCloseTo(100, 2);
  },
  'full-battery-regulation': (run) => {
    // It begins full, so it sells only what it has discharged the room for: an hour of regulating down.
    const rows = [...run.rows('schedules-da.csv'), ...run.rows('schedules-rt.csv')].filter(
      (row) => row.resource === 'Bat',
    );
    const lacksRoom = (row) => Number(row.regulation_mw) > 400 - row.stored_mwh + 0.001;
    expect([rows.length, rows.filter(lacksRoom)]).toEqual([24 + 288, []]);
  },
  'starting-unit': async (run) => {
    // U climbs toward its minimum of 100 MW for the next day's load, and the load of 40 MW is all the room that it has.
    const said = await run.explained('23:30', 'Z');
    expect(said).toContain(
      'U is marginal at 40 MW: the LBMP of $0.00 at bus B is its offer of $0.00. ' +
        'It is starting, and its output on the way to minimum generation is taken at no cost.',
    );
    expect(said).not.toContain('mean cost of');
  },
  'offer-withheld': async (run) =>
    expect(await run.explained('13:00', '--unit', 'Mid', '--day-ahead')).toContain(
      '150 MW of its upper operating limit of 200 MW were not offered',
    ),
};

test.concurrent.each(Object.keys(CASES))('%s', async (words) => CASES[words](await ran(...words.split(' '))));

test('self-start-too-soon', async () => {
  const { stdout, stderr } = await work.lbmp('check', folderOf('self-start-too-soon'));
  expect(stdout + stderr).toMatch(/Must.*minimum down time/s);
});
