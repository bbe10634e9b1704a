import { dollars } from '../market/words.js';
import type { Rebilling } from '../runs/billing/rebill.js';
import { defineCommand, type Register, report } from './command.js';
import { withStoreOption } from './options.js';
import { paragraphs, table, wroteText } from './text/format.js';

export const registerRebill: Register = (program) => {
  const command = defineCommand(
    program,
    'rebill',
    'settle a run again with corrections, as a new version, without solving it again',
    'lbmp rebill july --meters meters.csv --reason "Billing meters for 18 July"',
  );
  withStoreOption(command)
    .argument('<run>', "the run's id")
    .option('--meters <file>', 'corrected readings: meter, start, end, and mw or mwh')
    .option('--prices <file>', 'corrected prices: location, market, start, end, price')
    .option('--faults <file>', 'changed findings: transaction, start, end, within_customer_control')
    .option('--reason <text>', 'what the invoices say of the change (default: the kinds of correction)')
    .option('--unscreened', 'take readings and prices that look too large to be true')
    .option('--out <dir>', 'where to write the new version (default: .lbmp/results/RUN/settlement-N)')
    .action(async (run, options) => {
      const { findRun } = await import('../runs/find.js');
      const { rebillRun } = await import('../runs/billing/rebill.js');
      const rebilling = await rebillRun(await findRun(run, options), options);
      report({ json: { run, ...rebilling }, text: describe(run, rebilling) }, options);
    });
};

function describe(run: string, rebilling: Rebilling): string {
  const { version, reason, accounts } = rebilling;
  if (rebilling.out === undefined)
    return `These corrections change no amount, so version ${version} of run ${run} stands. They are kept, and count in any later version.`;
  const rows = accounts.map(({ account, lines, differenceCents }) => [
    account,
    String(lines),
    dollars(differenceCents / 100, 2),
  ]);
  return paragraphs(
    `Settlement version ${version} of run ${run}: ${reason}`,
    `Differences from version ${version - 1}, which stays\n${table('lrr', [['Account', 'Lines', 'Paid to it'], ...rows])}`,
    wroteText(rebilling),
  );
}
