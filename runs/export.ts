import { randomUUID } from 'node:crypto';
import { appendFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BUS_CORRECTION_HEADER, busCorrectionLines } from '../formats/exports/bus-corrections.js';
import { CORRECTION_HEADER, correctionLines } from '../formats/exports/corrections.js';
import { EXPORT_FILES } from '../formats/exports/files.js';
import { withArtifactRebuild } from '../infra/threads/artifact-rebuild.js';
import type { DispatchDate } from '../market/calendar/time.js';
import type { System } from '../market/case/system.js';
import type { IntervalResult } from '../market/results/real-time.js';
import type { LatePosting } from '../record/live-log.js';
import { type DayResults, readDayResults } from '../record/results/day-results.js';
import type { RunRecord } from '../record/run-record.js';
import { writeSettlementFiles } from '../record/settlement/files.js';
import { readVersion } from '../record/settlement/versions.js';

type LateLines = (system: System, interval: IntervalResult, posted: LatePosting['advisory']) => string;

function forLateIntervals(lines: LateLines): (day: DayResults) => string[] {
  return ({ index, system, intervals }) =>
    index.rtd.flatMap(({ late }, k) => (late ? lines(system, intervals[k], late.advisory) : []));
}

/** Only a live run has these, and they alone depend on the wall clock. */
const CORRECTIONS = [
  {
    name: 'price-corrections.csv',
    header: CORRECTION_HEADER,
    lines: forLateIntervals((system, interval, posted) => correctionLines(system, interval, posted?.zoneLbmps)),
  },
  { name: 'bus-price-corrections.csv', header: BUS_CORRECTION_HEADER, lines: forLateIntervals(busCorrectionLines) },
];

/** A day's results, with any that are damaged rebuilt from their inputs. */
export function readMending(record: RunRecord, date: DispatchDate): Promise<DayResults> {
  return withArtifactRebuild(record, () => readDayResults(record, date));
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
  const files = [...EXPORT_FILES, ...((await record.manifest()).live ? CORRECTIONS : [])].map((file) => ({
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
  const bills = await withArtifactRebuild(record, async () =>
    writeSettlementFiles(record, await readVersion(record, 1), folder),
  );
  return [...files.map(({ name }) => name), ...bills];
}
