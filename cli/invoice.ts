import { InvalidArgumentError } from 'commander';
import { defineCommand, type Register, report } from './command.js';
import { withStoreOption } from './options.js';

function versionNumber(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number from 1.');
}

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
    .option('--settlement <version>', 'the settlement version (default: the latest)', versionNumber)
    .option('--out <dir>', "also write the files: the customer's invoices, or else all that the version has")
    .action(async (run, customer, options) => {
      const { showInvoices } = await import('../runs/billing/invoices.js');
      report(await showInvoices(run, customer, options), options);
    });
};
