import { defineCommand, type Register, report } from './command.js';
import { withStoreOption } from './options.js';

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
    .option('--out <dir>', 'where to write the new version (default: .lbmp/results/RUN/settlement-N)')
    .action(async (run, options) => {
      const { rebillRun } = await import('../runs/billing/rebill.js');
      report(await rebillRun(run, options), options);
    });
};
