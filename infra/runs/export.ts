import { randomUUID } from 'node:crypto';
import { appendFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type DayResults, readDayResults } from '../../activities/record/day-results.js';
import type { RunRecord } from '../../activities/record/run-record.js';
import { writeSettlementFiles } from '../../activities/settlement-files.js';
import { readVersion } from '../../activities/settlement-versions.js';
import { CORRECTION_HEADER, correctionLines } from '../../formats/exports/corrections.js';
import { EXPORT_FILES } from '../../formats/exports/files.js';
import type { DispatchDate } from '../../market/calendar/time.js';
import { SolverThreads } from '../threads/pool.js';
import { damagedRef, rebuild } from '../threads/rebuild.js';

/** Only a live run has it, and it alone depends on the wall clock. */
const CORRECTIONS = {
  name: 'price-corrections.csv',
  header: CORRECTION_HEADER,
  lines: ({ index, system, intervals }: DayResults): string[] =>
    index.rtd.flatMap(({ late }, k) => (late ? correctionLines(system, intervals[k], late.advisory?.zoneLbmps) : [])),
};

/** A day's results, with any that are damaged rebuilt from their inputs. */
export async function readMending(record: RunRecord, date: DispatchDate): Promise<DayResults> {
  const tools = { record, threads: new SolverThreads(1), signal: new AbortController().signal };
  try {
    for (;;) {
      try {
        return await readDayResults(record, date);
      } catch (error) {
        const ref = damagedRef(error);
        if (ref === undefined) throw error;
        if (await rebuild(tools, ref, date)) continue;
        const remedy = 'It cannot be rebuilt from the store. Run the same case with this store, which writes it again.';
        throw new Error(`${(error as Error).message}. ${remedy}`, { cause: error });
      }
    }
  } finally {
    await tools.threads.close();
  }
}

/**
 * Writes the run's settled days as CSV files, a day in memory at a time, and returns their names. A file takes its
 * name only when it is whole. `visit` sees each day on the way.
 */
export async function writeExports(
  record: RunRecord,
  folder: string,
  visit?: (day: DayResults) => void,
): Promise<string[]> {
  const files = [...EXPORT_FILES, ...((await record.manifest()).live ? [CORRECTIONS] : [])].map((file) => ({
    ...file,
    partial: join(folder, `.${file.name}.${randomUUID()}`),
  }));
  try {
    for (const { partial, header } of files) writeFileSync(partial, header);
    for (const date of await record.closedDates()) {
      const day = await readMending(record, date);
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
