import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { exported, freshId, Workspace } from '../support/cli.js';
import {
  DAY,
  iso,
  lbmpAt,
  recordIn,
  refused,
  THREE_BUS,
  threeBus,
  until,
  untilPosted,
  writeFile,
} from '../support/runs.js';

const OFFER_COLUMNS = 'generator,mode,market,start,end,step_1_mw,step_1_usd_per_mwh';
const DEARER_TURBINE = `Turbine,,real-time,${DAY} 17:00,${DAY} 18:00,200,150`;
const LOW_LOAD = ['time,end,CITY', `${DAY} 21:00,${DAY} 22:00,250`];
const seconds = (time: string) => Date.parse(time) / 1000;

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

test('a live run waits for the clock, and after downtime posts advisory prices, flags them and catches up', async () => {
  const workspace = new Workspace();
  const id = freshId();
  // An interval every ten seconds.
  const running = workspace.start(['run', THREE_BUS, '--live', '--speed', '30', '--id', id]);
  await untilPosted(workspace, id, 2);
  running.child.kill('SIGINT');
  await running.ended;
  const record = await recordIn(workspace, id);
  const { wallMs } = await record.live.clock();
  const before = (await record.day(DAY)).rtd.filter(({ posted }) => posted);
  // The clock starts at 23:45, and an RTD begins five minutes before its interval.
  for (const [k, { events }] of before.entries())
    expect(events[0].startedAtMs).toBeGreaterThan(wallMs + 10_000 * (k + 2) - 100);

  await sleep(Math.max(0, wallMs + 10_000 * (before.length + 5) - Date.now()));
  workspace.start(['resume', id]);
  const day = await until(async () => {
    const index = await record.day(DAY);
    return index.rtd.slice(before.length + 2).some(({ posted, late }) => posted && !late) && index;
  });
  expect(day.rtd[before.length + 1]).toMatchObject({
    posted: {},
    late: { advisory: { zoneLbmps: [20, 20], busLbmps: [20, 20, 20], proxyLbmps: [], outputsMw: [240, 0, 0] } },
  });
  const [{ latePostings }] = (await workspace.json('status', id)).days;
  expect((await workspace.json('history', id, latePostings[0])).flags).toContain('price-correction');
  await workspace.json('cancel', id);
});

test('a live call cuts short the interval that is running, and gives the results of a case that had it', async () => {
  const workspace = new Workspace();
  const id = freshId();
  // An interval every twenty seconds.
  workspace.start(['run', THREE_BUS, '--live', '--speed', '15', '--id', id]);
  await untilPosted(workspace, id, 2);
  const record = await recordIn(workspace, id);
  const [first] = (await record.day(DAY)).rtd;
  // It is just past midnight: the first interval is running, and the second has been solved.
  const { callAt, from } = await workspace.json('send', id, '--cam', 'small-reserve-pickup');
  expect(seconds(callAt)).toBeLessThan(seconds(from));
  const { rtd } = await until(async () => {
    const day = await record.day(DAY);
    return day.rtd.some(({ start, posted }) => posted && start >= seconds(callAt) + 600) && day;
  });
  await workspace.json('cancel', id);
  expect(rtd[0].late).toEqual(first.late);
  expect(rtd.find(({ cam }) => cam)).toMatchObject({ start: seconds(callAt), end: seconds(callAt) + 600 });

  const elsewhere = new Workspace();
  const known = threeBus(elsewhere, { 'events.csv': ['event,start,mode', `rtd-cam,${callAt},small-reserve-pickup`] });
  const batch = await (await recordIn(elsewhere, (await elsewhere.run(known, '--batch')).id)).day(DAY);
  const results = (entries) => entries.flatMap(({ posted }) => posted?.interval ?? []);
  expect(results(rtd)).toEqual(results(batch.rtd).slice(0, results(rtd).length));
});
