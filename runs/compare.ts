import { type Comparison, compareRuns } from '../record/results/compare.js';
import type { RunRecord } from '../record/run-record.js';
import { UsageError } from './errors.js';
import { dateRange } from './words.js';

/** What changed from run A to run B, over the days that both have settled. */
export async function compareSettled(a: RunRecord, b: RunRecord): Promise<Comparison> {
  const comparison = await compareRuns(a, b);
  if (comparison.dates.length === 0) {
    const settled = [comparison.a, comparison.b].map(
      ({ run, datesLeftOut }) => `${run} has settled ${datesLeftOut.length > 0 ? dateRange(datesLeftOut) : 'none'}`,
    );
    throw new UsageError(`The runs have no settled day in common: ${settled.join(', and ')}.`);
  }
  return comparison;
}
