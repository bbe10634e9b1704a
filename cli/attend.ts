import { tuneV8 } from '../infra/threads/v8-flags.js';
import type { RunRecord } from '../record/run-record.js';
import { writeExports } from '../runs/export.js';
import { makeOutFolder } from '../runs/find.js';
import { defaultOut, register, registration } from '../runs/registry.js';
import type { Serving } from '../runs/serve.js';
import { runStatus } from '../runs/status.js';
import { type RunSummary, Summary } from '../runs/summary.js';
import { DEFAULT_QUEUE } from '../temporal.config.js';
import { EXIT, note, type Outcome, UsageError } from './command.js';
import type { AttendOptions } from './options.js';
import { commandLine, dateRange, table } from './text/format.js';
import { summaryText } from './text/summary.js';
import { showProgress } from './progress.js';
import { untilStopped } from './signals.js';

/** Enters the run in this folder's list, and returns where its files go. */
export async function takeUp(record: RunRecord, outOption: string | undefined): Promise<string> {
  const { run, caseName, days, settings, queue } = await record.manifest();
  const out = makeOutFolder(outOption ?? (await registration(run))?.out ?? defaultOut(run));
  await register(run, { store: record.blobs.location, out }, queue === undefined);
  note(`Run ${run}: ${caseName}, ${dateRange(days.map(({ date }) => date))}, ${settings.tariff} tariff`);
  return out;
}

/** Sees a run to its end, then exports and sums up its results. */
export async function attendRun(record: RunRecord, options: AttendOptions, correction?: string): Promise<Outcome> {
  const { queue } = await record.manifest();
  if (options.detach && queue === undefined) {
    throw new UsageError(`Run ${record.id} was started with no --queue, so no worker serves it. Leave out --detach.`);
  }
  const out = await takeUp(record, options.out);
  await serve([record], { correction, detach: options.detach });
  return options.detach ? detached(record) : outcomeOf(record, out);
}

export async function outcomeOf(record: RunRecord, out: string): Promise<Outcome & { summary?: RunSummary }> {
  const run = record.id;
  const manifest = await record.manifest();
  const { state } = await record.state();
  if (state === 'running') {
    const resume = commandLine(`resume ${run}`);
    const text = manifest.queue
      ? `Run ${run} goes on under its workers. To follow it again: ${resume}`
      : `Run ${run} has stopped, and nothing is lost. To go on: ${resume}`;
    return { json: { run, state: manifest.queue ? state : 'stopped' }, text, exitCode: EXIT.interrupted };
  }
  if (state !== 'completed') return { exitCode: EXIT.failure, ...(await runStatus(run, {})) };

  const gathered = new Summary();
  const files = await writeExports(record, out, (day) => gathered.add(day));
  const summary = gathered.result();
  const json = { run, state, out, files, ...summary, warnings: manifest.warnings };
  return { json, text: summaryText(manifest, summary, out), summary };
}

export async function detached(record: RunRecord): Promise<Outcome> {
  const { run, queue } = await record.manifest();
  const rows = [
    [commandLine(queue === DEFAULT_QUEUE ? 'worker' : `worker --queue ${queue}`), 'serve it, if no worker does yet'],
    [commandLine(`status ${run}`), 'see how far it has come'],
    [commandLine(`resume ${run}`), 'follow it to its end, and write its files'],
  ];
  const { state } = await record.state();
  return { json: { run, state, queue }, text: `Run ${run} is on the queue ${queue}.\n${table('ll', rows)}` };
}

/** Until each of the runs has ended or waits for repair, or the user stops the command. */
export async function serve(all: RunRecord[], serving: Omit<Serving, 'signal'>): Promise<void> {
  const states = await Promise.all(all.map((record) => record.state()));
  const records = all.filter((_, k) => states[k].state !== 'completed');
  if (records.length === 0) return;
  tuneV8();
  await untilStopped(async (signal) => {
    const progress = serving.detach ? undefined : await showProgress(records);
    await serveOnCluster(records, { ...serving, signal }, progress?.say ?? note).finally(progress?.stop);
  });
}

async function serveOnCluster(records: RunRecord[], serving: Serving, say: (line: string) => void): Promise<void> {
  const { findCluster } = await import('../infra/temporal/cluster.js');
  // The SDK loads while the server starts.
  const [cluster, { serveRuns }] = await Promise.all([findCluster(say), import('../runs/serve.js')]);
  try {
    say(`Temporal: ${cluster.description}`);
    if (!serving.detach) {
      if (cluster.uiUrl) say(`Its web UI, while this command runs: ${cluster.uiUrl}`);
      const { queue } = await records[0].manifest();
      if (queue) say(`It moves while a worker serves its queue: ${commandLine(`worker --queue ${queue}`)}`);
    }
    await serveRuns(cluster, records, serving);
  } finally {
    await cluster.release();
  }
}
