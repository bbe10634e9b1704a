import { setMaxListeners } from 'node:events';
import { availableParallelism } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { isGrpcServiceError, TerminatedFailure, WorkflowFailedError, type WorkflowHandle } from '@temporalio/client';
import { connect, type Session } from '../infra/temporal/client.js';
import type { Cluster } from '../infra/temporal/cluster.js';
import { installRuntime, startWorkers } from '../infra/temporal/workers.js';
import { SolverThreads } from '../infra/threads/pool.js';
import { amend } from '../record/changes/amend.js';
import { completeBranch } from '../record/changes/branch.js';
import { positionOf, resumption } from '../record/resumption.js';
import type { RunRecord } from '../record/run-record.js';
import type { Ref } from '../record/store.js';
import { repairRun } from '../workflows/messages.js';
import { withRefusalClass } from './deliver-change.js';
import { openWorkflow, poolOf, startWorkflow } from './workflow.js';

const POLL_MS = 500;
/** gRPC's CANCELLED, DEADLINE_EXCEEDED, RESOURCE_EXHAUSTED, INTERNAL and UNAVAILABLE. */
const SERVER_AWAY = [1, 4, 8, 13, 14];

export interface Serving {
  signal: AbortSignal;
  /** A `change` artifact that corrects the run. */
  correction?: Ref;
  /** Leaves the run to its queue's workers as soon as it is going. */
  detach?: boolean;
}

/** Starts or joins a run's workflow, whether the run is new, was interrupted, waits for repair or has lost its workflow. */
async function startOrJoin(session: Session, record: RunRecord, correction?: Ref): Promise<WorkflowHandle> {
  await completeBranch(record);
  const handle = await openWorkflow(session, record);
  if (!handle) {
    if (correction) await amend(record, correction, positionOf(await resumption(record)));
    return startWorkflow(session, record);
  }
  if ((await record.state()).state === 'waiting') {
    await withRefusalClass(handle.executeUpdate(repairRun, { args: [correction] }));
  }
  return handle;
}

/**
 * Works on runs of one pool until each ends or waits for repair, or `signal` fires. How each stands is then in its
 * record. Unless they belong to a queue, their workers are in this process.
 */
export async function serveRuns(cluster: Cluster, records: RunRecord[], serving: Serving): Promise<void> {
  const manifest = await records[0].manifest();
  const threads = new SolverThreads(availableParallelism());
  const over = new AbortController();
  const signal = AbortSignal.any([serving.signal, over.signal]);
  // The client adds a listener for each call that it makes.
  setMaxListeners(0, signal);
  const cleanUps = [() => threads.close()];
  try {
    if (!manifest.queue) threads.warmUp();
    const session = await connect(cluster);
    cleanUps.push(session.close);
    const follow = async (record: RunRecord): Promise<void> => {
      const handle = await startOrJoin(session, record, serving.correction);
      if (!serving.detach) await Promise.race([awaitEnd(handle, record, signal), awaitTrouble(record, signal)]);
    };
    const followAll = (): Promise<unknown> =>
      session.client.withAbortSignal(signal, () => Promise.all(records.map(follow)));
    if (manifest.queue) return void (await followAll());

    installRuntime();
    const roles = [manifest.batch ? 'batch' : 'orchestration', 'solver'] as const;
    const workers = await startWorkers(cluster, poolOf(manifest), roles, threads);
    cleanUps.push(workers.stop);
    await Promise.race([followAll(), workers.stopped]);
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    over.abort();
    for (const cleanUp of cleanUps.reverse()) await cleanUp();
  }
}

async function awaitTrouble(record: RunRecord, signal: AbortSignal): Promise<void> {
  // A store that is away is left to the workers, which retry.
  while ((await record.state().catch(() => undefined))?.state !== 'waiting')
    await sleep(POLL_MS, undefined, { signal });
}

async function awaitEnd(handle: WorkflowHandle, record: RunRecord, signal: AbortSignal): Promise<void> {
  for (;;) {
    try {
      return await handle.result();
    } catch (error) {
      if (error instanceof WorkflowFailedError) return recordFailure(error, record);
      const { cause } = error as Error;
      if (!isGrpcServiceError(cause) || !SERVER_AWAY.includes(cause.code)) throw error;
      await sleep(POLL_MS, undefined, { signal });
    }
  }
}

/** A workflow enters its own ending, unless it was terminated or could not reach the store. */
async function recordFailure({ cause, message }: WorkflowFailedError, record: RunRecord): Promise<void> {
  if (cause instanceof TerminatedFailure) await record.setState({ state: 'cancelled' });
  else if ((await record.state()).state === 'running') {
    await record.setState({ state: 'failed', trouble: { type: 'WorkflowFailed', message: cause?.message ?? message } });
  }
}
