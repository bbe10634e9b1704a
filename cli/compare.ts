import { defineCommand, type Outcome, type Register, report, UsageError } from './command.js';
import { type StoreOptions, withStoreOption } from './options.js';
import { dateRange } from './text/format.js';

export const registerCompare: Register = (program) => {
  const description = 'show what changed in prices, schedules and bills from one run to another';
  withStoreOption(defineCommand(program, 'compare', description, 'lbmp compare july-2013 july-2018'))
    .argument('<runA>', 'the run to compare from')
    .argument('<runB>', 'the run to compare with it')
    .action(async (runA, runB, options) => report(await compare(runA, runB, options), options));
};

async function compare(runA: string, runB: string, options: StoreOptions): Promise<Outcome> {
  const { findRun } = await import('../runs/find.js');
  const { compareRuns } = await import('../record/results/compare.js');
  const { comparisonText } = await import('./text/comparison.js');
  const comparison = await compareRuns(await findRun(runA, options), await findRun(runB, options));
  if (comparison.dates.length === 0) {
    const settled = [comparison.a, comparison.b].map(
      ({ run, datesLeftOut }) => `${run} has settled ${datesLeftOut.length > 0 ? dateRange(datesLeftOut) : 'none'}`,
    );
    throw new UsageError(`The runs have no settled day in common: ${settled.join(', and ')}.`);
  }
  return { json: comparison, text: comparisonText(comparison) };
}
