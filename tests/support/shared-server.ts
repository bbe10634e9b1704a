import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestProject } from 'vitest/node';

declare module 'vitest' {
  interface ProvidedContext {
    temporalAddress: string;
    scratchRoot: string;
  }
}

/** Compiles the program if it is stale, and starts the one Temporal server that tests share. */
export default async function setup(project: TestProject) {
  execFileSync(process.execPath, ['scripts/build.mjs', '--compile'], { stdio: 'inherit' });
  const root = mkdtempSync(join(tmpdir(), 'lbmp-test-'));
  const { leaseLocalServer } = await import(new URL('../../dist/infra/temporal/local-server.js', import.meta.url).href);
  const lease = await leaseLocalServer(root, console.error);
  project.provide('temporalAddress', lease.address);
  project.provide('scratchRoot', root);
  return async () => {
    await lease.release();
    rmSync(root, { recursive: true, force: true });
  };
}
