import { execFile } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { openRecord } from '../infra/store/open.js';
import { sumOf } from '../market/numbers.js';
import type { Attempt } from '../record/journal.js';

export const MAIN = fileURLToPath(new URL('../cli/main.js', import.meta.url));
export const execute = promisify(execFile);
export const RUN_ID = 'bench';

export interface Measured {
  seconds: number;
  /** Of the command and its server together, sampled twice a second. */
  samplesMb: number[];
  peakMb: number;
  storedMb: number;
  realTimeCost: number;
}

export async function inScratchFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'lbmp-bench-'));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
  }
}

export function storeIn(folder: string): string {
  return join(folder, 'home', 'store');
}

/** A command with its state in the folder. Gives what it prints. */
export async function lbmp(folder: string, args: string[], nodeFlags: string[] = []): Promise<string> {
  const options = { cwd: folder, env: { ...process.env, LBMP_HOME: join(folder, 'home') }, maxBuffer: 2 ** 28 };
  return (await execute(process.execPath, [...nodeFlags, MAIN, ...args], options)).stdout;
}

/** The command, its server and the server's keeper all name the folder in their arguments. */
async function residentMb(folder: string): Promise<number> {
  const { stdout } = await execute('ps', ['-eww', '-o', 'rss=,args=']);
  return sumOf(stdout.split('\n'), (line) => (line.includes(folder) ? Number.parseInt(line, 10) / 1000 : 0));
}

function storedMb(folder: string): number {
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => statSync(join(folder, name)));
  return sumOf(files, (file) => (file.isFile() ? file.size / 1e6 : 0));
}

/** The whole process of `lbmp run`, from a folder with no server and no step to reuse. */
export async function measureRun(folder: string, ...args: string[]): Promise<Measured> {
  const samplesMb: number[] = [];
  const sampler = setInterval(async () => samplesMb.push(await residentMb(folder)), 500);
  try {
    const began = performance.now();
    const { days } = JSON.parse(
      await lbmp(folder, ['run', ...args, '--id', RUN_ID, '--store', storeIn(folder), '--json']),
    );
    const seconds = (performance.now() - began) / 1000;
    const realTimeCost = sumOf<{ realTimeCost: number }>(days, (day) => day.realTimeCost);
    return { seconds, samplesMb, peakMb: Math.max(...samplesMb), storedMb: storedMb(storeIn(folder)), realTimeCost };
  } finally {
    clearInterval(sampler);
  }
}

export async function attemptsOf(folder: string, date: string): Promise<Attempt[]> {
  const { journal } = await openRecord(storeIn(folder), RUN_ID);
  return journal.attempts(await journal.marks(date));
}
