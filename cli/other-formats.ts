import { randomUUID } from 'node:crypto';
import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Catalog } from '../console/views/catalog.js';
import { reportOf } from '../console/report.js';
import { writeParquet } from '../formats/exports/parquet.js';
import type { RunRecord } from '../record/run-record.js';

export interface OtherFormats {
  parquet?: boolean;
  html?: boolean;
}

/** A file takes its name only when it is whole. */
async function writeWhole(folder: string, name: string, write: (path: string) => Promise<void>): Promise<string> {
  const partial = join(folder, `.${name}.${randomUUID()}`);
  try {
    await write(partial);
    renameSync(partial, join(folder, name));
  } finally {
    rmSync(partial, { force: true });
  }
  return name;
}

/** Beside the exported files, each table as Parquet and the run as one HTML report. Gives their names. */
export async function writeOtherFormats(
  record: RunRecord,
  folder: string,
  exported: string[],
  { parquet, html }: OtherFormats,
): Promise<string[]> {
  const files: string[] = [];
  for (const csv of exported.filter((name) => parquet && name.endsWith('.csv'))) {
    files.push(
      await writeWhole(folder, csv.replace(/csv$/, 'parquet'), (path) => writeParquet(join(folder, csv), path)),
    );
  }
  if (!html) return files;
  const report = await reportOf(new Catalog({ store: record.blobs.location }), record.id);
  return [...files, await writeWhole(folder, 'report.html', async (path) => writeFileSync(path, report))];
}
