// `lbmp commit` at a 1% gap on the PGLib-UC cases, checked against outside bounds, and timed beside Egret if given.
// usage: node dist/bench/commit.js [SHARED_FOLDER] [PYTHON_WITH_EGRET]
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { amount, table } from '../cli/text/format.js';
import { sum } from '../market/numbers.js';
import { MAIN } from './measure.js';

const GAP = 0.01;
const PEER_LIMIT_SECONDS = 600;

interface Bounds {
  cost: number;
  bound: number;
}

/** Of the whole process. */
function timed<T>(program: string, ...args: string[]): T & { seconds: number } {
  const started = performance.now();
  const output = execFileSync(program, args, { encoding: 'utf8', maxBuffer: 2 ** 28 });
  return { ...JSON.parse(output), seconds: (performance.now() - started) / 1000 };
}

const [shared = '../shared', python] = process.argv.slice(2);
const cases: (Bounds & { case: string })[] = JSON.parse(
  readFileSync(join(shared, 'data/expected/commitment.json'), 'utf8'),
);
const rows = [['Case', 'Cost', 'Bound', 'Gap %', 'Consistent', 'Solver MiB', 'Seconds', 'Egret', 'Ratio']];
const ratios: number[] = [];
for (const expected of cases) {
  const file = join(shared, 'data/pglib-uc', expected.case);
  const ours = timed<Bounds & { gap: number; solverMemoryBytes: number }>(
    process.execPath,
    MAIN,
    'commit',
    file,
    '--gap',
    `${GAP}`,
    '--json',
  );
  const consistent = ours.cost >= expected.bound && ours.bound <= expected.cost && ours.gap <= GAP;
  if (!consistent) process.exitCode = 1;
  const figures = [amount(ours.cost, 2), amount(ours.bound, 2), amount(100 * ours.gap, 2), consistent ? 'yes' : 'NO'];
  const row = [expected.case, ...figures, amount(ours.solverMemoryBytes / 2 ** 20), amount(ours.seconds, 1)];
  if (python) {
    const peer = timed<Bounds>(python, join(shared, 'peers/egret_commit.py'), file, `${GAP}`, `${PEER_LIMIT_SECONDS}`);
    ratios.push(peer.seconds / ours.seconds);
    row.push(amount(peer.seconds, 1), amount(peer.seconds / ours.seconds, 1));
  }
  rows.push(row);
}
console.log(table('lrrrlrrrr', rows));
if (python)
  console.log(
    `Egret takes ${amount(Math.exp(sum(ratios.map(Math.log)) / ratios.length), 1)} times as long, by geometric mean.`,
  );
