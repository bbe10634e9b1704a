import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { Client, Connection } from '@temporalio/client';
import { afterAll, beforeAll, describe, expect, inject, onTestFinished, test } from 'vitest';
import { freePorts } from '../../infra/ports.js';
import { exported, freshId, Workspace } from '../support/cli.js';
import { cityLoad, cityStarts, lbmpAt, threeBus, untilPosted, writeFile } from '../support/runs.js';
import { tlsProxy } from '../support/tls-proxy.js';

const [DATE, FROM_UTC, SECRET] = ['2019-11-03', '2019-11-03T04:00Z', 'key-that-must-not-leak'];
const hour = (from: number) => `${DATE} ${from}:00,${DATE} ${from + 1}:00`;
const get = (port: number, path: string) => fetch(`http://127.0.0.1:${port}${path}`).catch(() => undefined);

function textUnder(folder: string) {
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name));
  return files
    .filter((file) => statSync(file).isFile())
    .map((file) => (file.endsWith('.gz') ? gunzipSync(readFileSync(file)) : readFileSync(file)).toString())
    .join();
}

describe('a 25-hour day on a queue, in a cluster that wants TLS and an API key', () => {
  const [id, queue] = [freshId(), freshId('queue')];
  let proxy: Awaited<ReturnType<typeof tlsProxy>>;
  let workspace: Workspace;
  let said = '';
  beforeAll(async () => {
    proxy = await tlsProxy(inject('temporalAddress'), SECRET, new Workspace().path('tls'));
    workspace = new Workspace(proxy.env);
  });
  afterAll(() => proxy.stop());

  test('is detached, and takes a bid before its day-ahead market', async () => {
    const kase = threeBus(workspace, { 'day-ahead/load-mw.csv': cityLoad(FROM_UTC, 25) });
    const detached = await workspace.json('run', kase, '--batch', '--id', id, '--queue', queue, '--detach');
    expect(detached).toEqual({ run: id, state: 'running', queue });
    await workspace.json('cancel', id);
    const bid = ['bid,customer,kind,zone,start,end,mw,usd_per_mwh', `V,Trader,virtual-load,CITY,${hour(10)},50,100`];
    await workspace.json('send', id, writeFile(workspace.path('bids.csv'), bid));
    await workspace.json('resume', id, '--detach');
  });

  test('a wrong key is refused, and not repeated', async () => {
    const { code, stderr } = await workspace.start(['cancel', id], { TEMPORAL_API_KEY: `${SECRET}-not` }).ended;
    expect({ code, stderr }).toMatchObject({ code: 1, stderr: expect.stringContaining('TEMPORAL_API_KEY') });
    said += stderr;
  });

  test('a worker serves it, reports on itself and hands over on SIGTERM', async () => {
    const [metrics, health] = await freePorts(2);
    const flags = `--queue ${queue} --metrics ${metrics} --health ${health} --log-level debug`;
    const worker = workspace.start(['worker', ...flags.split(' ')]);
    await untilPosted(workspace, id, 20, DATE);
    expect(await (await get(health, '/health')).json()).toEqual({ status: 'ok' });
    expect(await (await get(metrics, '/metrics')).text()).toMatch(/temporal_workflow_completed/);
    worker.child.kill('SIGTERM');
    const { code, stderr } = await worker.ended;
    expect(code).toBe(0);
    const lines = stderr
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(lines).toContainEqual(expect.objectContaining({ level: 'info', message: 'Step done', step: '1A' }));
    expect(await workspace.json('status', id)).toMatchObject({ state: 'running', queue });
    said += stderr;
  });

  test('under the next worker it takes an offer, a transaction and an outage as an update', async () => {
    const tables = {
      offers: ['generator,market,start,end,step_1_mw,step_1_usd_per_mwh', `Hydro,real-time,${hour(20)},500,25`],
      transactions: [
        'transaction,customer,market,source,sink,sink_kind,start,end,mw',
        `T,Trader,real-time,Hydro,CITY,load,${hour(21)},10`,
      ],
      events: ['event,equipment,start,end', `outage,Hydro,${hour(22)}`],
    };
    for (const [name, lines] of Object.entries(tables)) writeFile(workspace.path('in', `${name}.csv`), lines);
    const sending = workspace.start(['send', id, 'in']);
    const worker = workspace.start(['worker', '--queue', queue, '--role', 'solver']);
    expect(await sending.ended).toMatchObject({ code: 0, stdout: expect.stringContaining('follows the new data') });
    const { stdout, stderr } = await workspace.lbmp('resume', id, '--json');
    said += stderr + worker.said();

    const { out, days } = JSON.parse(stdout);
    // 240 MW of hydro at $20 but for an hour at $25 and an hour of steam at $40. The bid buys 50 MW more for an hour.
    expect(days).toMatchObject([{ dayAheadCost: 20 * (25 * 240 + 50), realTimeCost: 240 * (23 * 20 + 25 + 40) }]);
    const { rows } = exported(out);
    const prices = rows('prices-rt.csv');
    expect([19, 20, 22].map((at) => lbmpAt(prices, 'City', `${DATE}T${at}:30:00-05:00`))).toEqual([20, 25, 40]);
    expect(rows('schedules-rt.csv').filter(({ resource }) => resource === 'T')).toHaveLength(12);
    const { starts, everyFiveMinutes } = cityStarts(prices, FROM_UTC, 25);
    expect(starts).toEqual(everyFiveMinutes);
  });

  test('the key is in no log, history or file', async () => {
    const connection = await Connection.connect({ address: inject('temporalAddress') });
    onTestFinished(() => connection.close());
    const { workflow } = new Client({ connection });
    const bytesIn = (value) =>
      value instanceof Uint8Array
        ? Buffer.from(value).toString()
        : typeof value === 'object'
          ? Object.values(value ?? {})
              .map(bytesIn)
              .join()
          : value;
    const histories = await Promise.all([id, `${id}/${DATE}`].map((one) => workflow.getHandle(one).fetchHistory()));
    expect(bytesIn(histories)).toContain(workspace.dir);
    expect(said + bytesIn(histories) + textUnder(workspace.dir)).not.toContain(SECRET);
  });
});
