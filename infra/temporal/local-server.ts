import { type ChildProcess, spawn } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import type { Socket } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { dial } from '../ports.js';
import { isAlive } from '../processes.js';
import { type Binary, findTemporal } from './binary.js';
import { type Greeting, latestClaim } from './keeper-claim.js';

const KEEPER = fileURLToPath(new URL('./keeper.js', import.meta.url));
const LEASE_TIMEOUT_MS = 60_000;

export interface Lease {
  address: string;
  uiUrl: string;
  /** Which server this is, for the user. */
  description: string;
  /** Resolves once the server has stopped, or is known to be in use by another command. */
  release(): Promise<void>;
}

/** The folder's own Temporal server, started if no other command has it running. */
export async function leaseLocalServer(home: string, say: (line: string) => void): Promise<Lease> {
  const folder = join(home, 'temporal');
  mkdirSync(folder, { recursive: true });
  let binary: Binary | undefined;
  let keeper: ChildProcess | undefined;
  let deadline = Date.now() + LEASE_TIMEOUT_MS;
  while (Date.now() < deadline) {
    const { claim } = await latestClaim(folder);
    const socket = claim && isAlive(claim.pid) ? await dial(claim.port) : undefined;
    if (socket) {
      const started = binary && keeper?.pid === claim?.pid;
      const lease = await takeLease(socket, started ? `from ${binary?.source}` : 'shared with another command');
      if (lease) return lease;
    } else if (!keeper || keeper.exitCode !== null) {
      if (!binary) {
        binary = await findTemporal(say);
        deadline = Date.now() + LEASE_TIMEOUT_MS;
      }
      // Detached, so that Ctrl-C reaches the command alone and it can stop in order.
      keeper = spawn(process.execPath, [KEEPER, folder, binary.path], { detached: true, stdio: 'ignore' });
      keeper.unref();
    }
    await sleep(20);
  }
  throw new Error(`The local Temporal server did not start. See ${join(folder, 'server.log')}.`);
}

/** Undefined when the keeper was on its way out. */
async function takeLease(socket: Socket, origin: string): Promise<Lease | undefined> {
  const closed = new Promise<undefined>((resolve) => socket.once('close', () => resolve(undefined)));
  const greeted = new Promise<string>((resolve) => {
    createInterface({ input: socket })
      .once('line', resolve)
      .on('error', () => undefined);
  });
  socket.write('\n');
  const line = await Promise.race([greeted, closed]);
  if (line === undefined) return undefined;

  const release = (): Promise<void> => {
    socket.end();
    return closed;
  };
  const greeting: Greeting = JSON.parse(line);
  if ('error' in greeting) {
    await release();
    throw new Error(greeting.error);
  }
  const { address, uiUrl } = greeting;
  return { address, uiUrl, description: `local server at ${address} (${greeting.binary}, ${origin})`, release };
}
