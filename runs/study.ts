import { join } from 'node:path';
import { detached, outcomeOf, serve, takeUp } from '../cli/attend.js';
import { note, type Outcome, UsageError } from '../cli/command.js';
import type { RunOptions } from '../cli/options.js';
import { amount, commandLine, dollars, paragraphs, shortPath, table } from '../cli/text/format.js';
import { sum } from '../market/numbers.js';
import type { RunRecord } from '../record/run-record.js';
import { loadCase } from './load-case.js';
import { createRun, newRunId } from './start.js';
import type { RunSummary } from './summary.js';

const MAX_RUNS = 64;

/** Every combination of the values, each as settings for one run. */
function combinations(varied: string[]): string[][] {
  let all: string[][] = [[]];
  const keys = new Set<string>();
  for (const text of varied) {
    const [, key, list = ''] = /^([^=]+)=(.+)$/.exec(text) ?? [];
    const values = [...new Set(list.split(',').map((value) => value.trim()))];
    if (values.length < 2) throw new UsageError(`--vary ${text} needs two or more values, as in tariff=2013,2018.`);
    if (keys.size === keys.add(key).size) throw new UsageError(`${key} is varied twice. List all its values at once.`);
    all = all.flatMap((settings) => values.map((value) => [...settings, `${key}=${value}`]));
    if (all.length > MAX_RUNS) throw new UsageError(`A study has at most ${MAX_RUNS} runs. Vary fewer values.`);
  }
  return all;
}

function comparison(runs: { run: string; settings: string[]; summary: RunSummary }[]): string {
  const total = (summary: RunSummary, field: 'dayAheadCost' | 'realTimeCost' | 'shedMwh'): number =>
    sum(summary.days.map((day) => day[field]));
  const rows = runs.map(({ run, settings, summary }) => [
    run,
    settings.join(' '),
    dollars(total(summary, 'dayAheadCost')),
    dollars(total(summary, 'realTimeCost')),
    dollars(total(summary, 'realTimeCost') - total(runs[0].summary, 'realTimeCost')),
    amount(sum(summary.zones.map(({ realTime }) => realTime)) / summary.zones.length, 2),
    amount(Math.max(...summary.zones.map(({ highest }) => highest)), 2),
    amount(total(summary, 'shedMwh'), 1),
  ]);
  const header = ['Run', 'Settings', 'Day-ahead cost', 'Real-time cost', 'Change', 'Mean LBMP', 'Highest', 'Shed, MWh'];
  return `${table('llrrrrrr', [header, ...rows])}\n  LBMPs are real-time and zonal, in $/MWh. Each zone counts equally.`;
}

/** Sibling runs of one case. They share a store, and so every step that their settings do not touch, and their workers. */
export async function startStudy(path: string | undefined, options: RunOptions, varied: string[]): Promise<Outcome> {
  const variants = combinations(varied);
  const load = (settings: string[]): ReturnType<typeof loadCase> =>
    loadCase(path, { ...options, set: [...(options.set ?? []), ...settings] });
  // Every variant is checked before any is stored.
  for (const settings of variants.slice(1)) await load(settings);
  const first = await load(variants[0]);
  for (const warning of first.warnings) note(`Warning: ${warning}`);

  const study = options.id ?? newRunId(first.kase.name);
  const records: RunRecord[] = [];
  const folders: string[] = [];
  for (const [k, settings] of variants.entries()) {
    const record = await createRun(`${study}.${k + 1}`, k === 0 ? first : await load(settings), options, study);
    records.push(record);
    folders.push(await takeUp(record, options.out && join(options.out, record.id)));
  }
  await serve(records, { detach: options.detach });

  const outcomes: Awaited<ReturnType<typeof outcomeOf>>[] = [];
  for (const [k, record] of records.entries()) {
    outcomes.push(await (options.detach ? detached(record) : outcomeOf(record, folders[k])));
  }
  const json = { study, runs: outcomes.map((outcome, k) => ({ settings: variants[k], ...(outcome.json as object) })) };
  const done = outcomes.flatMap(({ summary }, k) =>
    summary ? { run: records[k].id, settings: variants[k], summary } : [],
  );
  const others = outcomes.filter(({ summary }) => !summary);
  const text = paragraphs(
    done.length > 0 && `Study ${study}: ${first.kase.name}\n${comparison(done)}`,
    ...others.map((outcome) => outcome.text),
    others.length === 0 && `Each run's files are in a folder of its own in ${shortPath(join(folders[0], '..'))}.`,
    others.length === 0 && `To see where two part: ${commandLine(`compare ${records[0].id} ${records[1].id}`)}`,
  );
  return { json, text, exitCode: others[0]?.exitCode };
}
