import { randomUUID } from 'node:crypto';
import { appendFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type DayResults, readDayResults } from '../../activities/record/day-results.js';
import type { RunRecord } from '../../activities/record/run-record.js';
import { writeSettlementFiles } from '../../activities/settlement-files.js';
import { readVersion } from '../../activities/settlement-versions.js';
import { EXPORT_FILES } from '../../formats/exports/files.js';

/**
 * Writes the run's settled days as CSV files, a day in memory at a time, and returns their names. A file takes its
 * name only when it is whole. `visit` sees each day on the way.
 */
export async function writeExports(
  record: RunRecord,
  folder: string,
  visit?: (day: DayResults) => void,
): Promise<string[]> {
  const files = EXPORT_FILES.map((file) => ({ ...file, partial: join(folder, `.${file.name}.${randomUUID()}`) }));
  try {
    for (const { partial, header } of files) writeFileSync(partial, header);
    for (const date of await record.closedDates()) {
      const day = await readDayResults(record, date);
      for (const { partial, lines } of files) appendFileSync(partial, lines(day).join(''));
      visit?.(day);
    }
    for (const { partial, name } of files) renameSync(partial, join(folder, name));
  } finally {
    for (const { partial } of files) rmSync(partial, { force: true });
  }
  return [
    ...files.map(({ name }) => name),
    ...(await writeSettlementFiles(record, await readVersion(record, 1), folder)),
  ];
}
