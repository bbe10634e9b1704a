import type { StoreOptions } from '../runs/find.js';
import { defineCommand, type Outcome, type Register, report } from './command.js';
import { withStoreOption } from './options.js';

export const registerCompare: Register = (program) => {
  const description = 'show what changed in prices, schedules and bills from one run to another';
  withStoreOption(defineCommand(program, 'compare', description, 'lbmp compare july-2013 july-2018'))
    .argument('<runA>', 'the run to compare from')
    .argument('<runB>', 'the run to compare with it')
    .action(async (runA, runB, options) => report(await compare(runA, runB, options), options));
};

async function compare(runA: string, runB: string, options: StoreOptions): Promise<Outcome> {
  const { findRun } = await import('../runs/find.js');
  const { compareSettled } = await import('../runs/compare.js');
  const { comparisonText } = await import('./text/comparison.js');
  const comparison = await compareSettled(await findRun(runA, options), await findRun(runB, options));
  return { json: comparison, text: comparisonText(comparison) };
}
