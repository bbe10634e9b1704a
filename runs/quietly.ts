import { note } from '../cli/command.js';
import type { RunOptions } from '../cli/options.js';
import { findCluster } from '../infra/temporal/cluster.js';
import type { RunRecord } from '../record/run-record.js';
import type { LoadedCase } from './load-case.js';
import { defaultOut, register } from './registry.js';
import { serveRuns } from './serve.js';
import { createRun, newRunId } from './start.js';

/** A run for another program: with no progress shown, no signals taken and no files written. */
export async function runQuietly(
  loaded: LoadedCase,
  options: RunOptions & { signal?: AbortSignal },
): Promise<RunRecord> {
  const record = await createRun(options.id ?? newRunId(loaded.kase.name), loaded, options);
  await register(record.id, { store: record.blobs.location, out: defaultOut(record.id) }, options.queue === undefined);
  if ((await record.state()).state === 'completed') return record;
  const cluster = await findCluster(note);
  await serveRuns(cluster, [record], { signal: options.signal ?? new AbortController().signal }).finally(
    cluster.release,
  );
  return record;
}
