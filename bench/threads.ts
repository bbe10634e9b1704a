// Where the solver threads spend their time in a batch day, by V8's sampling profiler. Waiting is left out.
// usage: node dist/bench/threads.js CASE DATE
import { readdirSync, readFileSync } from 'node:fs';
import type { Profiler } from 'node:inspector';
import { join, resolve } from 'node:path';
import { table } from '../cli/text/format.js';
import { sum } from '../market/numbers.js';
import { amount } from '../market/words.js';
import { inScratchFolder, lbmp } from './measure.js';

/** A sample belongs to the innermost function whose file, or name, one of these matches. */
const KINDS: [string, RegExp][] = [
  ['HiGHS', /^wasm:|wasm-function|\/highs\/|infra\/solver\//],
  ['Garbage collection', /\(garbage collector\)/],
  ['Flows and losses', /market\/network\/|point-network|families\/(.*losses|transmission|correction)/],
  ['Building models', /market\/(model|commitment)\//],
  ['Reading and writing artifacts', /record\/artifacts|infra\/store\/|interval-columns/],
  ['Settlement', /market\/settlement\//],
  ["Units' limits, prices and posting", /market\//],
];

function kindsIn({ nodes }: Profiler.Profile): Map<number, string> {
  const kinds = new Map<number, string>();
  for (const { id, callFrame, children = [] } of nodes) {
    const own = KINDS.find(([, pattern]) => pattern.test(`${callFrame.url} ${callFrame.functionName}`))?.[0];
    const kind = own ?? kinds.get(id) ?? 'Loading code, and messages';
    for (const child of children) kinds.set(child, kind);
    // Between steps a thread blocks in its pool's loop.
    kinds.set(id, ['(idle)', 'atomicsWaitLoop'].includes(callFrame.functionName) ? 'idle' : kind);
  }
  return kinds;
}

const [kase, date] = process.argv.slice(2);
if (!date) throw new Error('usage: node dist/bench/threads.js CASE DATE');
const seconds = new Map<string, number>();
await inScratchFolder(async (folder) => {
  const profiles = join(folder, 'profiles');
  await lbmp(folder, ['run', resolve(kase), '--from', date, '--batch'], ['--cpu-prof', `--cpu-prof-dir=${profiles}`]);
  for (const name of readdirSync(profiles)) {
    const profile: Profiler.Profile = JSON.parse(readFileSync(join(profiles, name), 'utf8'));
    if (!profile.nodes.some(({ callFrame }) => callFrame.url.includes('infra/threads/thread'))) continue;
    const kinds = kindsIn(profile);
    for (const [k, id] of (profile.samples ?? []).entries()) {
      const kind = kinds.get(id) ?? 'idle';
      if (kind !== 'idle') seconds.set(kind, (seconds.get(kind) ?? 0) + (profile.timeDeltas?.[k] ?? 0) / 1e6);
    }
  }
});
const total = sum(seconds.values());
if (total === 0) throw new Error('No solver thread left a profile.');
const rows = [...seconds]
  .sort((a, b) => b[1] - a[1])
  .map(([kind, own]) => [kind, amount(own, 1), amount((100 * own) / total)]);
console.log(table('lrr', [['', 'Seconds', '%'], ...rows]));
if ((seconds.get('HiGHS') ?? 0) < 0.75 * total) process.exitCode = 1;
