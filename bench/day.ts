// The RTS-GMLC day, with --batch and with a workflow for each interval, and beside Prescient if given.
// usage: node dist/bench/day.js [SHARED_FOLDER] [PYTHON_WITH_PRESCIENT]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { table } from '../cli/text/format.js';
import { amount } from '../market/words.js';
import { execute, inScratchFolder, type Measured, measureRun } from './measure.js';

const DATE = '2020-07-10';
const LIMITS = { seconds: 180, peakMb: 1500, progressSeconds: 3 };
/** Times faster than Prescient. */
const AIMS = [10, 4];
const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const [shared = '../shared', python] = process.argv.slice(2);
const source = resolve(shared, 'data/rts-gmlc');

function ours(...flags: string[]): Promise<Measured> {
  return inScratchFolder((folder) => measureRun(folder, source, '--from', DATE, '--out', 'out', ...flags));
}

/** Until `npm start` first shows how far it has come. It is then stopped, as by Ctrl-C. */
async function secondsToProgress(folder: string): Promise<number> {
  const began = performance.now();
  const child = spawn('npm', ['start'], { cwd: ROOT, env: { ...process.env, LBMP_HOME: folder }, detached: true });
  const closed = once(child, 'close');
  let seconds = Infinity;
  child.stdout.resume();
  for await (const line of createInterface({ input: child.stderr })) {
    if (seconds < Infinity || !/^\d+\/\d+ intervals/.test(line) || !child.pid) continue;
    seconds = (performance.now() - began) / 1000;
    process.kill(-child.pid, 'SIGINT');
  }
  await closed;
  return seconds;
}

async function prescient(interpreter: string): Promise<{ seconds: number; realTimeCost: number }> {
  const began = performance.now();
  const script = resolve(shared, 'peers/prescient_day.py');
  const { stdout } = await execute(interpreter, [script, source, DATE], { maxBuffer: 2 ** 28 });
  return { ...JSON.parse(stdout), seconds: (performance.now() - began) / 1000 };
}

const results = { '--batch': await ours('--batch'), 'A workflow an interval': await ours() };
const progressSeconds = await inScratchFolder(secondsToProgress);
const peer = python ? await prescient(python) : undefined;
const rows = [['Run', 'Real-time cost', 'Seconds', 'Peak MB', 'Stored MB', 'Times faster than Prescient']];
for (const [k, [name, { seconds, peakMb, storedMb, realTimeCost }]] of Object.entries(results).entries()) {
  const ratio = peer ? amount(peer.seconds / seconds, 1) : '';
  rows.push([name, amount(realTimeCost), amount(seconds, 1), amount(peakMb), amount(storedMb, 1), ratio]);
  if (seconds > LIMITS.seconds || peakMb > LIMITS.peakMb || (peer && peer.seconds < AIMS[k] * seconds))
    process.exitCode = 1;
}
if (peer) rows.push(['Prescient', amount(peer.realTimeCost), amount(peer.seconds, 1), '', '', '']);
console.log(table('lrrrrr', rows));
console.log(`npm start shows progress after ${amount(progressSeconds, 1)} s.`);
if (progressSeconds > LIMITS.progressSeconds) process.exitCode = 1;
