import { Option } from 'commander';
import { defineCommand, type Register, report } from './command.js';
import { withStoreOption } from './options.js';

export const registerExplain: Register = (program) => {
  const command = defineCommand(
    program,
    'explain',
    'say why a price, a base point, a transaction or a bill line came out as it did',
    'lbmp explain july 17:35 N.Y.C.',
    'lbmp explain july 17:00 N.Y.C. --day-ahead',
    'lbmp explain july 17:35 --unit 101_CT_1',
    'lbmp explain july 17:35 --account "Metro Electric" --charge withdrawal-above-schedule',
  );
  const subject = (flags: string, description: string, ...others: string[]): Option =>
    new Option(flags, description).conflicts(others);
  withStoreOption(command)
    .argument('<run>', "the run's id")
    .argument(
      '<time>',
      'any moment in the interval, as 17:35 or 2020-07-10T17:35-04:00; for a bill, also a day or a month',
    )
    .argument(
      '[location]',
      "a zone, proxy bus, bus or generator's bus, by name or PTID (default: the highest-priced zone)",
    )
    .option('--day-ahead', 'the day-ahead hour, not the real-time interval')
    .addOption(
      subject('--kind <kind>', 'which is meant, where locations share a name', 'unit', 'transaction').choices([
        'zone',
        'proxy',
        'bus',
      ]),
    )
    .addOption(subject('--unit <id>', "explain this generator's base point", 'transaction'))
    .addOption(subject('--transaction <id>', "explain this transaction's schedule and any cut"))
    .addOption(subject('--account <name>', "explain this account's bill", 'unit', 'transaction', 'kind', 'dayAhead'))
    .option('--charge <charge>', 'with --account, only this charge, opened to its days, hours or intervals')
    .option('--item <id>', 'with --charge, only the line of this generator, load, bid or transaction')
    .action(async (run, time, location, options) => {
      const { findRun } = await import('../runs/find.js');
      const { explain } = await import('../runs/explain.js');
      const { explanationText } = await import('./text/explanation.js');
      const explanation = await explain(await findRun(run, options), time, { ...options, location });
      report({ json: { run, ...explanation }, text: explanationText(explanation) }, options);
    });
};
