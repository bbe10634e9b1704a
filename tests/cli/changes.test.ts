import { beforeAll, describe, expect, test } from 'vitest';
import { exported, freshId, Workspace } from '../support/cli.js';
import { cityLoad, DAY, iso, lbmpAt, THREE_BUS, threeBus, untilPosted, writeFile } from '../support/runs.js';

const OFFER_COLUMNS = 'generator,mode,market,start,end,step_1_mw,step_1_usd_per_mwh';
const DEARER_TURBINE = `Turbine,,real-time,${DAY} 17:00,${DAY} 18:00,200,150`;
const LOW_LOAD = ['time,end,CITY', `${DAY} 21:00,${DAY} 22:00,250`];
const refused = (text: string) => ({ code: 2, stderr: expect.stringContaining(text) });

test('a call, an offer and a forecast sent into a running day give the bytes of a case that had them', async () => {
  const workspace = new Workspace();
  const id = freshId();
  writeFile(workspace.path('in/offers.csv'), [OFFER_COLUMNS, DEARER_TURBINE]);
  writeFile(workspace.path('in/real-time/load-mw.csv'), LOW_LOAD);
  const running = workspace.start(['run', THREE_BUS, '--id', id, '--json']);
  await untilPosted(workspace, id, 2);
  await workspace.json('send', id, 'in');
  await workspace.json('send', id, '--cam', 'large-reserve-pickup', '--at', '22:12:30');
  const { callAt } = await workspace.json('send', id, '--cam', 'base-points-asap');
  expect(await workspace.lbmp('send', id, '--cam', 're-sequencing', '--at', '00:02')).toMatchObject(
    refused('open to it only from'),
  );

  const { files, rows } = exported(JSON.parse((await running.ended).stdout).out);
  const prices = rows('prices-rt.csv');
  expect(['17:30', '18:00', '21:30'].map((clock) => lbmpAt(prices, 'City', iso(clock)))).toEqual([150, 90, 20]);
  const history = await workspace.json('history', id, '22:15');
  expect(history).toMatchObject({
    start: iso('22:12:30'),
    end: iso('22:22:30'),
    flags: expect.arrayContaining(['rtd-cam']),
  });

  const standing = [
    'Hydro,self-committed-flexible,,,,500,20',
    'Steam,self-committed-flexible,,,,300,40',
    'Turbine,self-committed-flexible,,,,200,90',
  ];
  const known = threeBus(workspace, {
    'offers.csv': [OFFER_COLUMNS, ...standing, DEARER_TURBINE],
    'real-time/load-mw.csv': LOW_LOAD,
    'events.csv': [
      'event,start,mode',
      `rtd-cam,${iso('22:12:30')},large-reserve-pickup`,
      `rtd-cam,${callAt},base-points-asap`,
    ],
  });
  expect((await new Workspace().run(known, '--batch')).files).toEqual(files);
});

test('a run that is stopped checks what is sent, and follows it once resumed', async () => {
  const workspace = new Workspace();
  const id = freshId();
  const running = workspace.start(['run', THREE_BUS, '--id', id, '--batch']);
  await untilPosted(workspace, id, 20);
  running.child.kill('SIGINT');
  await running.ended;

  const send = (file, lines) => workspace.lbmp('send', id, writeFile(workspace.path(file), lines));
  expect(await send('real-time/load-mw.csv', ['time,CTY', `${DAY} 21:00,250`])).toMatchObject(
    refused('load-mw.csv, row 1, column CTY'),
  );
  expect(await send('day-ahead/load-mw.csv', LOW_LOAD)).toMatchObject(
    refused('the day-ahead market is open to it only from'),
  );
  expect(await send('real-time/load-mw.csv', ['time,CITY', '2019-08-16 21:00,250'])).toMatchObject(
    refused('changes nothing'),
  );
  expect(await send('buses.csv', ['bus', 'South'])).toMatchObject({ code: 2 });
  expect(await workspace.lbmp('send', id, '--cam', 'base-points-asap-commit', '--commit', 'Turbin')).toMatchObject(
    refused('"Turbine"'),
  );
  expect(await send('real-time/load-mw.csv', LOW_LOAD)).toMatchObject({ code: 0 });

  const prices = exported((await workspace.json('resume', id)).out).rows('prices-rt.csv');
  expect(['20:30', '21:30'].map((clock) => lbmpAt(prices, 'City', iso(clock)))).toEqual([60, 20]);
  expect((await workspace.json('status', id)).amendments).toHaveLength(1);
});

describe('a rerun of the second of two days', () => {
  const workspace = new Workspace();
  const load = { 'day-ahead/load-mw.csv': cityLoad('2019-07-15T04:00Z', 48, () => 540) };
  const dearer = [
    'generator,mode,step_1_mw,step_1_usd_per_mwh',
    'Hydro,self-committed-flexible,500,20',
    'Steam,self-committed-flexible,300,40',
    'Turbine,self-committed-flexible,200,120',
  ];
  let parent: Awaited<ReturnType<Workspace['run']>>;
  beforeAll(async () => {
    parent = await workspace.run(threeBus(workspace, load), '--batch', '--days', '2');
    threeBus(workspace, { ...load, 'offers.csv': dearer }, 'dearer');
  });

  test('with nothing changed gives the same bytes', async () => {
    expect(exported((await workspace.json('rerun', parent.id, '--from', `${DAY}T22:20`)).out).files).toEqual(
      parent.files,
    );
  });

  test('from a moment keeps all before its interval, the day-ahead market included', async () => {
    const branch = await workspace.json('rerun', parent.id, 'dearer', '--from', `${DAY}T21:37`);
    const { files, rows } = exported(branch.out);
    expect(['21:30', '21:35'].map((clock) => lbmpAt(rows('prices-rt.csv'), 'City', iso(clock)))).toEqual([90, 120]);
    expect(await workspace.json('audit', branch.run)).toMatchObject({ passed: true });
    expect(files['prices-da.csv']).toBe(parent.files['prices-da.csv']);
    expect((await workspace.json('history', branch.run, `${DAY}T21:30`)).workflowId).toContain(parent.id);
    expect(exported((await workspace.json('export', parent.id)).out).files).toEqual(parent.files);
  });

  test("from a date solves that day's day-ahead market again", async () => {
    const { days } = await workspace.json('rerun', parent.id, 'dearer', '--from', DAY);
    // 150 MW at $20 and 300 at $40, and 90 from the turbine.
    expect(days.map(({ dayAheadCost }) => dayAheadCost)).toEqual([24 * (15_000 + 90 * 90), 24 * (15_000 + 90 * 120)]);
  });

  test('is refused with other generators, or with another tariff or network part-way through the day', async () => {
    const fewer = {
      'generators.csv': ['generator,bus,upper_mw', 'Hydro,West,500', 'Steam,North,300'],
      'offers.csv': dearer.slice(0, 3),
    };
    threeBus(workspace, { ...load, ...fewer }, 'fewer');
    expect(await workspace.lbmp('rerun', parent.id, 'fewer', '--from', DAY)).toMatchObject(refused('generators'));
    expect(await workspace.lbmp('rerun', parent.id, '--tariff', '2018', '--from', `${DAY}T12:00`)).toMatchObject(
      refused('midnight'),
    );
    const branches = ['branch,from_bus,to_bus,reactance_pu,normal_mw', 'a,West,North,0.1,900', 'b,North,City,0.1,900'];
    threeBus(workspace, { ...load, 'branches.csv': branches }, 'radial');
    expect(await workspace.lbmp('rerun', parent.id, 'radial', '--from', `${DAY}T12:00`)).toMatchObject(
      refused('branches'),
    );
  });
});
