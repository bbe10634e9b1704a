import { beforeAll, describe, expect, test } from 'vitest';
import { exported, freshId, Workspace } from '../support/cli.js';
import { cityLoad, cityStarts, lbmpAt, refused, threeBus, untilPosted, writeFile } from '../support/runs.js';

const [FIRST, SECOND, FROM_UTC] = ['2019-03-09', '2019-03-10', '2019-03-09T05:00Z'];
const LOAD = { 'day-ahead/load-mw.csv': cityLoad(FROM_UTC, 47, () => 540) };
const DEARER = [
  'generator,mode,step_1_mw,step_1_usd_per_mwh',
  'Hydro,self-committed-flexible,500,20',
  'Steam,self-committed-flexible,300,40',
  'Turbine,self-committed-flexible,200,120',
];
/** For an hour of 540 MW: 150 MW at $20 and 300 at $40, and 90 from the turbine. */
const hourlyCost = (turbine: number) => 15_000 + 90 * turbine;

describe('two days, of which the second has 23 hours', () => {
  const workspace = new Workspace();
  const id = freshId();
  let parent: ReturnType<typeof exported>;
  beforeAll(() => void threeBus(workspace, { ...LOAD, 'offers.csv': DEARER }, 'dearer'));

  test('while stopped, the run checks what is sent, and it follows that once resumed', async () => {
    const running = workspace.start(['run', threeBus(workspace, LOAD), '--id', id, '--batch', '--days', '2']);
    await untilPosted(workspace, id, 20, FIRST);
    running.child.kill('SIGINT');
    await running.ended;

    const low = (column: string, date = FIRST) => [`time,end,${column}`, `${date} 21:00,${date} 22:00,250`];
    const send = (file, lines) => workspace.lbmp('send', id, writeFile(workspace.path(file), lines));
    expect(await send('real-time/load-mw.csv', low('CTY'))).toMatchObject(refused('load-mw.csv, row 1, column CTY'));
    expect(await send('day-ahead/load-mw.csv', low('CITY'))).toMatchObject(
      refused('day-ahead market is open to it only from'),
    );
    expect(await send('real-time/load-mw.csv', low('CITY', '2019-08-16'))).toMatchObject(refused('changes nothing'));
    expect(await send('buses.csv', ['bus', 'South'])).toMatchObject({ code: 2 });
    expect(await workspace.lbmp('send', id, '--cam', 'base-points-asap-commit', '--commit', 'Turbin')).toMatchObject(
      refused('"Turbine"'),
    );
    expect(await send('real-time/load-mw.csv', low('CITY'))).toMatchObject({ code: 0 });

    const { out, days } = await workspace.json('resume', id);
    parent = exported(out);
    expect(days).toMatchObject([
      { intervals: 288, realTimeCost: 23 * hourlyCost(90) + 250 * 20 },
      { intervals: 276, realTimeCost: 23 * hourlyCost(90) },
    ]);
    const { starts, everyFiveMinutes } = cityStarts(parent.rows('prices-rt.csv'), FROM_UTC, 47);
    expect(starts).toEqual(everyFiveMinutes);
  });

  test('a rerun with nothing changed gives the same bytes', async () => {
    expect(exported((await workspace.json('rerun', id, '--from', `${SECOND}T22:50`)).out).files).toEqual(parent.files);
  });

  test('a rerun from a moment keeps all before its interval, the day-ahead market included', async () => {
    const branch = await workspace.json('rerun', id, 'dearer', '--from', `${SECOND}T22:37`);
    const { files, rows } = exported(branch.out);
    const prices = ['22:30', '22:35'].map((at) => lbmpAt(rows('prices-rt.csv'), 'City', `${SECOND}T${at}:00-04:00`));
    expect(prices).toEqual([90, 120]);
    expect(await workspace.json('audit', branch.run)).toMatchObject({ passed: true });
    expect(files['prices-da.csv']).toBe(parent.files['prices-da.csv']);
    expect((await workspace.json('history', branch.run, `${SECOND}T22:30`)).workflowId).toContain(id);
    expect(exported((await workspace.json('export', id)).out).files).toEqual(parent.files);
  });

  test("a rerun from a date solves that day's day-ahead market again", async () => {
    const branch = freshId();
    const running = workspace.start(['rerun', id, 'dearer', '--from', SECOND, '--id', branch]);
    await untilPosted(workspace, branch, 1, SECOND);
    running.child.kill('SIGINT');
    await running.ended;
    const { days } = await workspace.json('status', branch);
    expect(days.map(({ dayAheadCost }) => dayAheadCost)).toEqual([24 * hourlyCost(90), 23 * hourlyCost(120)]);
  });

  test('a rerun is refused with other generators, or with another tariff or network part-way through the day', async () => {
    const rerun = (...args: string[]) => workspace.lbmp('rerun', id, ...args, '--from', `${SECOND}T12:00`);
    const generators = ['generator,bus,upper_mw', 'Hydro,West,500', 'Steam,North,300'];
    threeBus(workspace, { ...LOAD, 'generators.csv': generators, 'offers.csv': DEARER.slice(0, 3) }, 'fewer');
    expect(await rerun('fewer')).toMatchObject(refused('generators'));
    expect(await rerun('--tariff', '2018')).toMatchObject(refused('midnight'));
    const branches = ['branch,from_bus,to_bus,reactance_pu,normal_mw', 'a,West,North,0.1,900', 'b,North,City,0.1,900'];
    threeBus(workspace, { ...LOAD, 'branches.csv': branches }, 'radial');
    expect(await rerun('radial')).toMatchObject(refused('branches'));
  });
});
