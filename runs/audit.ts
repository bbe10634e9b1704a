import { operation } from '../formats/wording.js';
import type { AuditReport } from '../record/audit/days.js';
import { auditRun } from '../record/audit/run.js';
import type { RunRecord } from '../record/run-record.js';
import { UsageError } from './errors.js';

/** Recomputes all that a run has posted. A run with nothing posted is refused, so that it cannot seem to pass. */
export async function auditPosted(record: RunRecord): Promise<AuditReport> {
  const audit = await auditRun(record);
  if (!audit.passed || audit.days.some(({ dayAhead }) => dayAhead)) return audit;
  throw new UsageError(
    `Run ${record.id} has posted nothing to audit. ${operation('status', record.id)} says where it stands.`,
  );
}
