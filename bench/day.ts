// The RTS-GMLC day, with --batch and with a workflow for each interval, and beside Prescient if given.
// usage: node dist/bench/day.js [SHARED_FOLDER] [PYTHON_WITH_PRESCIENT]
import { execFile } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { amount, table } from '../cli/text/format.js';
import { sumOf } from '../market/numbers.js';

const MAIN = fileURLToPath(new URL('../cli/main.js', import.meta.url));
const DATE = '2020-07-10';
const LIMITS = { seconds: 180, megabytes: 2000 };
const run = promisify(execFile);

const [shared = '../shared', python] = process.argv.slice(2);
const source = resolve(shared, 'data/rts-gmlc');

/** The command, its server and the server's keeper all name the folder in their arguments. */
async function residentMegabytes(folder: string): Promise<number> {
  const { stdout } = await run('ps', ['-eww', '-o', 'rss=,args=']);
  return sumOf(stdout.split('\n'), (line) => (line.includes(folder) ? Number.parseInt(line, 10) / 1000 : 0));
}

function storedMegabytes(folder: string): number {
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => statSync(join(folder, name)));
  return sumOf(files, (file) => (file.isFile() ? file.size / 1e6 : 0));
}

/** The whole process, from an empty folder: a new server, and no step to reuse. */
async function ours(...flags: string[]): Promise<{ seconds: number; megabytes: number; stored: number; cost: number }> {
  const cwd = mkdtempSync(join(tmpdir(), 'lbmp-bench-'));
  let megabytes = 0;
  const sampler = setInterval(async () => {
    megabytes = Math.max(await residentMegabytes(cwd), megabytes);
  }, 500);
  try {
    const began = performance.now();
    const args = [MAIN, 'run', source, '--from', DATE, '--out', join(cwd, 'out'), '--json', ...flags];
    const { stdout } = await run(process.execPath, args, {
      cwd,
      env: { ...process.env, LBMP_HOME: join(cwd, 'home') },
    });
    const seconds = (performance.now() - began) / 1000;
    const stored = storedMegabytes(join(cwd, 'home', 'store'));
    return { seconds, megabytes, stored, cost: JSON.parse(stdout).days[0].realTimeCost };
  } finally {
    clearInterval(sampler);
    rmSync(cwd, { recursive: true, force: true, maxRetries: 10 });
  }
}

async function prescient(interpreter: string): Promise<{ seconds: number; realTimeCost: number }> {
  const began = performance.now();
  const script = resolve(shared, 'peers/prescient_day.py');
  const { stdout } = await run(interpreter, [script, source, DATE], { maxBuffer: 2 ** 28 });
  return { ...JSON.parse(stdout), seconds: (performance.now() - began) / 1000 };
}

const results = { '--batch': await ours('--batch'), 'A workflow an interval': await ours() };
const peer = python ? await prescient(python) : undefined;
const rows = [['Run', 'Real-time cost', 'Seconds', 'Peak MB', 'Stored MB', 'Times faster than Prescient']];
for (const [name, { seconds, megabytes, stored, cost }] of Object.entries(results)) {
  const ratio = peer ? amount(peer.seconds / seconds, 1) : '';
  rows.push([name, amount(cost), amount(seconds, 1), amount(megabytes), amount(stored, 1), ratio]);
  if (seconds > LIMITS.seconds || megabytes > LIMITS.megabytes) process.exitCode = 1;
}
if (peer) rows.push(['Prescient', amount(peer.realTimeCost), amount(peer.seconds, 1), '', '', '']);
console.log(table('lrrrrr', rows));
