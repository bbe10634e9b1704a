import type { InvoiceQuery } from '../runs/billing/invoices.js';
import { UsageError } from '../runs/errors.js';
import type { StoreOptions } from '../runs/find.js';
import { defineCommand, type Outcome, type Register, report } from './command.js';
import { settlementVersion, withStoreOption } from './options.js';
import { paragraphs, wroteText } from './text/format.js';

export const registerInvoice: Register = (program) => {
  const command = defineCommand(
    program,
    'invoice',
    "show a run's invoices, or open a line to its hours and intervals",
    'lbmp invoice july',
    'lbmp invoice july "Metro Electric"',
    'lbmp invoice july "Metro Electric" --charge withdrawal-above-schedule --date 2019-07-18',
  );
  withStoreOption(command)
    .argument('<run>', "the run's id")
    .argument('[customer]', 'whose invoice (default: list every total)')
    .option('--charge <charge>', "open this charge of the customer's to its hours and intervals")
    .option('--date <date>', 'with --charge, only this day')
    .option('--settlement <version>', 'the settlement version (default: the latest)', settlementVersion)
    .option('--out <dir>', "also write the files: the customer's invoices, or else all that the version has")
    .action(async (run, customer, options) => report(await showInvoices(run, { ...options, customer }), options));
};

async function showInvoices(run: string, query: InvoiceQuery & StoreOptions): Promise<Outcome> {
  const { customer, charge, date } = query;
  if (charge !== undefined && customer === undefined)
    throw new UsageError("--charge opens a line of one invoice. Name the customer after the run's id.");
  const { findRun } = await import('../runs/find.js');
  const { findInvoices } = await import('../runs/billing/invoices.js');
  const { invoiceText, openedText, totalsText } = await import('./text/invoices.js');
  const { version, latest, reason, invoices, lines, opened, out, files } = await findInvoices(
    await findRun(run, query),
    query,
  );
  const outcome = (shown: object, text: string): Outcome => ({
    json: { run, version, latest, reason, ...shown, out, files },
    text: paragraphs(
      `Run ${run}, settlement version ${version} of ${latest}${reason ? `: ${reason}` : ''}`,
      text,
      wroteText({ out, files }),
    ),
  });
  if (opened)
    return outcome({ lines }, paragraphs(...opened.map(openedText)) || `${customer} has no ${charge} on ${date}.`);
  if (customer !== undefined) return outcome({ invoices }, paragraphs(...invoices.map(invoiceText)));
  const totals = invoices.map(({ account, month, partMonth, cents }) => ({ account, month, partMonth, cents }));
  return outcome({ invoices: totals }, totalsText(invoices));
}
