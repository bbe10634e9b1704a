import { accessSync, constants, mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { operation, option } from '../formats/wording.js';
import { openRecord, storeLocation } from '../infra/store/open.js';
import { isRunId, type RunRecord } from '../record/run-record.js';
import { UsageError } from './errors.js';
import { defaultStore, registration } from './registry.js';
import { shortPath } from './words.js';

export interface StoreOptions {
  /** A folder or s3://BUCKET/PREFIX. */
  store?: string;
}

export function parseStore(text: string): string {
  const location = storeLocation(text);
  if (!location)
    throw new UsageError(`${option('store')} "${text}" is neither a folder nor an address like s3://BUCKET/PREFIX.`);
  return location;
}

/** In the store that was named, or else the one that this folder remembers for the id. The run may not exist yet. */
export async function locateRun(run: string, { store }: StoreOptions): Promise<RunRecord> {
  if (!isRunId(run)) {
    throw new UsageError(`"${run}" cannot be a run's id. Use up to 80 letters, digits, dots, dashes and underscores.`);
  }
  return openRecord(
    store === undefined ? ((await registration(run))?.store ?? defaultStore()) : parseStore(store),
    run,
  );
}

export async function findRun(run: string, options: StoreOptions): Promise<RunRecord> {
  const record = await locateRun(run, options);
  if (await record.exists()) return record;
  const remedy = `${operation('listRuns')} lists this folder's runs; for one started elsewhere, give its ${option('store')}.`;
  throw new UsageError(`There is no run ${run} in ${shortPath(record.blobs.location)}.\n${remedy}`);
}

export function makeOutFolder(path: string): string {
  try {
    mkdirSync(path, { recursive: true });
    accessSync(path, constants.W_OK);
    return resolve(path);
  } catch (error) {
    throw new UsageError(
      `Results cannot be written to "${path}" (${(error as Error).message}). Give another ${option('out')}.`,
    );
  }
}
