import { setTimeout as sleep } from 'node:timers/promises';
import { ApplicationFailure, WorkflowNotFoundError, WorkflowUpdateFailedError } from '@temporalio/client';
import { operation } from '../formats/wording.js';
import type { Session } from '../infra/temporal/client.js';
import { amend } from '../record/changes/amend.js';
import { RefusedChangeError } from '../record/changes/change.js';
import { DamagedRecordError } from '../record/documents.js';
import type { Amendment } from '../record/manifest.js';
import { positionOf, resumption } from '../record/resumption.js';
import type { RunRecord } from '../record/run-record.js';
import type { Ref } from '../record/store.js';
import { workflowIds } from '../workflows/ids.js';
import { amendRun } from '../workflows/messages.js';
import { currentState } from './registry.js';
import { endWorkflow } from './workflow.js';

const POLL_MS = 100;
/** How long one call waits for a worker to take the update, before the run's state is looked at again. */
const UPDATE_WAIT_MS = 5000;

export interface Waiting {
  /** Called each time that the run has not taken the change yet. */
  onWait?(): void;
  /** Ends the wait by throwing. The run may still take a change that it was offered. */
  signal?: AbortSignal;
}

/** Gives a workflow's refusal of an update the class that it had in the worker. */
export function withRefusalClass<T>(update: Promise<T>): Promise<T> {
  return update.catch((error) => {
    let cause = error;
    while (cause && !(cause instanceof ApplicationFailure)) cause = cause.cause;
    if (cause?.type === 'DamagedRecordError') throw new DamagedRecordError(cause.message);
    throw cause?.type === 'RefusedChangeError' ? new RefusedChangeError(cause.message) : error;
  });
}

/** No dispatch day may take it: none is open, or no worker answers. It is safe to offer again. */
async function offer({ client }: Session, record: RunRecord, change: Ref): Promise<void> {
  const closed = await record.closedDates();
  const day = (await record.manifest()).days.find(({ date }) => !closed.includes(date));
  if (!day) return;
  const handle = client.workflow.getHandle(workflowIds.dispatchDay(record.id, day.date));
  const deadline = Date.now() + UPDATE_WAIT_MS;
  try {
    await withRefusalClass(
      client.withDeadline(deadline, () => handle.executeUpdate(amendRun, { args: [change], updateId: change })),
    );
  } catch (error) {
    const dayEnded = error instanceof WorkflowNotFoundError || error instanceof WorkflowUpdateFailedError;
    if (dayEnded || (Date.now() >= deadline && !(error instanceof RefusedChangeError))) return;
    throw error;
  }
}

/**
 * Puts a change in force. A day that is being dispatched takes it as an update, between two
 * intervals. A run that is at rest takes it in its record, and goes on from there.
 */
export async function deliverChange(
  session: Session,
  record: RunRecord,
  change: Ref,
  { onWait, signal }: Waiting,
): Promise<Amendment> {
  for (; ; await sleep(POLL_MS)) {
    signal?.throwIfAborted();
    const { state } = await currentState(record);
    if (state === 'completed')
      throw new RefusedChangeError(`Run ${record.id} has completed. Use ${operation('rerun')}.`);
    // The workflow of a stopped run holds the old plan.
    if (state === 'stopped') await endWorkflow(session, record, 'lbmp send');
    if (state !== 'running') return amend(record, change, positionOf(await resumption(record)));
    await offer(session, record, change);
    const taken = (await record.amendments()).find((amendment) => amendment.change === change);
    if (taken) return taken;
    onWait?.();
  }
}
