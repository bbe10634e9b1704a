import { Findings } from '../../../market/audit/findings.js';
import { Layout } from '../../../market/audit/layout.js';
import { BilledDay } from '../../../market/audit/ledger/day.js';
import { checkDayLedger } from '../../../market/audit/ledger/ledger.js';
import { MonthAudit } from '../../../market/audit/ledger/month.js';
import { settingsSchema } from '../../../market/case/settings.js';

const sentences = ({ failures }) => failures.map(({ check, subject, message }) => `${check}, ${subject}: ${message}`);

/** Audits the lines of a day whose results were written by hand. */
export function auditPostedDay({ system, tariff, mitigation, billing, dayAhead, intervals }, lines) {
  const findings = new Findings();
  const opening = dayAhead.opening ?? system.generators.map(() => ({ on: false }));
  const settings = settingsSchema.parse({ tariff, mitigation });
  const day = new BilledDay(new Layout(system), settings, billing, { ...dayAhead, opening }, intervals);
  const tally = checkDayLedger(findings, 'ledger', day, lines);
  return { tally, failures: sentences(findings) };
}

/** Audits consecutive months, each as [bill, tables, its days' tallies]. */
export function auditMonths(months) {
  const [findings, audit] = [new Findings(), new MonthAudit()];
  for (const month of months) audit.check(findings.at('monthly bill', 0), ...month);
  return sentences(findings);
}
