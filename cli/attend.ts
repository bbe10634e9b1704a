import { tuneV8 } from '../infra/threads/v8-flags.js';
import type { RunRecord } from '../record/run-record.js';
import { type Attending, attendRuns } from '../runs/attend.js';
import { exportRun } from '../runs/export.js';
import { makeOutFolder } from '../runs/find.js';
import { currentState, usualOut } from '../runs/registry.js';
import type { Serving } from '../runs/serve.js';
import { type RunSummary, Summary } from '../runs/summary.js';
import { dateRange } from '../runs/words.js';
import { DEFAULT_QUEUE } from '../temporal.config.js';
import { EXIT, note, type Outcome } from './command.js';
import { progressDisplay } from './progress.js';
import { untilStopped } from './signals.js';
import { statusOutcome } from './status-report.js';
import { commandLine, table } from './text/format.js';
import { summaryText } from './text/summary.js';

export interface AttendOptions {
  out?: string;
  detach?: boolean;
}

/** Says which run this is, and gives the folder for its files. */
export async function announce(record: RunRecord, outOption: string | undefined): Promise<string> {
  const { run, caseName, days, settings } = await record.manifest();
  const out = makeOutFolder(outOption ?? (await usualOut(run)));
  note(`Run ${run}: ${caseName}, ${dateRange(days.map(({ date }) => date))}, ${settings.tariff} tariff`);
  return out;
}

/** Shows progress until each of the runs has ended or waits for repair, or the user stops the command. */
export async function follow(
  runs: { record: RunRecord; out: string }[],
  serving: Omit<Serving, 'signal'>,
): Promise<void> {
  const { queue } = await runs[0].record.manifest();
  const { say, stop, ...watcher } = progressDisplay();
  const onConnected: Attending['onConnected'] = ({ description, uiUrl }) => {
    say(`Temporal: ${description}`);
    if (serving.detach) return;
    if (uiUrl) say(`Its web UI, while this command runs: ${uiUrl}`);
    if (queue) say(`It moves while a worker serves its queue: ${commandLine(`worker --queue ${queue}`)}`);
  };
  tuneV8();
  await untilStopped((signal) =>
    attendRuns(runs, { ...serving, ...watcher, signal, onConnected, onServerNote: say }).finally(stop),
  );
}

/** Sees a run to its end, then exports and sums up its results. */
export async function attendRun(record: RunRecord, options: AttendOptions, correction?: string): Promise<Outcome> {
  const out = await announce(record, options.out);
  await follow([{ record, out }], { correction, detach: options.detach });
  return options.detach ? detachedOutcome(record) : outcomeOf(record, out);
}

export async function outcomeOf(record: RunRecord, out: string): Promise<Outcome & { summary?: RunSummary }> {
  const run = record.id;
  const { state } = await currentState(record);
  if (state === 'running' || state === 'stopped') {
    const resume = commandLine(`resume ${run}`);
    const text =
      state === 'running'
        ? `Run ${run} goes on under its workers. To follow it again: ${resume}`
        : `Run ${run} has stopped, and nothing is lost. To go on: ${resume}`;
    return { json: { run, state }, text, exitCode: EXIT.interrupted };
  }
  if (state !== 'completed') return { exitCode: EXIT.failure, ...(await statusOutcome(record)) };

  const manifest = await record.manifest();
  const gathered = new Summary();
  const { files } = await exportRun(record, out, { onDay: (day) => gathered.add(day) });
  const summary = gathered.result();
  const json = { run, state, out, files, ...summary, warnings: manifest.warnings };
  return { json, text: summaryText(manifest, summary, out), summary };
}

export async function detachedOutcome(record: RunRecord): Promise<Outcome> {
  const { run, queue } = await record.manifest();
  const rows = [
    [commandLine(queue === DEFAULT_QUEUE ? 'worker' : `worker --queue ${queue}`), 'serve it, if no worker does yet'],
    [commandLine(`status ${run}`), 'see how far it has come'],
    [commandLine(`resume ${run}`), 'follow it to its end, and write its files'],
  ];
  const { state } = await record.state();
  return { json: { run, state, queue }, text: `Run ${run} is on the queue ${queue}.\n${table('ll', rows)}` };
}
