import { hostname } from 'node:os';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { homeFolder } from '../infra/home.js';
import { isAlive } from '../infra/processes.js';
import { localStore } from '../infra/store/local.js';
import { encodeDocument, readDocument } from '../record/documents.js';
import type { RunRecord } from '../record/run-record.js';
import type { RunState, Trouble } from '../record/steps.js';

/** What this folder remembers of a run that was started or resumed from it. */
export interface Registration {
  store: string;
  out: string;
  /** The last process that hosted its workers. Absent for a run on a queue. */
  server?: { pid: number; host: string; hasLeft?: boolean };
}

const RUNS = 'runs/';

export function defaultStore(): string {
  return join(homeFolder(), 'store');
}

export function defaultOut(run: string): string {
  return join(homeFolder(), 'results', run);
}

function register(run: string, { store, out, server }: Registration): Promise<void> {
  const key = `${RUNS}${run}.json`;
  // Defaults are left out, so that they follow the folder when it is moved.
  const chosen = {
    store: store === defaultStore() ? undefined : store,
    out: out === defaultOut(run) ? undefined : out,
  };
  return localStore(homeFolder()).put(key, encodeDocument(key, { ...chosen, server }));
}

export async function registration(run: string): Promise<Registration | undefined> {
  const known = await readDocument<Registration>(localStore(homeFolder()), `${RUNS}${run}.json`);
  return known && { ...known, store: known.store ?? defaultStore(), out: known.out ?? defaultOut(run) };
}

export async function registeredRuns(): Promise<string[]> {
  return (await localStore(homeFolder()).list(RUNS)).map((key) => key.slice(RUNS.length, -'.json'.length));
}

/** The folder that the run's files last went to, or else the default. */
export async function usualOut(run: string): Promise<string> {
  return (await registration(run))?.out ?? defaultOut(run);
}

/** How many calls in this process are attending each run. */
const attendants = new Map<string, number>();

/** Enters a run in this folder's list, with this process as its host. Gives the function that ends the hosting. */
export async function takeUp(record: RunRecord, out?: string): Promise<() => Promise<void>> {
  const run = record.id;
  const server = (await record.manifest()).queue === undefined ? { pid: process.pid, host: hostname() } : undefined;
  await register(run, { store: record.blobs.location, out: out ?? (await usualOut(run)), server });
  attendants.set(run, (attendants.get(run) ?? 0) + 1);
  return async () => {
    attendants.set(run, (attendants.get(run) ?? 1) - 1);
    const known = await registration(run);
    const isLastHost = server && attendants.get(run) === 0 && isDeepStrictEqual(known?.server, server);
    if (known && isLastHost) await register(run, { ...known, server: { ...server, hasLeft: true } });
  };
}

export interface CurrentState {
  /** `stopped` is a run that is not over, and whose host is known to have gone. */
  state: RunState['state'] | 'stopped';
  trouble?: Trouble;
}

/** The one place that tells a stopped run from a running one. */
export async function currentState(record: RunRecord): Promise<CurrentState> {
  // The host is read first, so that a run which ends between the two reads is not taken for a stopped one.
  const server = (await registration(record.id))?.server;
  const isHostGone = server?.hasLeft || (server?.host === hostname() && !isAlive(server.pid));
  const { state, trouble } = await record.state();
  return { state: state === 'running' && isHostGone ? 'stopped' : state, trouble };
}
