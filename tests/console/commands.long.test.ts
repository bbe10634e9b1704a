import { readdirSync, rmSync, statSync } from 'node:fs';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { asyncBufferFromFile, parquetReadObjects } from 'hyparquet';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startConsole } from '../support/browser.js';
import { DATE } from '../support/cases.js';
import { exported, freshId, Workspace } from '../support/cli.js';
import { CUSTOMER, PEAKER, writeSpikeCase } from './spike-case.js';

const run = freshId('spike');
let workspace;

beforeAll(async () => {
  workspace = new Workspace();
  await writeSpikeCase(workspace.path('case'));
  await workspace.json('run', 'case', '--batch', '--id', run);
});

describe('lbmp explain', () => {
  const explain = (...args) => workspace.json('explain', run, ...args);
  const amounts = ({ parts }) => parts.map(({ amount }) => amount);

  it('gives a price as its parts, for any moment of the interval', async () => {
    expect(await explain('17:38:20', 'J')).toMatchObject({
      lbmp: 900,
      parts: [
        { label: 'Energy', amount: 20 },
        { label: 'Losses', amount: 0 },
        { label: 'Congestion on North', amount: 880 },
      ],
    });
    expect(await explain('17:38', 'J', '--day-ahead')).toMatchObject({ lbmp: 20, start: `${DATE}T17:00:00-04:00` });
    expect((await workspace.lbmp('explain', run, '17:35')).stdout).toMatch(
      /Congestion on North +880\.00 .*\n +-+\n +LBMP +900\.00/,
    );
  });

  it('opens a bill line from its month to its intervals', async () => {
    const line = ['--account', 'Utility J', '--charge', 'withdrawal-above-schedule'];
    expect(await explain('2019-07', ...line)).toMatchObject({ amount: -2000, parts: [{ label: DATE, amount: -2000 }] });
    expect(amounts(await explain('17:35', ...line))).toEqual([...Array(7).fill(-20), -900, -900, -20, -20, -20]);
    // 188 MW for 24 hours at $20.
    expect(amounts(await explain(DATE, '--account', 'Utility J')).slice(0, 2)).toEqual([-90_240, -2000]);
  });

  it.each([
    [['17:35', '--unit', 'Hydra'], 'Did you mean "Hydro"?'],
    [['17:35', 'J', '--unit', 'Hydro'], 'Ask one thing at a time'],
    [['17:35', '--transaction', 'T'], 'There is none.'],
    [['2019-08', '--account', 'Utility J'], `It has settled ${DATE}`],
    [['17:35', '--account', '__proto__'], 'There is no account'],
  ])('refuses %j and says why', async (args, remedy) => {
    expect(await workspace.lbmp('explain', run, ...args)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(remedy),
    });
  });
});

describe('lbmp export', () => {
  it('writes each table as typed Parquet with the rows of its CSV', async () => {
    const { files } = await workspace.json('export', run, '--out', 'out', '--parquet');
    const read = async (name) =>
      parquetReadObjects({ file: await asyncBufferFromFile(workspace.path('out', `${name}.parquet`)) });
    const { rows } = exported(workspace.path('out'));
    const tables = files.filter((file) => file.endsWith('.csv')).map((file) => file.slice(0, -4));
    expect(tables).toContain('constraints-da');
    for (const name of tables) expect((await read(name)).length, name).toBe(rows(`${name}.csv`).length);

    expect((await read('prices-rt')).find(({ lbmp }) => lbmp > 20)).toEqual({
      ...{ start: new Date(`${DATE}T21:35:00Z`), end: new Date(`${DATE}T21:40:00Z`), location: 'J', kind: 'zone' },
      ...{ lbmp: 900, energy: 20, losses: 0, congestion: 880, rule: '2013 17.1.5' },
    });
    expect(rows('schedules-rt.csv')[1].customer).toBe(`'${CUSTOMER}`);
    expect((await read('schedules-rt'))[1]).toMatchObject({
      resource: PEAKER,
      customer: CUSTOMER,
      mw: 0,
      stored_mwh: null,
    });
    expect((await read('ledger')).find(({ charge }) => charge === 'withdrawal-above-schedule').amount).toBe(-2000);
  });
});

describe("the console's server", () => {
  let served;
  beforeAll(async () => {
    served = await startConsole(workspace);
  });
  afterAll(() => served?.stop());

  const ask = (path, options = {}) =>
    new Promise((resolve, reject) => {
      const heard = async (response) => resolve({ status: response.statusCode, body: await text(response) });
      request(served.url, { path, ...options }, heard)
        .on('error', reject)
        .end();
    });

  it('listens on loopback, and answers only to its names', async () => {
    expect(served.url).toMatch(/^http:\/\/127\.0\.0\.1:/);
    expect((await ask('/api/runs', { headers: { host: 'localhost:9000' } })).body).toContain(run);
    for (const host of ['example.test', 'localhost.example.test', '127.0.0.1.example.test:80']) {
      for (const path of ['/', '/api/runs']) expect((await ask(path, { headers: { host } })).status).toBe(403);
    }
  });

  it.each(['POST', 'PUT', 'DELETE'])('refuses %s', async (method) => {
    expect((await ask('/api/runs', { method })).status).toBe(405);
  });

  it.each([
    '/../case/case.yaml',
    '/server.js',
    '/api/constructor',
    '/api/standing?run=../../case/case',
    `/api/day?run=${run}&date=../../manifests/${run}`,
    `/api/artifact?run=${run}&time=${DATE}T17:35-04:00&ref=../../runs/${run}/state`,
    `/api/interval?run=${run}&time=${DATE}T17:35`,
    `/api/bill?run=${run}&account=Utility+J&period=${DATE}T99`,
  ])('has nothing at %s', async (path) => {
    expect((await ask(path)).status).toBe(404);
  });

  it('works out what the store lacks, and writes none of it', async () => {
    const store = workspace.path('.lbmp', 'store');
    const views = () =>
      Promise.all([`day?run=${run}&date=${DATE}`, `invoices?run=${run}`].map((view) => ask(`/api/${view}`)));
    const stored = await views();
    expect(stored.map(({ status }) => status)).toEqual([200, 200]);
    for (const folder of [`runs/${run}/profiles`, `runs/${run}/settlements`, 'steps'])
      rmSync(`${store}/${folder}`, { recursive: true });

    const files = () =>
      readdirSync(store, { recursive: true }).map((name) => [name, statSync(`${store}/${name}`).mtimeMs]);
    const before = files();
    expect(await views()).toEqual(stored);
    expect(files()).toEqual(before);
  });

  it('says so when its port is taken', async () => {
    const { code, stderr } = await workspace.lbmp('console', '--port', new URL(served.url).port);
    expect([code, stderr]).toEqual([2, expect.stringContaining('Give another --port')]);
  });
});
