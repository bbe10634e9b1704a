import type { RunRecord } from '../run-record.js';
import { latestVersionNumber, readVersion } from '../settlement/versions.js';
import { type AuditReport, auditDays, type DayRefs } from './days.js';
import type { Settlements } from './versions.js';

async function* daysOf(record: RunRecord, completed: boolean): AsyncGenerator<DayRefs> {
  for (const { date } of (await record.manifest()).days) {
    const { dayAhead, rtd, settlement } = await record.day(date);
    yield {
      date,
      inputs: settlement?.inputs ?? (await record.plan(date)).inputs,
      dayAhead: dayAhead?.posted && {
        ...dayAhead,
        result: dayAhead.posted.ref,
        passes: Object.values(dayAhead.passes),
      },
      intervals: rtd.flatMap((entry) =>
        entry.posted ? [{ ...entry, result: entry.posted.interval, passes: Object.values(entry.passes) }] : [],
      ),
      settlement: settlement?.posted?.ref,
      finished: completed || !!settlement?.posted,
    };
  }
}

async function settlementsOf(record: RunRecord): Promise<Settlements> {
  const settlements: Settlements = { versions: [], inputs: new Map() };
  for (let number = 1, latest = await latestVersionNumber(record); number <= latest; number++)
    settlements.versions.push(await readVersion(record, number));
  for (const { date } of settlements.versions[0].days) settlements.inputs.set(date, (await record.plan(date)).inputs);
  return settlements;
}

/** Audits all that a run has stored. It needs no Temporal server. */
export async function auditRun(record: RunRecord): Promise<AuditReport> {
  const completed = (await record.state()).state === 'completed';
  return auditDays(record.artifacts, daysOf(record, completed), completed ? await settlementsOf(record) : undefined);
}
