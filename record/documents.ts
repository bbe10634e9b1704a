import { gunzipSync, gzipSync } from 'node:zlib';
import type { BlobStore } from './store.js';

/** Of a run's manifest, and so of the journal and index beside it. */
export const RECORD_VERSION = 1;

const CONCURRENT_CALLS = 32;

/** Part of a run's record cannot be read. Reading it again will not help. */
export class DamagedRecordError extends Error {
  override readonly name = 'DamagedRecordError';

  constructor(
    message: string,
    readonly key?: string,
  ) {
    super(message);
  }
}

/** For `catch`, where a damaged document can be done without. */
export function unlessDamaged(error: unknown): undefined {
  if (error instanceof DamagedRecordError) return undefined;
  throw error;
}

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
  } catch {
    throw new DamagedRecordError(`${key} in ${blobs.location} is damaged`, key);
  }
}

function spareKey(key: string): string {
  return `spares/${key}.gz`;
}

/** Writes what nothing could rebuild, with a spare copy that has a checksum. False when the key is taken. */
export async function createWithSpare(blobs: BlobStore, key: string, value: unknown): Promise<boolean> {
  const isNew = await blobs.putIfAbsent(key, encodeDocument(key, value));
  if (isNew) await blobs.put(spareKey(key), encodeDocument(spareKey(key), value));
  return isNew;
}

/** A document that differs from its spare is written again from it, where the reader may write. */
export async function readWithSpare<T>(blobs: BlobStore, key: string): Promise<T | undefined> {
  const [stored, spare] = await Promise.all([
    blobs.get(key),
    readDocument<T>(blobs, spareKey(key)).catch(unlessDamaged),
  ]);
  if (!stored || spare === undefined) return readDocument<T>(blobs, key);
  const sound = encodeDocument(key, spare);
  if (Buffer.compare(stored, sound) !== 0) await blobs.put(key, sound).catch(() => undefined);
  return spare;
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
