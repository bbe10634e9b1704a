// Brings a checkout up to date: installs and compiles only what is stale. `--compile` leaves installing to npm.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const BUILD_STAMP = 'dist/.built';
const OWN_PACKAGE = join('infra', 'deploy');
const INSTALL_STAMP = 'node_modules/.lbmp-installed';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function run(command, args, options = {}) {
  // Standard output belongs to the command that follows.
  const { status, error } = spawnSync(command, args, { stdio: ['ignore', 2, 2], ...options });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

function filesUnder(path) {
  if (!existsSync(path) || path === OWN_PACKAGE) return [];
  return statSync(path).isFile() ? [path] : readdirSync(path).flatMap((name) => filesUnder(join(path, name)));
}

function fingerprint(files) {
  const hash = createHash('sha256');
  for (const file of files) hash.update(`${file}\0`).update(readFileSync(file));
  return hash.digest('hex');
}

function holds(stamp, value) {
  return existsSync(stamp) && readFileSync(stamp, 'utf8') === value;
}

function install() {
  const lock = existsSync('package-lock.json') ? fingerprint(['package-lock.json']) : '';
  if (holds(INSTALL_STAMP, lock)) return;
  if (!process.argv.includes('--compile')) {
    console.error('Installing dependencies…');
    run('npm', ['ci', '--include=dev', '--ignore-scripts', '--loglevel=error'], {
      shell: process.platform === 'win32',
    });
  } else if (process.env.npm_lifecycle_event !== 'prepare') return;
  // Replaced, not rewritten, since a copied node_modules may be made of hard links.
  rmSync(INSTALL_STAMP, { force: true });
  writeFileSync(INSTALL_STAMP, lock);
}

function compile() {
  const roots = JSON.parse(readFileSync('tsconfig.json', 'utf8')).include.filter((root) => !root.includes('*'));
  const sources = fingerprint(['package.json', 'tsconfig.json', 'temporal.config.ts', ...roots.flatMap(filesUnder)]);
  if (holds(BUILD_STAMP, sources)) return;
  console.error('Compiling…');
  rmSync('dist', { recursive: true, force: true });
  // Types are checked by `npm run typecheck`. Leaving that out here shortens the first start.
  run(process.execPath, [
    'node_modules/typescript/bin/tsc',
    '--noCheck',
    '--incremental',
    'false',
    '--tsBuildInfoFile',
    'null',
  ]);
  run(process.execPath, ['dist/infra/temporal/bundle-workflows.js']);
  run(process.execPath, ['scripts/bundle-page.mjs']);
  chmodSync('dist/cli/main.js', 0o755);
  writeFileSync(BUILD_STAMP, sources);
}

install();
compile();
