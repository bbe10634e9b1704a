import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

/** Local state: the default store, the list of runs, exported results and the Temporal server's database. */
export function homeFolder(): string {
  return resolve(process.env.LBMP_HOME || '.lbmp');
}

/** Fetched programs, shared by all of a user's folders. */
export function cacheFolder(): string {
  const platformCache: Partial<Record<NodeJS.Platform, string>> = {
    darwin: join(homedir(), 'Library', 'Caches'),
    win32: process.env.LOCALAPPDATA,
  };
  return join(process.env.XDG_CACHE_HOME || platformCache[process.platform] || join(homedir(), '.cache'), 'lbmp');
}
