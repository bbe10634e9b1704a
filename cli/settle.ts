import { InvalidArgumentError } from 'commander';
import { UsageError } from '../runs/errors.js';
import { collect, defineCommand, EXIT, type Register, report, warn } from './command.js';
import { paragraphs, wroteText } from './text/format.js';

function tolerance(text: string): number {
  if (/^\d+(\.\d{1,2})?$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give dollars and cents, such as 0.05.');
}

export const registerSettle: Register = (program) => {
  const description = "work out one participant's bill from NYISO's posted prices, and check the ISO's amounts";
  defineCommand(program, 'settle', description, 'lbmp settle examples/shadow-settlement --out bill')
    .argument('<folder>', "the participant's positions, schedules and meter readings")
    .option(
      '--prices <path>',
      "one of NYISO's price files, or a zip or folder of them; may be repeated (default: FOLDER/prices)",
      collect,
    )
    .option('--customer <name>', "the name on the invoice (default: the folder's)")
    .option('--tolerance <usd>', "the most by which a line may differ from the ISO's and still agree", tolerance, 0)
    .option('--fail-on-difference', "exit with 1 if a line differs from the ISO's")
    .option('--out <dir>', 'write the ledger, the invoices and the check there')
    .action(async (folder, options) => {
      (await import('../infra/threads/v8-flags.js')).tuneV8();
      const { settleParticipant } = await import('../runs/billing/shadow.js');
      const { invoiceText } = await import('./text/invoices.js');
      const { checkText } = await import('./text/bill-check.js');
      const bill = await settleParticipant(folder, options, warn);
      if (options.failOnDifference && !bill.check)
        throw new UsageError(`--fail-on-difference needs the ISO's amounts. Add billed.csv to ${folder}.`);
      const exitCode = options.failOnDifference && bill.check?.differing.length ? EXIT.failure : 0;
      const text = paragraphs(...bill.invoices.map(invoiceText), bill.check && checkText(bill.check), wroteText(bill));
      report({ json: bill, text: text || 'These positions give no charge and no payment.', exitCode }, options);
    });
};
