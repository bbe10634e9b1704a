import { createHash } from 'node:crypto';
import { gunzipSync, gzipSync } from 'node:zlib';
import { LRUCache } from 'lru-cache';
import { ENGINE_VERSION } from '../market/engine-version.js';
import { remembered } from '../market/numbers.js';
import { fromColumns, type IntervalColumns, toColumns } from '../market/results/interval-columns.js';
import type { Artifacts, BlobStore, Ref } from './store.js';

const FORMAT_VERSION = 1;
/** Counted as JSON text. A decoded value takes two or three times as much. */
const CACHE_BYTES = 24 * 2 ** 20;
/** About how many times longer an interval's text would be without columns. */
const COLUMN_SAVING = 3;

interface Envelope {
  kind: string;
  version: number;
  value: unknown;
}

/** A stored object is missing, or is not what its name says. Reading it again will not help. */
export class DamagedArtifactError extends Error {
  override readonly name = 'DamagedArtifactError';

  constructor(
    readonly ref: Ref,
    location: string,
    fault: string,
  ) {
    super(`${artifactKey(ref)} in ${location} ${fault}`);
  }
}

export function artifactKey(ref: Ref): string {
  return `artifacts/${ref.slice(0, 2)}/${ref}.json.gz`;
}

const intervalOf = remembered(fromColumns);

export function createArtifacts(blobs: BlobStore, cacheBytes = CACHE_BYTES): Artifacts {
  // Holds only what was parsed from stored text, so a value is the same whether or not it was cached.
  const cache = new LRUCache<Ref, Envelope>({ maxSize: cacheBytes });

  async function load(ref: Ref): Promise<Envelope> {
    const stored = await blobs.get(artifactKey(ref));
    if (!stored) throw new DamagedArtifactError(ref, blobs.location, 'is missing');
    const content = unzip(stored);
    if (!content || sha256(content) !== ref) {
      throw new DamagedArtifactError(ref, blobs.location, 'is damaged: its content does not match its hash');
    }
    const envelope: Envelope = JSON.parse(content.toString());
    cache.set(ref, envelope, { size: content.length * (envelope.kind === 'interval' ? COLUMN_SAVING : 1) });
    return envelope;
  }

  async function storedValue(kind: string, ref: Ref): Promise<unknown> {
    const envelope = cache.get(ref) ?? (await load(ref));
    if (envelope.kind !== kind) throw new TypeError(`Artifact ${ref} is of kind ${envelope.kind}, not ${kind}`);
    if (envelope.version > FORMAT_VERSION) {
      throw new TypeError(`Artifact ${ref} has format version ${envelope.version}. Upgrade lbmp to read it.`);
    }
    return envelope.value;
  }

  /** Undefined when there is none, or it fails its checksum. */
  async function storedResult<T>(key: string): Promise<{ result: T } | undefined> {
    const stored = await blobs.get(key);
    const content = stored && unzip(stored);
    return content && JSON.parse(content.toString());
  }

  return {
    async put(kind: string, value: unknown): Promise<Ref> {
      const stored = kind === 'interval' ? toColumns(value as IntervalColumns) : value;
      const content = encode({ kind, version: FORMAT_VERSION, value: stored }, `A ${kind} artifact`);
      const ref = sha256(content);
      // Overwriting is safe, since the name fixes the content, and it mends a damaged copy.
      await blobs.put(artifactKey(ref), zip(content));
      return ref;
    },

    async get<T>(kind: string, ref: Ref): Promise<T> {
      if (kind === 'interval-columns') return toColumns((await storedValue('interval', ref)) as IntervalColumns) as T;
      const value = await storedValue(kind, ref);
      return (kind === 'interval' ? intervalOf(value as IntervalColumns) : value) as T;
    },

    async once<T>(step: string, inputs: unknown, compute: () => Promise<T>): Promise<T> {
      const hash = sha256(JSON.stringify([step, ENGINE_VERSION, inputs], withSortedKeys));
      const key = `steps/${hash.slice(0, 2)}/${hash}.json.gz`;
      const earlier = await storedResult<T>(key);
      if (earlier) return earlier.result;
      const content = encode({ step, version: FORMAT_VERSION, result: await compute() }, `The result of ${step}`);
      if (!(await blobs.putIfAbsent(key, zip(content)))) {
        const rival = await storedResult<T>(key);
        if (rival) return rival.result;
        await blobs.put(key, zip(content));
      }
      return JSON.parse(content.toString()).result;
    },
  };
}

function sha256(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex');
}

function zip(content: Buffer): Buffer {
  return gzipSync(content, { level: 1 });
}

function unzip(stored: Uint8Array): Buffer | undefined {
  try {
    return gunzipSync(stored);
  } catch {
    return undefined;
  }
}

function withSortedKeys(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** JSON would quietly turn NaN and Infinity into null, which arithmetic then reads as zero. */
function encode(value: unknown, subject: string): Buffer {
  const text = JSON.stringify(value);
  const path = text.includes('null') ? pathToNonFinite(value) : undefined;
  if (path !== undefined) throw new TypeError(`${subject} holds a number that is not finite, at ${path.slice(1)}`);
  return Buffer.from(text);
}

function pathToNonFinite(value: unknown): string | undefined {
  if (typeof value === 'number') return Number.isFinite(value) ? undefined : '';
  if (typeof value !== 'object' || value === null) return undefined;
  for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
    const path = pathToNonFinite((value as Record<string, unknown>)[key]);
    if (path !== undefined) return `.${key}${path}`;
  }
  return undefined;
}
