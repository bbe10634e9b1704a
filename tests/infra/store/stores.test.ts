import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { openStore, StoreError, storeLocation } from '../../../infra/store/open.js';
import { artifactKey, createArtifacts, DamagedArtifactError } from '../../../record/artifacts.js';
import { BUCKET, NO_S3_SERVER, startS3Server } from '../../support/s3-server.js';

const bytes = (text: string) => Buffer.from(text);
const text = (stored?: Uint8Array) => stored && Buffer.from(stored).toString();

function storeSuite(newLocation: () => string) {
  const fresh = () => openStore(newLocation());

  test('gives back what was put, and nothing for a key that was not', async () => {
    const { blobs } = await fresh();
    await blobs.put('a/b', bytes('one'));
    await blobs.put('a/b', bytes('two'));
    expect(text(await blobs.get('a/b'))).toBe('two');
    expect(await blobs.get('a/c')).toBeUndefined();
  });

  test('lets exactly one of many rivals write a new key', async () => {
    const { blobs } = await fresh();
    const won = await Promise.all(['0', '1', '2', '3', '4'].map((rival) => blobs.putIfAbsent('key', bytes(rival))));
    expect(won.filter(Boolean)).toHaveLength(1);
    expect(text(await blobs.get('key'))).toBe(String(won.indexOf(true)));
  });

  test('lists by prefix, in order, past the thousand keys of one page', async () => {
    const { blobs } = await fresh();
    const many = Array.from({ length: 1010 }, (_, i) => `runs/a/${String(i).padStart(4, '0')}`);
    await Promise.all([...many, 'runs/ab/x', 'other'].reverse().map((key) => blobs.put(key, bytes(''))));
    expect(await blobs.list('runs/a/')).toEqual(many);
    expect(await blobs.list('runs/a/100')).toEqual(many.slice(1000));
    expect(await blobs.list('nothing/')).toEqual([]);
  });

  // Within one page, since SeaweedFS 4.18 loses the second folder on a later page.
  test('a prefix may end part-way through the name of a folder', async () => {
    const { blobs } = await fresh();
    await Promise.all(['runs/b/x', 'runs/ab/x', 'runs/a/x'].map((key) => blobs.put(key, bytes(''))));
    expect(await blobs.list('runs/a')).toEqual(['runs/a/x', 'runs/ab/x']);
  });

  test('any JSON value comes back as JSON would carry it', async () => {
    const { artifacts } = await fresh();
    await fc.assert(
      fc.asyncProperty(fc.jsonValue(), async (value) => {
        const read = await artifacts.get('thing', await artifacts.put('thing', value));
        expect(JSON.stringify(read)).toBe(JSON.stringify(value));
      }),
      { seed: 1, numRuns: 25, examples: [[JSON.parse('{"__proto__":1,"constructor":2}')]] },
    );
  });

  test('names an artifact by the SHA-256 of its uncompressed envelope', async () => {
    const { artifacts } = await fresh();
    // printf '{"kind":"price","version":1,"value":42}' | sha256sum
    expect(await artifacts.put('price', 42)).toBe('f328bdcf8fb060d4b16262fa0e7d805ed30b4bead3f84b517e00ea14b6822f7b');
  });

  test('refuses the wrong kind, and a number that JSON would turn into null', async () => {
    const { artifacts } = await fresh();
    await expect(artifacts.get('bill', await artifacts.put('price', 42))).rejects.toThrow('of kind price, not bill');
    await expect(artifacts.put('price', { buses: [1, Number.NaN] })).rejects.toThrow('at value.buses.1');
  });

  test('detects an altered, truncated or missing artifact, and a second put mends it', async () => {
    const { blobs, artifacts } = await fresh();
    const ref = await artifacts.put('price', 42);
    const good = (await blobs.get(artifactKey(ref))) as Uint8Array;
    for (const bad of [gzipSync(gunzipSync(good).toString().replace('42', '43')), good.slice(0, -5)]) {
      await blobs.put(artifactKey(ref), bad);
      await expect(artifacts.get('price', ref)).rejects.toThrow(DamagedArtifactError);
    }
    await expect(artifacts.get('price', '0'.repeat(64))).rejects.toThrow(DamagedArtifactError);
    await artifacts.put('price', 42);
    expect(await artifacts.get('price', ref)).toBe(42);
  });

  test('keeps recent values decoded, up to its limit in bytes', async () => {
    const { blobs } = await fresh();
    const get = vi.fn(blobs.get);
    const artifacts = createArtifacts({ ...blobs, get }, 2500);
    const [a, b, c] = await Promise.all(['a', 'b', 'c'].map((letter) => artifacts.put('text', letter.repeat(1000))));
    for (const ref of [a, b, a, c, a]) await artifacts.get('text', ref);
    expect(get).toHaveBeenCalledTimes(3);
    await artifacts.get('text', b);
    expect(get).toHaveBeenCalledTimes(4);
  });

  test('computes a step once for the same inputs, and overlapping attempts get the first result', async () => {
    const { artifacts } = await fresh();
    const slow = await artifacts.once('rtd', { a: 1, b: 2 }, async () => {
      expect(await artifacts.once('rtd', { a: 1, b: 2 }, async () => 'quick')).toBe('quick');
      return 'slow';
    });
    expect(slow).toBe('quick');
    expect(await artifacts.once('rtd', { b: 2, a: 1 }, () => Promise.reject(new Error('solved again')))).toBe('quick');
    expect(await artifacts.once('rtd', { a: 1, b: 3 }, async () => 'other inputs')).toBe('other inputs');
    expect(await artifacts.once('rtc', { a: 1, b: 2 }, async () => 'other step')).toBe('other step');
  });
}

describe('a local folder', () => {
  const root = mkdtempSync(join(tmpdir(), 'lbmp-store-'));
  afterAll(() => rmSync(root, { recursive: true }));
  storeSuite(() => join(root, randomUUID()));

  test('reads nothing outside itself', async () => {
    const { blobs } = await openStore(join(root, 'inner'));
    await expect(blobs.get('../outer')).rejects.toThrow('outside the store');
  });
});

describe.skipIf(NO_S3_SERVER)('an S3 bucket', () => {
  beforeAll(async () => {
    const server = await startS3Server();
    for (const [name, value] of Object.entries(server.env)) vi.stubEnv(name, value);
    return server.stop;
  });
  storeSuite(() => `s3://${BUCKET}/${randomUUID()}/deeper`);

  test('a missing bucket is an error that names the store', async () => {
    // SeaweedFS 4.18 makes a missing bucket on a write, unless no bucket may have its name.
    const { blobs } = await openStore('s3://no-such..bucket');
    await expect(blobs.put('key', bytes(''))).rejects.toThrow(StoreError);
    await expect(blobs.put('key', bytes(''))).rejects.toThrow('s3://no-such..bucket');
    await expect((await openStore('s3://no-such-bucket')).blobs.list('')).rejects.toThrow('s3://no-such-bucket');
  });
});

test('a store has one spelling, and a mistyped address is not taken for a folder', () => {
  expect(storeLocation('s3://bucket//a/b/')).toBe('s3://bucket/a/b');
  expect(storeLocation('a/../b')).toBe(join(process.cwd(), 'b'));
  for (const wrong of ['', 's3://', 's3:/bucket', 'gs://bucket']) expect(storeLocation(wrong)).toBeUndefined();
});
