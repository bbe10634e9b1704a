import { availableParallelism } from 'node:os';
import { TerminatedFailure, WorkflowFailedError, type WorkflowHandle } from '@temporalio/client';
import type { RunRecord } from '../../activities/record/run-record.js';
import { connect } from '../temporal/client.js';
import type { Cluster } from '../temporal/cluster.js';
import { installRuntime, startWorkers } from '../temporal/workers.js';
import { SolverThreads } from '../threads/pool.js';
import { startOrJoin } from './control.js';

/**
 * Works on a run in this process until it ends or `signal` fires. How it ended is then in its record.
 * The run has task queues of its own, so commands that share a server never take each other's work.
 */
export async function serveRun(cluster: Cluster, record: RunRecord, signal: AbortSignal): Promise<void> {
  const { batch } = await record.manifest();
  const pool = `lbmp/run/${record.id}`;
  const threads = new SolverThreads(availableParallelism());
  const cleanUps = [() => threads.close()];
  try {
    threads.warmUp();
    installRuntime();
    const session = await connect(cluster);
    cleanUps.push(session.close);
    await record.setState({ state: 'running' });
    const handle = await startOrJoin(session, record, pool);
    if (!handle) return await record.setState({ state: 'completed' });

    const workers = await startWorkers(cluster, pool, [batch ? 'batch' : 'orchestration', 'solver'], threads);
    cleanUps.push(workers.stop);
    const ended = session.client.withAbortSignal(signal, () => awaitEnd(handle, record));
    await Promise.race([ended, workers.stopped]);
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    for (const cleanUp of cleanUps.reverse()) await cleanUp();
  }
}

async function awaitEnd(handle: WorkflowHandle, record: RunRecord): Promise<void> {
  try {
    await handle.result();
  } catch (error) {
    if (!(error instanceof WorkflowFailedError)) throw error;
    // A workflow enters its own ending, unless it was terminated or could not reach the store.
    if (error.cause instanceof TerminatedFailure) await record.setState({ state: 'cancelled' });
    else if ((await record.state()).state === 'running') {
      await record.setState({ state: 'failed', error: error.cause?.message ?? error.message });
    }
  }
}
