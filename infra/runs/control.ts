import { type WorkflowHandle, WorkflowNotFoundError } from '@temporalio/client';
import type { RunRecord } from '../../activities/record/run-record.js';
import { SEARCH_ATTRIBUTES, taskQueues } from '../../temporal.config.js';
import type { Run, RunInput } from '../../workflows/contract.js';
import type { marketRun } from '../../workflows/index.js';
import type { Session } from '../temporal/client.js';

/** Where the first day that is not closed begins. Undefined when every day is closed. */
async function startingPoint(record: RunRecord): Promise<Omit<RunInput, 'run'> | undefined> {
  const dates = (await record.manifest()).days.map(({ date }) => date);
  const closed = await record.closedDates();
  const first = dates.findIndex((date) => !closed.includes(date));
  if (first < 0) return undefined;
  const span = { date: dates[first], lastDate: dates[dates.length - 1] };
  if (first === 0) return span;

  const before = await record.day(dates[first - 1]);
  const state = before.rtd.at(-1)?.posted?.state;
  const { rtc, mitigation } = before.rtc.at(-1) ?? {};
  if (!state || !rtc) throw new Error(`The index of ${before.date} in run ${record.id} is incomplete`);
  return {
    ...span,
    previousDayAhead: before.dayAhead?.posted?.ref,
    realTime: { state, commitment: { rtc, mitigation } },
  };
}

/** The memo ties a workflow to one manifest, since users of a cluster may choose the same id. */
async function isOurs(handle: WorkflowHandle, record: RunRecord): Promise<boolean> {
  return (await handle.describe()).memo?.createdAt === (await record.manifest()).createdAt;
}

/** Joins the run's workflow if it is going, and else starts one for the days that remain, if any do. */
export async function startOrJoin(
  { client, searchable }: Session,
  record: RunRecord,
  pool: string,
): Promise<WorkflowHandle | undefined> {
  const { batch, caseName, createdAt, days } = await record.manifest();
  const start = await startingPoint(record);
  if (!start) return undefined;
  const run: Run = { id: record.id, store: record.blobs.location, pool, batch, searchable };
  const handle = await client.workflow.start<typeof marketRun>('marketRun', {
    workflowId: run.id,
    workflowIdConflictPolicy: 'USE_EXISTING',
    taskQueue: taskQueues(pool)[batch ? 'batch' : 'orchestration'],
    args: [{ run, ...start }],
    memo: { createdAt },
    staticSummary: `${days.length}-day run from ${days[0].date}`,
    staticDetails: `Case: ${caseName.slice(0, 200)}`,
    typedSearchAttributes: searchable ? [{ key: SEARCH_ATTRIBUTES.run, value: run.id }] : [],
  });
  if (await isOurs(handle, record)) return handle;
  throw new Error(`Another run called ${run.id} is going on in this Temporal namespace. Choose a different --id.`);
}

/** Termination, unlike cancellation, needs no worker. Every write is atomic, so there is nothing to undo. */
export async function cancelRun({ client }: Session, record: RunRecord): Promise<void> {
  const handle = client.workflow.getHandle(record.id);
  try {
    if (await isOurs(handle, record)) await handle.terminate('lbmp cancel');
  } catch (error) {
    if (!(error instanceof WorkflowNotFoundError)) throw error;
  }
  await record.setState({ state: 'cancelled' });
}
