import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import type { Context } from 'aws-lambda';
import { findTemporal } from '../../dist/infra/temporal/binary.js';
import { leaseLocalServer } from '../../dist/infra/temporal/local-server.js';

const MAIN = resolve('../../dist/cli/main.js');
const INVOCATION_MS = 20_000;
const execute = promisify(execFile);

test('successive invocations of the handler carry a run, beside a solver worker', { timeout: 600_000 }, async (t) => {
  const home = mkdtempSync(join(tmpdir(), 'lbmp-'));
  const lease = await leaseLocalServer(home, console.error);
  for (const name of Object.keys(process.env)) if (name.startsWith('TEMPORAL_')) delete process.env[name];
  Object.assign(process.env, {
    LBMP_HOME: home,
    TEMPORAL_ADDRESS: lease.address,
    TEMPORAL_VERSION_CHECK_DISABLED: '1',
  });
  const solver = spawn(process.execPath, [MAIN, 'worker', '--role', 'solver'], { stdio: 'ignore' });
  t.after(async () => {
    solver.kill('SIGKILL');
    await lease.release();
    rmSync(home, { recursive: true, force: true });
  });
  const lbmp = async (...words: string[]) =>
    JSON.parse((await execute(process.execPath, [MAIN, ...words, '--json'])).stdout);
  const { handler, VERSION } = await import('./lambda.js');
  const invoke = () =>
    handler({}, {
      awsRequestId: 'a',
      invokedFunctionArn: 'b',
      getRemainingTimeInMillis: () => INVOCATION_MS,
    } as Context);

  // The first invocation registers the version, which is then made current as docs/deployment.md says.
  await invoke();
  const version = ['--deployment-name', VERSION.deploymentName, '--build-id', VERSION.buildId];
  const { path: temporal } = await findTemporal(console.error);
  await execute(temporal, ['worker', 'deployment', 'set-current-version', ...version, '--yes']);
  await lbmp('run', resolve('../../examples/three-bus'), '--id', 'day', '--detach');
  let status = await lbmp('status', 'day');
  for (let rises = 0; rises < 2; ) {
    const before = status.intervalsPosted;
    await invoke();
    status = await lbmp('status', 'day');
    if (status.intervalsPosted > before || status.state === 'completed') rises++;
  }
  assert.equal(status.days[0].dayAheadCost, 267_600);
  assert.equal(status.days[0].failedAttempts, 0);
});
