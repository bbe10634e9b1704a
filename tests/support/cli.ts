import { type ChildProcess, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse } from 'csv-parse/sync';
import { beforeAll, inject, onTestFinished } from 'vitest';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

export type Env = Record<string, string | undefined>;

export interface Ended {
  code: number | null;
  stdout: string;
  stderr: string;
}

/** An id that no other test has, since they all share one Temporal namespace. */
export const freshId = (name = 'run') => `${name}-${randomBytes(4).toString('hex')}`;

/**
 * An empty folder in which to call the compiled `lbmp`, against the shared Temporal server. It serves the tests that
 * vitest.config.ts lists as system tests. With `{ TEMPORAL_ADDRESS: undefined }`, the folder has a server of its own.
 */
export class Workspace {
  readonly env: Env;

  constructor(
    env: Env = {},
    readonly dir = mkdtempSync(join(inject('scratchRoot'), 'workspace-')),
  ) {
    const inherited = Object.entries(process.env).filter(([name]) => !/^(npm_|TEMPORAL_|AWS_|LBMP_HOME)/.test(name));
    this.env = {
      ...Object.fromEntries(inherited),
      TEMPORAL_ADDRESS: inject('temporalAddress'),
      TEMPORAL_CONFIG_FILE: this.path('no-profiles.toml'),
      AWS_EC2_METADATA_DISABLED: 'true',
      ...env,
    };
  }

  path(...parts: string[]) {
    return join(this.dir, ...parts);
  }

  /** Runs a command to its end, whatever its exit code. */
  lbmp(...args: string[]): Promise<Ended> {
    return this.spawn(args).ended;
  }

  /** Runs a command with --json, which must succeed, and returns what it printed. */
  async json(...args: string[]) {
    const { code, stdout, stderr } = await this.lbmp(...args, '--json');
    if (code !== 0) throw new Error(`lbmp ${args.join(' ')} ended with ${code}:\n${stderr}`);
    return JSON.parse(stdout);
  }

  /** Starts a command and leaves it going. It is killed when the test ends. */
  start(args: string[], env: Env = {}) {
    const started = this.spawn(args, env);
    onTestFinished(() => void started.child.kill('SIGKILL'));
    return started;
  }

  /** `lbmp run CASE …`, with the case's path taken from the repository's root. Add --batch for speed. */
  async run(kase: string, ...args: string[]) {
    const summary = await this.json('run', resolve(kase), ...args);
    return { id: summary.run as string, summary, ...exported(summary.out) };
  }

  /**
   * Starts one `lbmp worker` for a whole file, and gives the flags that leave a run to it. A small day costs far less
   * on a worker that has already loaded and compiled the engine.
   */
  sharedWorker() {
    const queue = freshId('queue');
    beforeAll(() => {
      const { child } = this.spawn(['worker', '--queue', queue, '--log-level', 'error']);
      return () => void child.kill('SIGKILL');
    });
    return ['--queue', queue];
  }

  private spawn(args: string[], env: Env = {}): { child: ChildProcess; said: () => string; ended: Promise<Ended> } {
    const child = spawn(process.execPath, [MAIN, ...args], { cwd: this.dir, env: { ...this.env, ...env } });
    const heard = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr'] as const) {
      child[stream].setEncoding('utf8').on('data', (text) => {
        heard[stream] += text;
      });
    }
    const ended = new Promise<Ended>((done) => child.once('close', (code) => done({ code, ...heard })));
    return { child, said: () => heard.stdout + heard.stderr, ended };
  }
}

/** A folder of exported files: their text by name, and any one as rows. */
export function exported(folder: string) {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) =>
    statSync(join(folder, name)).isFile(),
  );
  const files = Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), 'utf8')]));
  const rows = (name: string): Record<string, string>[] => parse(files[name], { columns: true });
  return { files, rows };
}
