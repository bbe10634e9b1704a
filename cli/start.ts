import { join } from 'node:path';
import { sum } from '../market/numbers.js';
import { amount, dollars } from '../market/words.js';
import { type CaseOptions, loadCase } from '../runs/load-case.js';
import { type CreatedRun, createRun, type StartOptions } from '../runs/start.js';
import { type CreatedStudy, createStudy } from '../runs/study.js';
import type { RunSummary } from '../runs/summary.js';
import { shortPath } from '../runs/words.js';
import { announce, attendRun, detachedOutcome, follow, outcomeOf } from './attend.js';
import { note, type Outcome, warn } from './command.js';
import { commandLine, paragraphs, table } from './text/format.js';

function noteIfStartedBefore({ record, isNew }: CreatedRun): void {
  if (!isNew) note(`Run ${record.id} was started before. Nothing that it has done is repeated.`);
}

export async function startRun(path: string | undefined, options: CaseOptions & StartOptions): Promise<Outcome> {
  const loaded = await loadCase(path, options);
  loaded.warnings.forEach(warn);
  const created = await createRun(loaded, options);
  noteIfStartedBefore(created);
  return attendRun(created.record, options);
}

function studyTable(runs: { run: string; settings: string[]; summary: RunSummary }[]): string {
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

export async function startStudy(
  path: string | undefined,
  options: CaseOptions & StartOptions,
  varied: string[],
): Promise<Outcome> {
  const { study, caseName, warnings, runs: created } = await createStudy(path, options, varied);
  warnings.forEach(warn);
  const runs: (CreatedStudy['runs'][number] & { out: string })[] = [];
  for (const one of created) {
    noteIfStartedBefore(one);
    runs.push({ ...one, out: await announce(one.record, options.out && join(options.out, one.record.id)) });
  }
  await follow(runs, { detach: options.detach });

  const outcomes: Awaited<ReturnType<typeof outcomeOf>>[] = [];
  for (const { record, out } of runs)
    outcomes.push(await (options.detach ? detachedOutcome(record) : outcomeOf(record, out)));
  const json = { study, runs: runs.map(({ settings }, k) => ({ settings, ...(outcomes[k].json as object) })) };
  const done = outcomes.flatMap(({ summary }, k) =>
    summary ? { run: runs[k].record.id, settings: runs[k].settings, summary } : [],
  );
  const others = outcomes.filter(({ summary }) => !summary);
  const text = paragraphs(
    done.length > 0 && `Study ${study}: ${caseName}\n${studyTable(done)}`,
    ...others.map((outcome) => outcome.text),
    others.length === 0 && `Each run's files are in a folder of its own in ${shortPath(join(runs[0].out, '..'))}.`,
    others.length === 0 &&
      `To see where two first differ: ${commandLine(`compare ${runs[0].record.id} ${runs[1].record.id}`)}`,
  );
  return { json, text, exitCode: others[0]?.exitCode };
}
