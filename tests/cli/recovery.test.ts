import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { artifactKey } from '../../activities/artifacts.js';
import { exported, freshId, Workspace } from '../support/cli.js';
import { DAY, iso, recordIn, solverFaults, THREE_BUS, threeBus, untilPosted, writeFile } from '../support/runs.js';

const METERS = 'real-time/metered-output-mw.csv';
/** The turbine's true output in those ten minutes is 90 MW. */
const readings = (mw: number) => ['time,Turbine', `${DAY} 17:35,90`, `${DAY} 17:40,${mw}`];
const attemptsOf = async (workspace, id) =>
  (await workspace.json('history', id)).workflows.flatMap((w) => w.activities);

let undisturbed: Record<string, string>;
beforeAll(async () => {
  undisturbed = (await new Workspace().run(THREE_BUS, '--batch')).files;
});

test('a run goes on after Ctrl-C, SIGKILL and cancel, on its own server, with the same bytes', async () => {
  const workspace = new Workspace({ TEMPORAL_ADDRESS: undefined });
  const id = freshId();
  const first = workspace.start(['run', THREE_BUS, '--batch', '--id', id]);
  await untilPosted(workspace, id, 30);
  first.child.kill('SIGINT');
  expect(await first.ended).toMatchObject({ code: 130, stdout: expect.stringContaining(`lbmp resume ${id}`) });

  const second = workspace.start(['resume', id]);
  await untilPosted(workspace, id, 100);
  second.child.kill('SIGKILL');
  await second.ended;
  expect(await workspace.json('status', id)).toMatchObject({ state: 'stopped' });

  const third = workspace.start(['resume', id]);
  await untilPosted(workspace, id, 160);
  await workspace.json('cancel', id);
  expect(await third.ended).toMatchObject({ code: 1, stdout: expect.stringContaining('cancelled') });

  // Two commands at once share the server and the one workflow.
  const [fourth] = await Promise.all([workspace.json('resume', id), workspace.json('resume', id)]);
  expect(exported(fourth.out).files).toEqual(undisturbed);
  expect((await workspace.json('history', id, '00:30')).activities).toHaveLength(3);
});

test('a solver that crashes, exits and hangs is retried as it was, and the run is not flagged', async () => {
  const workspace = new Workspace({ LBMP_WATCHDOG_SECONDS: '8' });
  const faults = solverFaults(workspace.path('faults'));
  const id = freshId();
  faults.add('exit', 'hang');
  const running = workspace.start(['run', THREE_BUS, '--batch', '--id', id, '--json'], faults.env);
  await untilPosted(workspace, id, 50);
  faults.add('crash');
  const { out, days } = JSON.parse((await running.ended).stdout);
  expect(exported(out).files).toEqual(undisturbed);
  expect(days[0].fallbacks).toEqual([]);
  const errors = (await attemptsOf(workspace, id)).flatMap(({ error }) => error?.message ?? []);
  expect(errors).toEqual(
    expect.arrayContaining(
      [/exited/, /still running after 8 s/, /out of bounds/].map((text) => expect.stringMatching(text)),
    ),
  );
});

test('a step that keeps failing leaves its model, climbs the ladder, waits, and is flagged once a rung succeeds', async () => {
  const workspace = new Workspace();
  const faults = solverFaults(workspace.path('faults'));
  const id = freshId();
  faults.add('crash', 'crash', 'crash', 'crash', 'crash', 'crash');
  const waiting = await workspace.start(['run', THREE_BUS, '--batch', '--id', id], faults.env).ended;
  expect(waiting).toMatchObject({ code: 3, stdout: expect.stringContaining(`lbmp resume ${id}`) });
  const failed = await attemptsOf(workspace, id);
  expect(failed.map(({ fallback }) => fallback)).toEqual([
    ...[undefined, undefined, undefined],
    ...['no presolve, another seed', 'primal simplex, no scaling', 'interior point'],
  ]);
  expect(readFileSync(workspace.path('.lbmp/store', failed[2].model), 'utf8')).toMatch(/^NAME.*ROWS.*COLUMNS.*ENDATA/s);

  faults.add('crash', 'crash', 'crash', 'crash');
  const { days } = JSON.parse((await workspace.start(['resume', id, '--json'], faults.env).ended).stdout);
  expect(days).toMatchObject([
    { dayAheadCost: 267_600, fallbacks: [{ step: '1A', rung: 'primal simplex, no scaling' }] },
  ]);
  expect((await workspace.lbmp('status', id)).stdout).toContain('may differ from an undisturbed run');
});

test('a reading in kW stops the run at its interval until a correction passes, and nothing is solved twice', async () => {
  const workspace = new Workspace();
  const kase = threeBus(workspace, { [METERS]: readings(90_000) });
  const id = freshId();
  expect((await workspace.lbmp('run', kase, '--batch', '--id', id)).code).toBe(3);
  const status = await workspace.lbmp('status', id);
  expect(status.code).toBe(3);
  expect(status.stdout).toContain(`waiting for repair at ${iso('17:40')}`);
  expect(status.stdout).toMatch(/meter of Turbine reads 90000 MW[\s\S]*lbmp fix/);

  expect(await workspace.lbmp('fix', id)).toMatchObject({ code: 2, stderr: expect.stringContaining('90000 MW') });
  writeFile(workspace.path('case', METERS), readings(90));
  expect(exported((await workspace.json('fix', id)).out).files).toEqual(undisturbed);

  expect((await workspace.json('status', id)).amendments).toMatchObject([{ kind: 'fix', from: iso('17:40') }]);
  const names = async (clock) =>
    (await workspace.json('history', id, clock)).activities.map((a) => a.error?.type ?? a.name);
  expect(await names('17:35')).toEqual(['physical', 'hybrid', 'pricing']);
  expect(await names('17:40')).toEqual(['BadDataError', 'physical', 'hybrid', 'pricing']);
});

test('damaged results are rebuilt from their inputs, and damaged inputs are stored again by fix', async () => {
  const workspace = new Workspace();
  const id = freshId();
  const kase = threeBus(workspace, { [METERS]: readings(90_000) });
  await workspace.lbmp('run', kase, '--batch', '--id', id);
  const record = await recordIn(workspace, id);
  const file = (ref: string) => workspace.path('.lbmp/store', artifactKey(ref));
  const { rtd, dayAhead } = await record.day(DAY);
  const last = rtd.findLast(({ posted }) => posted);
  // The next interval needs the state, which needs the pass before it. The bill needs the interval.
  for (const ref of [last.posted.state, last.passes.physical, rtd[5].posted.interval]) writeFileSync(file(ref), 'rot');
  rmSync(file(dayAhead.posted.ref));
  const { hours } = await record.artifacts.get('day-inputs', dayAhead.inputs);
  writeFileSync(file(hours[23].timeline), 'rot');

  writeFile(workspace.path('case', METERS), readings(90));
  const { out } = await workspace.json('fix', id);
  expect(exported(out).files).toEqual(undisturbed);
  expect(
    (await attemptsOf(workspace, id)).filter(({ error }) => error?.type === 'Rebuilt').length,
  ).toBeGreaterThanOrEqual(3);

  writeFileSync(file(rtd[100].posted.interval), 'rot');
  writeFileSync(workspace.path('.lbmp/store/runs', id, 'index', `${DAY}.json.gz`), 'rot');
  expect(exported((await workspace.json('export', id, '--out', 'again')).out).files).toEqual(undisturbed);
});
