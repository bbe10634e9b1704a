import type { RunRecord } from '../run-record.js';
import { latestVersionNumber, readVersion } from '../settlement/versions.js';
import { type AuditReport, auditDays, type DayRefs, type OtherLedger } from './days.js';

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

/** Every version's monthly bills, and the days that a rebilling settled again. */
async function otherLedgersOf(record: RunRecord): Promise<OtherLedger[]> {
  const ledgers: OtherLedger[] = [];
  const seen = new Set<string>();
  for (let number = 1, latest = await latestVersionNumber(record); number <= latest; number++) {
    const { days, months } = await readVersion(record, number);
    for (const { date, settlement: ref } of days) {
      if (number > 1 && !seen.has(ref))
        ledgers.push({ stage: `ledger, version ${number}`, date, kind: 'settlement', ref });
      seen.add(ref);
    }
    for (const { month, bill: ref } of months)
      ledgers.push({ stage: `monthly bill, version ${number}`, date: `${month}-01`, kind: 'month-bill', ref });
  }
  return ledgers;
}

/** Audits all that a run has stored. It needs no Temporal server. */
export async function auditRun(record: RunRecord): Promise<AuditReport> {
  const completed = (await record.state()).state === 'completed';
  return auditDays(record.artifacts, daysOf(record, completed), completed ? await otherLedgersOf(record) : []);
}
