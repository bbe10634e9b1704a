import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gunzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { freePorts } from '../../infra/ports.js';
import { freshId, Workspace } from '../support/cli.js';
import { DAY, recordIn, THREE_BUS, threeBus, until, untilPosted } from '../support/runs.js';
import { BUCKET, NO_S3_SERVER, startS3Server } from '../support/s3-server.js';

const get = (port: number, path: string) => fetch(`http://127.0.0.1:${port}${path}`).catch(() => undefined);

function textUnder(folder: string) {
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name));
  return files
    .filter((file) => statSync(file).isFile())
    .map((file) => (file.endsWith('.gz') ? gunzipSync(readFileSync(file)) : readFileSync(file)).toString())
    .join();
}

test('a worker serves a detached run, reports on itself, keeps its secrets and hands over on SIGTERM', async () => {
  const secret = 'key-that-must-not-leak';
  const workspace = new Workspace({ TEMPORAL_API_KEY: secret, TEMPORAL_TLS: 'false' });
  const [id, queue] = [freshId(), freshId('queue')];
  const [metrics, health] = await freePorts(2);
  expect(await workspace.json('run', THREE_BUS, '--batch', '--id', id, '--queue', queue, '--detach')).toEqual({
    run: id,
    state: 'running',
    queue,
  });

  const first = workspace.start([
    'worker',
    '--queue',
    queue,
    '--metrics',
    `${metrics}`,
    '--health',
    `${health}`,
    '--log-level',
    'debug',
  ]);
  await untilPosted(workspace, id, 40);
  expect(await (await until(async () => (await get(health, '/health'))?.ok && get(health, '/health'))).json()).toEqual({
    status: 'ok',
  });
  expect(await (await get(metrics, '/metrics')).text()).toMatch(/temporal_workflow_completed/);
  first.child.kill('SIGTERM');
  const { code, stderr } = await first.ended;
  expect(code).toBe(0);
  const lines = stderr
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(lines).toContainEqual(expect.objectContaining({ level: 'info', message: 'Step done', step: '1A' }));
  expect(await workspace.json('status', id)).toMatchObject({ state: 'running', queue });

  workspace.start(['worker', '--queue', queue, '--role', 'solver']);
  const resumed = await workspace.lbmp('resume', id, '--json');
  expect(JSON.parse(resumed.stdout).days).toMatchObject([{ realTimeCost: 267_600 }]);
  expect(stderr + resumed.stderr + textUnder(workspace.dir)).not.toContain(secret);
});

test.skipIf(NO_S3_SERVER)('a study spreads over two workers on S3 and shares the steps that are alike', async () => {
  const s3 = await startS3Server();
  onTestFinished(s3.stop);
  const workspace = new Workspace(s3.env);
  const [id, queue] = [freshId('study'), freshId('queue')];
  for (const _ of [1, 2]) workspace.start(['worker', '--queue', queue, '--log-level', 'error']);
  const kase = threeBus(workspace);
  const flags = ['--batch', '--id', id, '--queue', queue, '--store', `s3://${BUCKET}/study`];
  const { code, stdout } = await workspace.lbmp('run', kase, '--vary', 'realTime.gap=0.002,0.001', ...flags);
  expect(code).toBe(0);
  expect(stdout).toMatch(/\.1 +realTime\.gap=0\.002 +\$267,600 +\$267,600 +\$0[\s\S]*\.2 +realTime\.gap=0\.001/);

  const [one, two] = await Promise.all(
    [1, 2].map(async (n) => (await workspace.json('history', `${id}.${n}`)).workflows),
  );
  expect(two[0].activities.map(({ ref }) => ref)).toEqual(one[0].activities.map(({ ref }) => ref));
  expect(new Set([...one, ...two].flatMap(({ activities }) => activities.map(({ worker }) => worker))).size).toBe(2);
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
    late: { advisory: { zoneLbmps: [20, 20], outputsMw: [240, 0, 0] } },
  });
  const [{ latePostings }] = (await workspace.json('status', id)).days;
  expect((await workspace.json('history', id, latePostings[0])).flags).toContain('price-correction');
  await workspace.json('cancel', id);
});
