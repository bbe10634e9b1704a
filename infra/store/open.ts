import { resolve } from 'node:path';
import { createArtifacts } from '../../record/artifacts.js';
import { RunRecord } from '../../record/run-record.js';
import type { Artifacts, BlobStore } from '../../record/store.js';
import { errorCode } from '../files.js';
import { localStore } from './local.js';

/** The store could not be read or written. It may pass, so steps that meet it are retried for longer. */
export class StoreError extends Error {
  override readonly name = 'StoreError';
}

export interface Store {
  blobs: BlobStore;
  artifacts: Artifacts;
}

const S3_ADDRESS = /^s3:\/\/[a-z0-9][a-z0-9.-]+(\/|$)/;
const stores = new Map<string, Promise<Store>>();

/** One spelling for each place, good from any folder. Undefined for an address that is neither a path nor S3. */
export function storeLocation(text: string): string | undefined {
  if (S3_ADDRESS.test(text)) return `s3://${text.slice('s3://'.length).split('/').filter(Boolean).join('/')}`;
  return text === '' || /^[a-z][a-z0-9+]+:/i.test(text) ? undefined : resolve(text);
}

/** Each store is opened once in a thread, so that its cache and connections are shared. */
export function openStore(location: string): Promise<Store> {
  const store = stores.get(location) ?? open(location);
  stores.set(location, store);
  return store;
}

export async function openRecord(location: string, run: string): Promise<RunRecord> {
  const { blobs, artifacts } = await openStore(location);
  return new RunRecord(blobs, artifacts, run);
}

async function open(location: string): Promise<Store> {
  const blobs = namingFailures(S3_ADDRESS.test(location) ? await openS3(location) : localStore(location));
  return { blobs, artifacts: createArtifacts(blobs) };
}

async function openS3(location: string): Promise<BlobStore> {
  // The SDK warns of releases to come, which the pinned version rules out.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
  return (await import('./s3.js')).s3Store(location);
}

function namingFailures(blobs: BlobStore): BlobStore {
  const failTo =
    (action: string) =>
    (cause: Error): never => {
      const reason = cause.message || errorCode(cause) || cause.name;
      throw new StoreError(`Could not ${action} the store ${blobs.location}: ${reason}`, { cause });
    };
  return {
    location: blobs.location,
    get: (key) => blobs.get(key).catch(failTo('read')),
    put: (key, bytes) => blobs.put(key, bytes).catch(failTo('write to')),
    putIfAbsent: (key, bytes) => blobs.putIfAbsent(key, bytes).catch(failTo('write to')),
    list: (prefix) => blobs.list(prefix).catch(failTo('list')),
  };
}
