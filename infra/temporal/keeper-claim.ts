import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { readDocument } from '../../record/documents.js';
import { isListening } from '../ports.js';
import { isAlive } from '../processes.js';
import { localStore } from '../store/local.js';

/** A keeper's title to a folder's database. */
export interface Claim {
  pid: number;
  /** Where the keeper takes leases. */
  port: number;
  serverPid?: number;
  serverPort?: number;
}

/** What a keeper tells each command, as one line of JSON, once its server answers or has failed to start. */
export type Greeting = { address: string; uiUrl: string; binary: string } | { error: string };

const PREFIX = 'keeper-';

/** Claims are numbered, and a dead one is never replaced but outbid, so two rivals cannot both take over from it. */
function claimKey(generation: number): string {
  return `${PREFIX}${String(generation).padStart(9, '0')}.json`;
}

export async function latestClaim(folder: string): Promise<{ generation: number; claim?: Claim }> {
  const files = localStore(folder);
  const key = (await files.list(PREFIX)).at(-1);
  if (!key) return { generation: 0 };
  const claim = await readDocument<Claim>(files, key).catch(() => undefined);
  return { generation: Number.parseInt(key.slice(PREFIX.length), 10), claim };
}

/** A process id alone may have been given to another program since. */
export async function isServing(pid: number | undefined, port: number | undefined): Promise<boolean> {
  return pid !== undefined && port !== undefined && isAlive(pid) && isListening(port);
}

export interface Title {
  previous?: Claim;
  update(claim: Claim): Promise<void>;
}

/** Undefined when another keeper holds the folder. */
export async function stakeClaim(folder: string, claim: Claim): Promise<Title | undefined> {
  const files = localStore(folder);
  const { generation, claim: previous } = await latestClaim(folder);
  if (await isServing(previous?.pid, previous?.port)) return undefined;
  const key = claimKey(generation + 1);
  if (!(await files.putIfAbsent(key, Buffer.from(JSON.stringify(claim))))) return undefined;
  const keys = await files.list(PREFIX);
  if (keys.at(-1) !== key) return undefined;
  for (const older of keys.slice(0, -1)) rmSync(join(folder, older), { force: true });
  return { previous, update: (changed) => files.put(key, Buffer.from(JSON.stringify(changed))) };
}
