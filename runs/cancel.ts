import type { RunRecord } from '../record/run-record.js';
import { UsageError } from './errors.js';
import { type OnServerNote, withSession } from './session.js';
import { endWorkflow } from './workflow.js';

/** Ends a run. What it has solved is kept, and it can be resumed. */
export async function cancelRun(record: RunRecord, onServerNote: OnServerNote): Promise<void> {
  if ((await record.state()).state === 'completed') throw new UsageError(`Run ${record.id} has already completed.`);
  await withSession(onServerNote, (session) => endWorkflow(session, record, 'lbmp cancel'));
  await record.setState({ state: 'cancelled' });
}
