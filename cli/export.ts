import { writeFileSync } from 'node:fs';
import { Option } from 'commander';
import { NotReadyError } from '../runs/errors.js';
import type { Exporting } from '../runs/export.js';
import type { StoreOptions } from '../runs/find.js';
import { dateRange, shortPath } from '../runs/words.js';
import { defineCommand, note, type Outcome, type Register, report } from './command.js';
import { settlementVersion, withStoreOption } from './options.js';
import { paragraphs } from './text/format.js';

export const registerExport: Register = (program) => {
  const description = "write a run's prices, schedules and ledger as CSV, and if asked as Parquet or an HTML report";
  withStoreOption(defineCommand(program, 'export', description, 'lbmp export july --out results --parquet --html'))
    .argument('<run>', "the run's id")
    .option('--out <dir>', 'where to write them (default: .lbmp/results/RUN)')
    .option('--advisory', "also write commitments, pass 4, RTC, RTD's later points and the unscheduled flows used")
    .option(
      '--settlement <version>',
      'the settlement version to put at the top: a number, or latest (default: 1)',
      settlementVersion,
    )
    .option('--parquet', 'also write each table as Parquet')
    .option('--html', 'also write report.html, one file with charts and explanations to send to a colleague')
    .addOption(new Option('--format <name>', "also write each day's prices as NYISO posts them").choices(['nyiso']))
    .action(async (run, options) => report(await exportFiles(run, options), options));
};

async function exportFiles(
  run: string,
  options: StoreOptions & Exporting & { out?: string; html?: boolean },
): Promise<Outcome> {
  const { findRun, makeOutFolder } = await import('../runs/find.js');
  const { defaultOut } = await import('../runs/registry.js');
  const { exportRun, writeWhole } = await import('../runs/export.js');
  const record = await findRun(run, options);
  const dates = await record.closedDates();
  const planned = (await record.manifest()).days.length;
  if (dates.length === 0)
    throw new NotReadyError(`Run ${run} has not settled a day yet, so there is nothing to export.`);
  if (dates.length < planned) note(`Warning: the run has settled only ${dates.length} of its ${planned} days.`);

  const out = makeOutFolder(options.out ?? defaultOut(run));
  const { files, postings, version, latest } = await exportRun(record, out, options);
  if (options.html) {
    const page = await (await import('../console/report.js')).reportOf(record.blobs.location, run, version);
    files.push(await writeWhole(out, 'report.html', async (path) => writeFileSync(path, page)));
  }
  files.push(...postings);
  const text = `Wrote ${dateRange(dates)} to ${shortPath(out)}:\n${files.map((file) => `  ${file}`).join('\n')}`;
  const more = !options.parquet && !options.html && 'Add --parquet for Parquet files, or --html for a report to send.';
  const top = `The ledger${options.html ? ', invoices and report' : ' and invoices'} are settlement version ${version} of ${latest}.`;
  const later = ` The latest is in settlement-${latest}/, and --settlement latest puts it at the top.`;
  const versions = latest > 1 && (version < latest ? top + later : top);
  return { json: { run, out, dates, files, version, latest }, text: paragraphs(text, versions, more) };
}
