import { execFile } from 'node:child_process';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { Workspace } from '../support/cli.js';
import { compiled } from '../support/compiled.js';
import { DAY, iso, refused, THREE_BUS, writeFile } from '../support/runs.js';

// The figures are worked out in the READMEs of examples/three-bus and examples/shadow-settlement.

const api = () => compiled<typeof import('../../index.js')>('index.js');

/** The lines that a program of examples/api prints. */
async function example({ dir, env }: Workspace, name: string, ...args: string[]) {
  const program = resolve('examples/api', `${name}.mjs`);
  const { stdout } = await promisify(execFile)(process.execPath, [program, ...args], { cwd: dir, env });
  return stdout.trimEnd().split('\n');
}

describe('runs that share a folder', () => {
  const workspace = new Workspace();
  const firstRun = async () => {
    const { runs } = await workspace.json('status');
    return (await api()).openRun(runs[0].run, { store: workspace.path('.lbmp/store') });
  };

  test('a program makes two runs, which can be opened again', async () => {
    expect(await example(workspace, 'peak-price', THREE_BUS)).toEqual([
      `2013: $90.00 in CITY at ${iso('15:00')}`,
      `2018: $90.00 in CITY at ${iso('15:00')}`,
    ]);
    const run = await firstRun();
    expect(await run.status()).toEqual({ state: 'completed', settled: [DAY] });
    expect(await run.prices(DAY, 'day-ahead')).toHaveLength(24 * 5);
    expect(await run.schedules(DAY, 'day-ahead')).toContainEqual(
      expect.objectContaining({ start: iso('07:00'), resource: 'Steam', mw: 180 }),
    );
    expect((await run.history()).filter(({ kind }) => kind === 'rtd')).toHaveLength(288);
    expect(await run.export(workspace.path('out'))).toContain('ledger.csv');
  });

  test('a run is read, explained, audited and exported', async () => {
    expect(await example(workspace, 'results', '17:35', 'CITY', 'results')).toEqual([
      `${DAY}: 288 of 288 intervals, at a cost of $267600`,
      expect.stringContaining('physical, hybrid, pricing'),
      ...['Hydro: 150 MW', 'Steam: 300 MW', 'Turbine: 90 MW'],
      '$90 = $20 + $70',
      'The audit passed',
      'Wrote prices-rt.csv, prices-rt.parquet and more',
    ]);
  });

  test('10 MWh more on a meter at the peak are billed at $90', async () => {
    const meters = writeFile(workspace.path('meters.csv'), [
      'meter,start,end,mwh',
      `CITY,${DAY} 17:00,${DAY} 18:00,550`,
    ]);
    expect(await example(workspace, 'billing', meters)).toEqual([
      'Version 2: Billing meters. The invoices sum to 0',
      'Version 1 charges $0 for extra load',
      'Version 2 charges $900 for extra load',
    ]);
  });

  test('an error names calls and options to a program, and command lines and flags to a user', async () => {
    const [lbmp, run] = [await api(), await firstRun()];
    await expect(run.fix()).rejects.toThrow(`To change its data: \`rerun()\` on run ${run.id}`);
    expect(await workspace.lbmp('fix', run.id)).toMatchObject(refused(`its data: lbmp rerun ${run.id} --from TIME`));
    await expect(run.prices('2019-07-17', 'real-time')).rejects.toThrow(lbmp.NotReadyError);
    await expect(run.ledger({ settlement: 0 })).rejects.toThrow(lbmp.UsageError);
    await expect(run.explain('17:35', { unit: 'Hydro', account: 'CITY' })).rejects.toThrow('one thing at a time');
  });

  test('a study is run and compared', async () => {
    expect(await example(workspace, 'study', THREE_BUS)).toEqual([
      '2013: completed',
      '2018: completed',
      // The 2018 edition holds a margin of 20 MW on the full line, which costs its shadow price in each hour.
      `The day-ahead cost goes from $267600 to $${267_600 + 20 * (12 * 60 + 4 * 105)}`,
    ]);
  });

  test('a run is stopped, sent a bad reading, resumed, fixed and rerun', async () => {
    expect(await example(workspace, 'repair', THREE_BUS)).toEqual([
      'After the signal: stopped',
      `After resuming: waiting at ${iso('23:40')}`,
      'With 8000 MW: refused',
      'With 240 MW: completed',
      `The rerun from ${iso('23:50')}: completed`,
    ]);
  });

  test('a live run takes a call and is cancelled, and a detached run is left to its queue', async () => {
    expect(await example(workspace, 'live', THREE_BUS)).toEqual([
      `RTD-CAM is called for ${iso('17:32:30')}, and the run is running`,
      'The live run is cancelled',
      'The queued run is running',
    ]);
  });
});

test('bad options are refused by their own names', async () => {
  const lbmp = await api();
  const badDate = lbmp.loadCase(THREE_BUS, { from: 'July' });
  await expect(badDate).rejects.toThrow(lbmp.UsageError);
  await expect(badDate).rejects.toThrow('`from` July is not a date');
  const badSetting = lbmp.loadCase(THREE_BUS, { settings: { 'dayAhead.gap': -1 } });
  await expect(badSetting).rejects.toThrow(lbmp.InputError);
  await expect(badSetting).rejects.toThrow('`settings`: For dayAhead.gap');
  const kase = await lbmp.loadCase(THREE_BUS);
  await expect(kase.run({ live: true, batch: true })).rejects.toThrow('Leave out `live` or `batch`');
  await expect(kase.run({ live: true, speed: 0 })).rejects.toThrow('`speed` is a number from 1');

  const { stdout } = await new Workspace().lbmp('check', THREE_BUS, '--set', 'dayAhead.gap=-1', '--json');
  expect(JSON.parse(stdout)).toMatchObject({ error: expect.stringMatching(/^--set: /), problems: [{ file: '--set' }] });
});

test('the exports are few', async () => {
  expect(Object.keys(await api()).sort()).toEqual([
    ...['DamagedArtifactError', 'DamagedRecordError', 'InputError', 'NotReadyError', 'RefusedChangeError'],
    ...['StoreError', 'UsageError'],
    ...['compare', 'listRuns', 'loadCase', 'openRun', 'priceDispatch', 'runStudy', 'settleShadow'],
  ]);
});

test('shadow settlement finds both planted mistakes', async () => {
  const lines = await example(new Workspace(), 'shadow', resolve('examples/shadow-settlement'));
  expect(lines.map((line) => line.split(': ')[1]).sort()).toEqual(['$4800 too little', '$735 too little']);
});

test('a dispatch behind a full line has two prices', async () => {
  const workspace = new Workspace();
  const file = writeFile(workspace.path('two.m'), [
    "function mpc = two\nmpc.version = '2';\nmpc.baseMVA = 100;",
    'mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 150 0 0 0 1 1 0 230 1 1.1 0.9];',
    'mpc.gen = [1 0 0 0 0 1 100 1 200 0; 2 0 0 0 0 1 100 1 200 0];',
    'mpc.branch = [1 2 0 0.1 0 100 0 0 0 0 1 -360 360];',
    'mpc.gencost = [2 0 0 2 20 0; 2 0 0 2 50 0];',
  ]);
  expect(await example(workspace, 'dispatch', file)).toEqual([
    `$${100 * 20 + 50 * 50} an hour`,
    'Bus 1: $20',
    'Bus 2: $50',
  ]);
});
