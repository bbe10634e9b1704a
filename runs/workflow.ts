import { type WorkflowHandle, WorkflowNotFoundError } from '@temporalio/client';
import { option } from '../formats/wording.js';
import type { Session } from '../infra/temporal/client.js';
import type { Manifest } from '../record/manifest.js';
import { restartingPoint } from '../record/resumption.js';
import type { RunRecord } from '../record/run-record.js';
import { SEARCH_ATTRIBUTES, taskQueues } from '../temporal.config.js';
import type { marketRun } from '../workflows/index.js';
import type { Run } from '../workflows/run.js';

/** A run that no queue serves has task queues of its own, so commands that share a server never take each other's work. */
export function poolOf({ run, queue, study }: Manifest): string {
  return queue ?? `lbmp/run/${study ?? run}`;
}

/** The memo ties a workflow to one manifest, since users of a cluster may choose the same id. */
async function isOurs(memo: Record<string, unknown> | undefined, record: RunRecord): Promise<boolean> {
  return memo?.createdAt === (await record.manifest()).createdAt;
}

/** The run's workflow, if it is going. */
export async function openWorkflow({ client }: Session, record: RunRecord): Promise<WorkflowHandle | undefined> {
  const handle = client.workflow.getHandle(record.id);
  try {
    const { status, memo } = await handle.describe();
    return status.name === 'RUNNING' && (await isOurs(memo, record)) ? handle : undefined;
  } catch (error) {
    if (error instanceof WorkflowNotFoundError) return undefined;
    throw error;
  }
}

/** Starts a workflow from where the run's record ends. If another command has just done so, that one is joined. */
export async function startWorkflow({ client, searchable }: Session, record: RunRecord): Promise<WorkflowHandle> {
  const manifest = await record.manifest();
  const { batch, live, caseName, createdAt, days } = manifest;
  const pool = poolOf(manifest);
  const run: Run = { id: record.id, store: record.blobs.location, pool, batch, live: live !== undefined, searchable };
  const point = await restartingPoint(record);
  await record.setState({ state: 'running' });
  const handle = await client.workflow.start<typeof marketRun>('marketRun', {
    workflowId: run.id,
    workflowIdConflictPolicy: 'USE_EXISTING',
    taskQueue: taskQueues(pool)[batch ? 'batch' : 'orchestration'],
    args: [{ run, ...point }],
    memo: { createdAt },
    staticSummary: `${days.length}-day run from ${days[0].date}`,
    staticDetails: `Case: ${caseName.slice(0, 200)}`,
    typedSearchAttributes: searchable ? [{ key: SEARCH_ATTRIBUTES.run, value: run.id }] : [],
  });
  if (await isOurs((await handle.describe()).memo, record)) return client.workflow.getHandle(run.id);
  throw new Error(
    `Another run called ${run.id} is going on in this Temporal namespace. Choose a different ${option('id')}.`,
  );
}

/** Termination, unlike cancellation, needs no worker. Every write is atomic, so there is nothing to undo. */
export async function endWorkflow(session: Session, record: RunRecord, reason: string): Promise<void> {
  await (await openWorkflow(session, record))?.terminate(reason).catch((error) => {
    if (!(error instanceof WorkflowNotFoundError)) throw error;
  });
}
