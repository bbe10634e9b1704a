import type { RunRecord } from '../record/run-record.js';
import { latestVersionNumber } from '../record/settlement/versions.js';
import { UsageError } from './errors.js';

/** The number of a version that the run has. */
export async function versionNumber(
  record: RunRecord,
  wanted: number | 'latest',
): Promise<{ number: number; latest: number }> {
  const latest = await latestVersionNumber(record);
  const number = wanted === 'latest' ? latest : wanted;
  if (!(Number.isInteger(number) && number >= 1 && number <= latest))
    throw new UsageError(`Run ${record.id} has no settlement version ${wanted}. Its latest is ${latest}.`);
  return { number, latest };
}
