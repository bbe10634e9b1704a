import { fileURLToPath } from 'node:url';
import {
  DefaultLogger,
  IllegalStateError,
  NativeConnection,
  Runtime,
  Worker,
  type WorkerOptions,
} from '@temporalio/worker';
import { type TaskQueues, taskQueues } from '../../temporal.config.js';
import type { SolverThreads } from '../threads/pool.js';
import { recordActivities, stepActivities } from './activities.js';
import type { Cluster } from './cluster.js';

export const WORKFLOW_BUNDLE = fileURLToPath(new URL('../../workflows/bundle.js', import.meta.url));

export type Role = keyof TaskQueues;

export interface Workers {
  /** Settles once they have all stopped, and rejects if one breaks down. */
  stopped: Promise<void>;
  /** After the grace time, ends the steps under way, which Temporal then offers again. */
  stop(): Promise<void>;
}

/** Failed attempts are in the journal, so the SDK speaks only of its own errors. The command handles signals. */
export function installRuntime(): void {
  try {
    Runtime.install({
      logger: new DefaultLogger('ERROR'),
      telemetryOptions: { logging: { filter: { core: 'ERROR', other: 'ERROR' }, forward: {} } },
      shutdownSignals: [],
    });
  } catch (error) {
    // A program that makes several runs, or has workers of its own, has one already.
    if (!(error instanceof IllegalStateError)) throw error;
  }
}

function roleOptions(role: Role, threads: SolverThreads): Partial<WorkerOptions> {
  if (role === 'solver')
    return { activities: stepActivities(threads), maxConcurrentActivityTaskExecutions: threads.size };
  return {
    workflowBundle: { codePath: WORKFLOW_BUNDLE },
    activities: role === 'batch' ? { ...recordActivities, ...stepActivities(threads) } : recordActivities,
    enableNonLocalActivities: false,
    maxCachedWorkflows: 64,
    maxConcurrentWorkflowTaskExecutions: 16,
    // How long a resumed run waits on the worker that it had before.
    stickyQueueScheduleToStartTimeout: '2s',
  };
}

export async function startWorkers(
  cluster: Cluster,
  pool: string,
  roles: readonly Role[],
  threads: SolverThreads,
  graceSeconds = 0,
): Promise<Workers> {
  const connection = await NativeConnection.connect(cluster.connectionOptions);
  const shared = { connection, namespace: cluster.namespace, shutdownGraceTime: graceSeconds * 1000 };
  const workers = await Promise.all(
    roles.map((role) => Worker.create({ ...shared, taskQueue: taskQueues(pool)[role], ...roleOptions(role, threads) })),
  );
  const running = workers.map((worker) => worker.run());
  return {
    stopped: Promise.all(running).then(() => undefined),
    async stop(): Promise<void> {
      for (const worker of workers) if (worker.getState() === 'RUNNING') worker.shutdown();
      await Promise.allSettled(running);
      await connection.close();
    },
  };
}
