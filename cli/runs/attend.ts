import type { RunRecord } from '../../activities/record/run-record.js';
import { writeExports } from '../../infra/runs/export.js';
import { defaultOut, register, registration } from '../../infra/runs/registry.js';
import { EXIT, note, type Outcome } from '../command.js';
import { commandLine, dateRange } from '../text/format.js';
import { makeOutFolder } from './find.js';
import { showProgress } from './progress.js';
import { runStatus } from './status.js';
import { Summary } from './summary.js';
import { summaryText } from './summary-text.js';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** npm passes on a Ctrl-C that the terminal has already sent here, so one press can arrive twice. */
const ECHO_MS = 500;

/** Sees a run to its end, then exports and sums up its results. */
export async function attendRun(record: RunRecord, outOption: string | undefined): Promise<Outcome> {
  const run = record.id;
  const manifest = await record.manifest();
  const out = makeOutFolder(outOption ?? (await registration(run))?.out ?? defaultOut(run));
  await register(run, { store: record.blobs.location, out });
  const dates = dateRange(manifest.days.map(({ date }) => date));
  note(`Run ${run}: ${manifest.caseName}, ${dates}, ${manifest.settings.tariff} tariff`);

  if ((await record.state()).state !== 'completed') await untilStopped((signal) => serve(record, signal));
  const { state } = await record.state();
  if (state === 'running') {
    const text = `Run ${run} has stopped, and nothing is lost. To go on: ${commandLine(`resume ${run}`)}`;
    return { json: { run, state: 'stopped' }, text, exitCode: EXIT.interrupted };
  }
  if (state !== 'completed') return { ...(await runStatus(run, {})), exitCode: EXIT.failure };

  const summary = new Summary();
  const files = await writeExports(record, out, (day) => summary.add(day));
  const json = { run, state, out, files, ...summary.result(), warnings: manifest.warnings };
  return { json, text: summaryText(manifest, summary.result(), out) };
}

async function serve(record: RunRecord, signal: AbortSignal): Promise<void> {
  const { findCluster } = await import('../../infra/temporal/cluster.js');
  // The SDK loads while the server starts.
  const [cluster, { serveRun }] = await Promise.all([findCluster(note), import('../../infra/runs/serve.js')]);
  try {
    note(`Temporal: ${cluster.description}`);
    if (cluster.uiUrl) note(`Its web UI, while this command runs: ${cluster.uiUrl}`);
    const progress = await showProgress(record);
    await serveRun(cluster, record, signal).finally(progress.stop);
  } finally {
    await cluster.release();
  }
}

/** The first Ctrl-C asks the work to stop. A second leaves at once, which loses nothing either. */
async function untilStopped(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
  const stop = new AbortController();
  let askedAtMs: number | undefined;
  const onSignal = (): void => {
    askedAtMs ??= Date.now();
    if (Date.now() - askedAtMs > ECHO_MS) process.exit(EXIT.interrupted);
    stop.abort();
  };
  for (const name of STOP_SIGNALS) process.on(name, onSignal);
  try {
    await work(stop.signal);
  } finally {
    for (const name of STOP_SIGNALS) process.off(name, onSignal);
  }
}
