import { beforeAll, describe, expect, test } from 'vitest';
import { readCase } from '../../formats/case-folder/read-case.js';
import { exported, freshId, Workspace } from '../support/cli.js';
import { runDay } from '../support/direct-run.js';
import { iso, recordIn } from '../support/runs.js';

const CASE = 'tests/fixtures/eventful-day';

const workspace = new Workspace();
const id = freshId();
let direct;
beforeAll(async () => {
  [, direct] = await Promise.all([workspace.run(CASE, '--batch', '--id', id), readCase(CASE).then(runDay)]);
});

/** Each step of the day with the hash of its artifact. Steps that run side by side may begin in either order. */
function stepsOf({ dayAhead, rtc, rtd, settlement }) {
  return [dayAhead, ...rtc, ...rtd, settlement].map(({ events }) =>
    events.map(({ name, ref }) => `${name} ${ref}`).sort(),
  );
}

test('a day that the tests run in process takes the steps, and stores the artifacts, of one on a server', async () => {
  const onServer = await (await recordIn(workspace, id)).day(direct.date);
  expect(stepsOf(direct.index)).toEqual(stepsOf(onServer));

  const taken = stepsOf(onServer).flatMap((steps) => steps.map((step) => step.split(' ')[0]));
  expect(taken).toEqual(expect.arrayContaining(['longStartOutlook', 'rtAmp', 'rtAmpImpact', 'checkout', 'curtail']));
  expect(direct.rtcs.some(({ failedCheckouts }) => failedCheckouts.length > 0)).toBe(true);
  expect(direct.intervals.some(({ relief }) => relief?.length > 0)).toBe(true);
});

describe('`lbmp export --advisory` of that day', () => {
  let rows;
  beforeAll(async () => {
    ({ rows } = exported((await workspace.json('export', id, '--advisory', '--out', workspace.path('advisory'))).out));
  });
  /** A column by resource or location, for the period that starts then, as the run that posts then saw it. */
  const seen = (file, column, start, posts?) =>
    Object.fromEntries(
      rows(file)
        .filter((row) => row.start === iso(start) && row.posted === (posts && iso(posts)))
        .map((row) => [row.resource ?? row.location, Number(row[column])]),
    );
  const startsOf = (file, posts) => [
    ...new Set(rows(file).flatMap(({ posted, start }) => (posted === iso(posts) ? start.slice(11, 16) : []))),
  ];
  // The import brings 80 MW of the city's 240, and Hydro the rest at $20.
  const ORDINARY = { Hydro: 160, Steam: 0, Turbine: 0, Coal: 0 };

  test('says who committed each unit that ran', () => {
    expect(rows('commitments.csv')).toMatchObject(
      ['Hydro', 'Steam', 'Turbine'].map((resource) => ({
        resource,
        ground: 'self',
        start: iso('00:00'),
        end: '2019-07-17T00:00:00-04:00',
      })),
    );
  });

  test('has the dispatch for forecast load', () => {
    expect(rows('forecast-dispatch-da.csv')).toHaveLength(24 * 6);
    expect(seen('forecast-dispatch-da.csv', 'mw', '12:00')).toEqual({ ...ORDINARY, Import: 80, CITY: 240 });
  });

  test("has each RTC's ten points, and each hour's import once, from the RTC15 before it", () => {
    const quarters = ['12:15', '12:30', '12:45', '13:00', '13:15', '13:30', '13:45', '14:00', '14:15', '14:30'];
    for (const file of ['schedules-rtc.csv', 'prices-rtc.csv']) expect(startsOf(file, '12:00')).toEqual(quarters);
    expect(seen('schedules-rtc.csv', 'mw', '13:00', '12:15')).toEqual({ ...ORDINARY, Import: 80 });
    expect(seen('prices-rtc.csv', 'lbmp', '13:00', '12:15')).toMatchObject({ UPSTATE: 20, CITY: 20, PJM: 20 });
    const imports = rows('schedules-rtc.csv').filter(({ resource }) => resource === 'Import');
    expect(imports.map(({ posted }) => posted.slice(14, 16))).toEqual(Array(24).fill('15'));
  });

  test("has each RTD's four later points, which see a derate end", () => {
    for (const file of ['schedules-rtd-advisory.csv', 'prices-rtd-advisory.csv'])
      expect(startsOf(file, '00:50')).toEqual(['00:55', '01:00', '01:15', '01:30']);
    // West-City, cut to 50 MW, takes 2/3 of the 30 MW import and 1/3 of Steam's output. West is 2 × $40 − $400.
    const [schedules, prices] = ['schedules-rtd-advisory.csv', 'prices-rtd-advisory.csv'];
    expect(seen(schedules, 'mw', '00:55', '00:50')).toEqual({ Hydro: 0, Steam: 90, Turbine: 120, Coal: 0 });
    expect(seen(prices, 'lbmp', '00:55', '00:50')).toMatchObject({ West: -320, North: 40, City: 400 });
    expect(seen(schedules, 'mw', '01:30', '00:50')).toEqual(ORDINARY);
    expect(seen(prices, 'lbmp', '01:30', '00:50')).toMatchObject({ West: 20, North: 20, City: 20 });
  });
});
