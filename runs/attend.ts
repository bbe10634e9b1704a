import { option } from '../formats/wording.js';
import type { Cluster } from '../infra/temporal/cluster.js';
import type { RunRecord } from '../record/run-record.js';
import { UsageError } from './errors.js';
import { takeUp } from './registry.js';
import type { Serving } from './serve.js';
import type { OnServerNote } from './session.js';
import { type Watcher, watchRuns } from './watch.js';

export interface Attending extends Partial<Serving>, Watcher {
  onServerNote: OnServerNote;
  onConnected?(cluster: Pick<Cluster, 'description' | 'uiUrl'>): void;
}

async function serveOnCluster(records: RunRecord[], attending: Attending & Serving): Promise<void> {
  const { findCluster } = await import('../infra/temporal/cluster.js');
  // The SDK loads while the server starts.
  const [cluster, { serveRuns }] = await Promise.all([findCluster(attending.onServerNote), import('./serve.js')]);
  try {
    attending.onConnected?.(cluster);
    await serveRuns(cluster, records, attending);
  } finally {
    await cluster.release();
  }
}

/** When either the serving or the watching ends, so does the other. */
async function serveAndWatch(records: RunRecord[], attending: Attending): Promise<void> {
  const over = new AbortController();
  const signal = AbortSignal.any([over.signal, ...(attending.signal ? [attending.signal] : [])]);
  const tasks = [serveOnCluster(records, { ...attending, signal })];
  if (attending.onProgress && !attending.detach) tasks.push(watchRuns(records, attending, over.signal));
  await Promise.allSettled(tasks.map((task) => task.finally(() => over.abort())));
  await Promise.all(tasks);
}

/**
 * Starts or resumes runs of one pool, and stays until each has ended or waits for repair, or `signal` fires.
 * `currentState` then says how each stands. A run's `out` is remembered as the folder for its files.
 */
export async function attendRuns(runs: { record: RunRecord; out?: string }[], attending: Attending): Promise<void> {
  const [{ record: first }] = runs;
  if (attending.detach && (await first.manifest()).queue === undefined) {
    throw new UsageError(
      `Run ${first.id} was started with no ${option('queue')}, so no worker serves it. Leave out ${option('detach')}.`,
    );
  }
  const releases: (() => Promise<void>)[] = [];
  try {
    const unfinished: RunRecord[] = [];
    for (const { record, out } of runs) {
      releases.push(await takeUp(record, out));
      if ((await record.state()).state !== 'completed') unfinished.push(record);
    }
    if (unfinished.length > 0) await serveAndWatch(unfinished, attending);
  } finally {
    for (const release of releases) await release();
  }
}
