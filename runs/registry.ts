import { hostname } from 'node:os';
import { join } from 'node:path';
import { homeFolder } from '../infra/home.js';
import { isAlive } from '../infra/processes.js';
import { localStore } from '../infra/store/local.js';
import { encodeDocument, readDocument } from '../record/documents.js';

/** What this folder remembers of a run that was started or resumed from it. */
export interface Registration {
  store: string;
  out: string;
  /** The last command that hosted its workers. Absent for a run on a queue. */
  server?: { pid: number; host: string };
}

const RUNS = 'runs/';

export function defaultStore(): string {
  return join(homeFolder(), 'store');
}

export function defaultOut(run: string): string {
  return join(homeFolder(), 'results', run);
}

export function register(
  run: string,
  { store, out }: Pick<Registration, 'store' | 'out'>,
  hosting: boolean,
): Promise<void> {
  const key = `${RUNS}${run}.json`;
  // Defaults are left out, so that they follow the folder when it is moved.
  const chosen = {
    store: store === defaultStore() ? undefined : store,
    out: out === defaultOut(run) ? undefined : out,
  };
  const server = hosting ? { pid: process.pid, host: hostname() } : undefined;
  return localStore(homeFolder()).put(key, encodeDocument(key, { ...chosen, server }));
}

export async function registration(run: string): Promise<Registration | undefined> {
  const known = await readDocument<Registration>(localStore(homeFolder()), `${RUNS}${run}.json`);
  return known && { ...known, store: known.store ?? defaultStore(), out: known.out ?? defaultOut(run) };
}

export async function registeredRuns(): Promise<string[]> {
  return (await localStore(homeFolder()).list(RUNS)).map((key) => key.slice(RUNS.length, -'.json'.length));
}

/** Whether the command that served the run is known to have gone. */
export async function isAbandoned(run: string): Promise<boolean> {
  const server = (await registration(run))?.server;
  return server?.host === hostname() && !isAlive(server.pid);
}
