import { execFile } from 'node:child_process';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { Workspace } from '../support/cli.js';
import { compiled } from '../support/compiled.js';
import { iso, THREE_BUS, writeFile } from '../support/runs.js';

const api = () => compiled<typeof import('../../index.js')>('index.js');

test('the example makes two runs in one process, which can be opened again', async () => {
  const workspace = new Workspace();
  const example = [resolve('examples/api/peak-price.mjs'), THREE_BUS];
  const { stdout } = await promisify(execFile)(process.execPath, example, { cwd: workspace.dir, env: workspace.env });
  expect(stdout).toBe(`2013: $90.00 in CITY at ${iso('15:00')}\n2018: $90.00 in CITY at ${iso('15:00')}\n`);

  const { runs } = await workspace.json('status');
  const run = await (await api()).openRun(runs[0].run, { store: workspace.path('.lbmp/store') });
  expect(await run.status()).toEqual({ state: 'completed', settled: ['2019-07-16'] });
  expect(await run.prices('2019-07-16', 'day-ahead')).toHaveLength(24 * 5);
  expect(await run.export(workspace.path('out'))).toContain('ledger.csv');
});

test('a bad setting is an InputError, and the exports are few', async () => {
  const lbmp = await api();
  await expect(lbmp.loadCase(THREE_BUS, { settings: { 'dayAhead.gap': -1 } })).rejects.toThrow(lbmp.InputError);
  expect(Object.keys(lbmp).sort()).toEqual(['InputError', 'loadCase', 'openRun', 'priceDispatch']);
});

test('a dispatch behind a full line has two prices', async () => {
  const file = writeFile(new Workspace().path('two.m'), [
    "function mpc = two\nmpc.version = '2';\nmpc.baseMVA = 100;",
    'mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 150 0 0 0 1 1 0 230 1 1.1 0.9];',
    'mpc.gen = [1 0 0 0 0 1 100 1 200 0; 2 0 0 0 0 1 100 1 200 0];',
    'mpc.branch = [1 2 0 0.1 0 100 0 0 0 0 1 -360 360];',
    'mpc.gencost = [2 0 0 2 20 0; 2 0 0 2 50 0];',
  ]);
  expect(await (await api()).priceDispatch(file)).toMatchObject({
    cost: 100 * 20 + 50 * 50,
    buses: [{ lbmp: 20 }, { lbmp: 50 }],
  });
});
