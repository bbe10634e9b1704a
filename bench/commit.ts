// `lbmp commit` at a 1% gap on the PGLib-UC cases, checked against outside bounds, and timed beside Egret if given.
// With --other-days, on the days of commit-days.ts instead: all, or those whose names match --only.
// usage: node dist/bench/commit.js [SHARED_FOLDER] [PYTHON_WITH_EGRET] [--other-days] [--only PATTERN]
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { table } from '../cli/text/format.js';
import { sum } from '../market/numbers.js';
import { amount } from '../market/words.js';
import { otherDays } from './commit-days.js';
import { inScratchFolder, MAIN } from './measure.js';

const GAP = 0.01;
const PEER_LIMIT_SECONDS = 600;

interface Bounds {
  cost: number;
  bound: number;
}

interface Case {
  name: string;
  file: string;
  expected?: Bounds;
}

/** Of the whole process. */
function timed<T>(program: string, ...args: string[]): T & { seconds: number } {
  const started = performance.now();
  const output = execFileSync(program, args, { encoding: 'utf8', maxBuffer: 2 ** 28 });
  return { ...JSON.parse(output), seconds: (performance.now() - started) / 1000 };
}

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { 'other-days': { type: 'boolean' }, only: { type: 'string', default: '' } },
});
const [shared = '../shared', python] = positionals;

function publishedCases(): Case[] {
  const all: (Bounds & { case: string })[] = JSON.parse(
    readFileSync(join(shared, 'data/expected/commitment.json'), 'utf8'),
  );
  return all.map((expected) => ({ name: expected.case, file: join(shared, 'data/pglib-uc', expected.case), expected }));
}

function otherCases(folder: string): Case[] {
  return otherDays(shared).map(([name, day], k) => {
    const file = join(folder, `${k}.json`);
    writeFileSync(file, JSON.stringify(day));
    return { name, file };
  });
}

function measure({ name, file, expected }: Case): { row: string[]; ratio: number } {
  const ours = timed<Bounds & { gap: number; warnings: string[]; solverMemoryBytes: number }>(
    process.execPath,
    ...[MAIN, 'commit', file, '--gap', `${GAP}`, '--json'],
  );
  const peer = python
    ? timed<Bounds>(python, join(shared, 'peers/egret_commit.py'), file, `${GAP}`, `${PEER_LIMIT_SECONDS}`)
    : undefined;
  const agrees = (other?: Bounds): boolean => !other || (ours.cost >= other.bound && ours.bound <= other.cost);
  const passes = agrees(expected) && agrees(peer) && ours.gap <= GAP && ours.warnings.length === 0;
  if (!passes) process.exitCode = 1;
  const figures = [amount(ours.cost, 2), amount(ours.bound, 2), amount(100 * ours.gap, 2), passes ? 'yes' : 'NO'];
  const row = [name, ...figures, amount(ours.solverMemoryBytes / 2 ** 20), amount(ours.seconds, 1)];
  const ratio = (peer?.seconds ?? 0) / ours.seconds;
  return { row: peer ? [...row, amount(peer.seconds, 1), amount(ratio, 1)] : row, ratio };
}

const results = await inScratchFolder(async (folder) =>
  (options['other-days'] ? otherCases(folder) : publishedCases())
    .filter(({ name }) => new RegExp(options.only).test(name))
    .map(measure),
);
const heading = ['Case', 'Cost', 'Bound', 'Gap %', 'Passes', 'Solver MiB', 'Seconds', 'Egret', 'Ratio'];
console.log(table('lrrrlrrrr', [heading, ...results.map(({ row }) => row)]));
const meanRatio = Math.exp(sum(results.map(({ ratio }) => Math.log(ratio))) / results.length);
if (python) console.log(`Egret takes ${amount(meanRatio, 1)} times as long, by geometric mean.`);
