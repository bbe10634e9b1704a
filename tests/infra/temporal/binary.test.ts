import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { afterEach, expect, inject, onTestFinished, test, vi } from 'vitest';
import { listen } from '../../../infra/ports.js';
import { findTemporal, installRelease, releaseArchiveName } from '../../../infra/temporal/binary.js';

const root = mkdtempSync(join(inject('scratchRoot'), 'binary-'));
const find = () => findTemporal(() => undefined);
afterEach(() => vi.unstubAllEnvs());

function programIn(folder: string) {
  mkdirSync(join(root, folder), { recursive: true });
  writeFileSync(join(root, folder, 'temporal'), folder, { mode: 0o755 });
  return join(root, folder, 'temporal');
}

test('LBMP_TEMPORAL_BIN comes before the PATH, and the PATH before the cache', async () => {
  const [named, onPath, cached] = ['named', 'bin', 'cache/lbmp/temporal-1.9.1'].map(programIn);
  vi.stubEnv('XDG_CACHE_HOME', join(root, 'cache'));
  vi.stubEnv('PATH', join(root, 'bin'));
  vi.stubEnv('LBMP_TEMPORAL_BIN', named);
  expect((await find()).path).toBe(named);
  vi.stubEnv('LBMP_TEMPORAL_BIN', join(root, 'mistyped'));
  await expect(find()).rejects.toThrow('mistyped, which is not a program');
  vi.stubEnv('LBMP_TEMPORAL_BIN', undefined);
  expect((await find()).path).toBe(onPath);
  vi.stubEnv('PATH', root);
  expect((await find()).path).toBe(cached);
});

test('a release is unpacked only if it matches its published checksum', async () => {
  programIn('release');
  const archive = execFileSync('tar', ['-czf', '-', 'temporal'], { cwd: join(root, 'release') });
  const checksums = `${createHash('sha256').update(archive).digest('hex')}  ${releaseArchiveName()}\n`;
  const server = createServer(({ url = '' }, response) => {
    response.end(url.endsWith('checksums.txt') ? checksums : archive.subarray(url.startsWith('/cut') ? 1 : 0));
  });
  const origin = `http://127.0.0.1:${await listen(server)}`;
  onTestFinished(() => void server.close());

  const path = join(root, 'fetched', 'temporal');
  await expect(installRelease(`${origin}/cut`, path)).rejects.toThrow('does not match its published checksum');
  expect(existsSync(path)).toBe(false);
  await installRelease(`${origin}/whole`, path);
  expect(readFileSync(path, 'utf8')).toBe('release');
});
