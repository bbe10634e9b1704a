import { gunzipSync, gzipSync } from 'node:zlib';
import type { BlobStore } from '../store.js';

/** Of a run's manifest, and so of the journal and index beside it. */
export const RECORD_VERSION = 1;

const CONCURRENT_CALLS = 32;

/** JSON, compressed if the key ends in .gz. */
export function encodeDocument(key: string, value: unknown): Uint8Array {
  const text = JSON.stringify(value);
  return key.endsWith('.gz') ? gzipSync(text) : Buffer.from(text);
}

export async function readDocument<T>(blobs: BlobStore, key: string): Promise<T | undefined> {
  const bytes = await blobs.get(key);
  if (!bytes) return undefined;
  try {
    return JSON.parse(new TextDecoder().decode(key.endsWith('.gz') ? gunzipSync(bytes) : bytes));
  } catch (cause) {
    throw new Error(`${key} in ${blobs.location} is damaged`, { cause });
  }
}

/** Works through many objects, a few at a time. */
export async function inBatches<Item, Result>(items: Item[], work: (item: Item) => Promise<Result>): Promise<Result[]> {
  const results: Result[] = [];
  for (let first = 0; first < items.length; first += CONCURRENT_CALLS) {
    results.push(...(await Promise.all(items.slice(first, first + CONCURRENT_CALLS).map(work))));
  }
  return results;
}

export async function readDocuments<T>(blobs: BlobStore, keys: string[]): Promise<T[]> {
  return (await inBatches(keys, (key) => readDocument<T>(blobs, key))).filter((document) => document !== undefined);
}
