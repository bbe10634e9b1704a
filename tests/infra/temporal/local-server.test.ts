import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, inject, test, vi } from 'vitest';
import { isListening } from '../../../infra/ports.js';
import { connect } from '../../../infra/temporal/client.js';
import { type Claim, latestClaim } from '../../../infra/temporal/keeper-claim.js';
import type * as LocalServer from '../../../infra/temporal/local-server.js';
import { compiled } from '../../support/compiled.js';

const { leaseLocalServer } = await compiled<typeof LocalServer>('infra/temporal/local-server.js');
const newHome = () => mkdtempSync(join(inject('scratchRoot'), 'home-'));
const lease = (home: string) => leaseLocalServer(home, () => undefined);
const portOf = ({ address }: LocalServer.Lease) => Number(address.split(':')[1]);
const claimIn = async (home: string) => (await latestClaim(join(home, 'temporal'))).claim as Required<Claim>;
const sessionOn = (held: LocalServer.Lease) =>
  connect({ ...held, connectionOptions: { address: held.address }, namespace: 'default' });
afterEach(() => vi.unstubAllEnvs());

test('commands that start together share one server, which stops with the last of them', async () => {
  const home = newHome();
  const leases = await Promise.all([lease(home), lease(home), lease(home)]);
  expect(new Set(leases.map(({ address }) => address)).size).toBe(1);
  await Promise.all([leases[0].release(), leases[1].release()]);
  expect(await isListening(portOf(leases[2]))).toBe(true);
  await leases[2].release();
  expect(await isListening(portOf(leases[2]))).toBe(false);
});

test('workflows, search attributes and a retention of 90 days outlast the server', async () => {
  const home = newHome();
  const first = await lease(home);
  const before = await sessionOn(first);
  expect(before.searchable).toBe(true);
  await before.client.workflow.start('marketRun', { workflowId: 'kept', taskQueue: 'unserved' });
  await before.close();
  await first.release();

  const second = await lease(home);
  const { client, close, searchable } = await sessionOn(second);
  expect(searchable).toBe(true);
  expect((await client.workflow.getHandle('kept').describe()).status.name).toBe('RUNNING');
  const { config } = await client.workflowService.describeNamespace({ namespace: 'default' });
  expect(Number(config?.workflowExecutionRetentionTtl?.seconds)).toBe(90 * 86_400);
  await close();
  await second.release();
});

test('a server that is killed comes back at the same address', async () => {
  const home = newHome();
  const held = await lease(home);
  const { serverPid } = await claimIn(home);
  process.kill(serverPid, 'SIGKILL');
  await vi.waitUntil(async () => (await claimIn(home)).serverPid !== serverPid && isListening(portOf(held)), 60_000);
  await held.release();
});

test('the server of a keeper that was killed is ended by the next one', async () => {
  const home = newHome();
  const first = await lease(home);
  process.kill((await claimIn(home)).pid, 'SIGKILL');
  await first.release();
  const second = await lease(home);
  expect(await isListening(portOf(first))).toBe(false);
  await second.release();
});

test('a program that is not a Temporal server is named in the error', async () => {
  vi.stubEnv('LBMP_TEMPORAL_BIN', process.execPath);
  await expect(lease(newHome())).rejects.toThrow(`The Temporal server (${process.execPath}) did not start`);
});
