import { randomUUID } from 'node:crypto';
import { appendFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ADVISORY_FILES, type AdvisoryDay } from '../formats/exports/advisory.js';
import { BUS_CORRECTION_HEADER, busCorrectionLines } from '../formats/exports/bus-corrections.js';
import { CORRECTION_HEADER, correctionLines } from '../formats/exports/corrections.js';
import { EXPORT_FILES } from '../formats/exports/files.js';
import { withArtifactRebuild } from '../infra/threads/artifact-rebuild.js';
import type { System } from '../market/case/system.js';
import type { IntervalResult } from '../market/results/real-time.js';
import type { LatePosting } from '../record/live-log.js';
import { readAdvisoryDay } from '../record/results/advisory-day.js';
import type { DayResults } from '../record/results/day-results.js';
import type { RunRecord } from '../record/run-record.js';
import { inVersion, writeSettlementFiles, writeVersion } from '../record/settlement/files.js';
import { readVersion } from '../record/settlement/versions.js';
import { readSettledDay } from './results.js';
import { versionNumber } from './settlement-version.js';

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

/**
 * Writes the run's settled days as CSV files, a day in memory at a time, and returns their names. A file takes its
 * name only when it is whole. `visit` sees each day on the way.
 */
async function writeTables(
  record: RunRecord,
  folder: string,
  number: number,
  advisory: boolean,
  visit: (day: DayResults) => void,
): Promise<string[]> {
  const rebilled = number > 1 && (await readVersion(record, number));
  const { live } = await record.manifest();
  const files = [...EXPORT_FILES, ...(live ? CORRECTIONS : []), ...(advisory ? ADVISORY_FILES : [])].map((file) => ({
    ...file,
    partial: join(folder, `.${file.name}.${randomUUID()}`),
  }));
  try {
    for (const { partial, header } of files) writeFileSync(partial, header);
    for (const date of await record.closedDates()) {
      const first = await readSettledDay(record, date);
      const day = rebilled ? await inVersion(record, rebilled, first) : first;
      const whole = advisory ? await withArtifactRebuild(record, () => readAdvisoryDay(record, day)) : day;
      for (const { partial, lines } of files)
        appendFileSync(partial, lines(whole as AdvisoryDay & DayResults).join(''));
      visit(day);
    }
    for (const { partial, name } of files) renameSync(partial, join(folder, name));
  } finally {
    for (const { partial } of files) rmSync(partial, { force: true });
  }
  const bills = await withArtifactRebuild(record, async () =>
    writeSettlementFiles(record, await readVersion(record, number), folder),
  );
  return [...files.map(({ name }) => name), ...bills];
}

/** A file takes its name only when it is whole. */
export async function writeWhole(
  folder: string,
  name: string,
  write: (path: string) => Promise<void>,
): Promise<string> {
  const partial = join(folder, `.${name}.${randomUUID()}`);
  try {
    await write(partial);
    renameSync(partial, join(folder, name));
  } finally {
    rmSync(partial, { force: true });
  }
  return name;
}

export interface Exporting {
  /** Also writes commitments, pass 4, RTC, RTD's later points and the unscheduled flows used. */
  advisory?: boolean;
  /** Also writes each table as Parquet. */
  parquet?: boolean;
  /** Also writes each day's prices as NYISO posts them. */
  format?: 'nyiso';
  /** The settlement version whose ledger and invoices go at the top of the folder. By default, 1. */
  settlement?: number | 'latest';
  signal?: AbortSignal;
  onDay?(day: DayResults): void;
}

export interface Exported {
  files: string[];
  /** The files in NYISO's format. */
  postings: string[];
  /** The settlement version at the top of the folder. */
  version: number;
  latest: number;
}

/** Each rebilling has a folder of its own. So has version 1, when another takes its place at the top. */
async function writeOtherVersions(record: RunRecord, folder: string, top: number, latest: number): Promise<string[]> {
  const folders: string[] = [];
  for (let number = top === 1 ? 2 : 1; number <= latest; number++) {
    const name = `settlement-${number}/`;
    await withArtifactRebuild(record, async () =>
      writeVersion(record, await readVersion(record, number), join(folder, name)),
    );
    folders.push(name);
  }
  return folders;
}

/** Writes the settled days to a folder that exists. */
export async function exportRun(record: RunRecord, folder: string, options: Exporting): Promise<Exported> {
  const { number, latest } = await versionNumber(record, options.settlement ?? 1);
  const nyiso = options.format === 'nyiso' ? await import('../formats/nyiso/write-prices.js') : undefined;
  const postings: string[] = [];
  const files = await writeTables(record, folder, number, options.advisory ?? false, (day) => {
    options.signal?.throwIfAborted();
    for (const [name, text] of nyiso?.nyisoPriceFiles(day.system, day.dayAhead.hours, day.intervals) ?? []) {
      writeFileSync(join(folder, name), text);
      postings.push(name);
    }
    options.onDay?.(day);
  });
  for (const csv of files.filter((name) => options.parquet && name.endsWith('.csv'))) {
    options.signal?.throwIfAborted();
    const { writeParquet } = await import('../formats/exports/parquet.js');
    files.push(
      await writeWhole(folder, csv.replace(/csv$/, 'parquet'), (path) => writeParquet(join(folder, csv), path)),
    );
  }
  files.push(...(await writeOtherVersions(record, folder, number, latest)));
  return { files, postings, version: number, latest };
}
