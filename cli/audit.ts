import { amount } from '../market/words.js';
import type { AuditReport } from '../record/audit/days.js';
import { count, dateRange } from '../runs/words.js';
import { defineCommand, EXIT, type Register, report } from './command.js';
import { withStoreOption } from './options.js';
import { paragraphs, table } from './text/format.js';

const FAILURES_SHOWN = 10;

function size(value: number, unit: string): string {
  const digits = value >= 100 ? amount(value) : value.toLocaleString('en-US', { maximumSignificantDigits: 2 });
  return `${value > 0 && value < 1e-6 ? '<0.000001' : digits} ${unit}`.trimEnd();
}

function checksTable({ checks }: AuditReport): string {
  const rows = checks.map(({ title, unit, checked, failed, worstError, tolerance }) => {
    const verdict = failed > 0 ? 'FAILED' : checked > 0 ? 'ok' : 'none';
    const sizes = worstError > 0 ? [size(worstError, unit), size(tolerance, unit)] : [];
    return [title, verdict, amount(checked), amount(failed), ...sizes];
  });
  return table('llrrrr', [['Check', 'Result', 'Compared', 'Failed', 'Worst error', 'Allowed'], ...rows]);
}

function failureLists({ checks, failures }: AuditReport): string[] {
  return checks
    .filter(({ failed }) => failed > 0)
    .map(({ id, title, unit, failed }) => {
      const shown = failures.filter(({ check }) => check === id).slice(0, FAILURES_SHOWN);
      const rows = shown.map(({ time, stage, subject, message }) => [time, stage, `${subject}: ${message}`]);
      const more = failed > shown.length ? `\n  and ${amount(failed - shown.length)} more: --json lists them` : '';
      return `${title}${unit && ` (${unit})`}\n${table('lll', rows)}${more}`;
    });
}

function describe(run: string, audit: AuditReport): string {
  const { days, checks, reportedSlacks, passed } = audit;
  const intervals = days.reduce((sum, day) => sum + day.intervals, 0);
  const failed = checks.filter((check) => check.failed > 0).length;
  const open = days.filter(({ settled }) => !settled).map(({ date }) => date);
  const slacks = reportedSlacks.map(({ kind, periods }) => `${kind} in ${count(periods, 'period')}`);
  return paragraphs(
    `Audit of ${run}: ${dateRange(days.map(({ date }) => date))}, ${count(intervals, 'interval')}`,
    checksTable(audit),
    ...failureLists(audit),
    slacks.length > 0 && `Slacks that the run reported, which are not failures: ${slacks.join(', ')}.`,
    open.length > 0 && `Not finished, and audited only as far as stored: ${dateRange(open)}.`,
    passed ? 'The audit passed.' : `The audit FAILED ${count(failed, 'check')}.`,
  );
}

export const registerAudit: Register = (program) => {
  const description = "recompute a run's flows, limits, prices and ledger with a checker of its own";
  withStoreOption(defineCommand(program, 'audit', description, 'lbmp audit july', 'lbmp audit july --json'))
    .argument('<run>', "the run's id")
    .action(async (run, options) => {
      const { findRun } = await import('../runs/find.js');
      const { auditPosted } = await import('../runs/audit.js');
      const audit = await auditPosted(await findRun(run, options));
      report(
        { json: { run, ...audit }, text: describe(run, audit), exitCode: audit.passed ? 0 : EXIT.failure },
        options,
      );
    });
};
