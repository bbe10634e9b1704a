import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Option } from 'commander';
import { defineCommand, note, type Outcome, type Register, report } from './command.js';
import { type StoreOptions, withStoreOption } from './options.js';
import type { OtherFormats } from './other-formats.js';
import { dateRange, paragraphs, shortPath } from './text/format.js';

export const registerExport: Register = (program) => {
  const description = "write a run's prices, schedules and ledger as CSV, and if asked as Parquet or an HTML report";
  withStoreOption(defineCommand(program, 'export', description, 'lbmp export july --out results --parquet --html'))
    .argument('<run>', "the run's id")
    .option('--out <dir>', 'where to write them (default: .lbmp/results/RUN)')
    .option('--parquet', 'also write each table as Parquet')
    .option('--html', 'also write report.html, one file with charts and explanations to send to a colleague')
    .addOption(new Option('--format <name>', "also write each day's prices as NYISO posts them").choices(['nyiso']))
    .action(async (run, options) => report(await exportRun(run, options), options));
};

async function exportRun(
  run: string,
  options: StoreOptions & { out?: string; format?: string } & OtherFormats,
): Promise<Outcome> {
  const { findRun, makeOutFolder } = await import('../runs/find.js');
  const { defaultOut } = await import('../runs/registry.js');
  const { writeExports } = await import('../runs/export.js');
  const record = await findRun(run, options);
  const dates = await record.closedDates();
  const planned = (await record.manifest()).days.length;
  if (dates.length === 0) throw new Error(`Run ${run} has not settled a day yet, so there is nothing to export.`);
  if (dates.length < planned) note(`Warning: the run has settled only ${dates.length} of its ${planned} days.`);

  const out = makeOutFolder(options.out ?? defaultOut(run));
  const { nyisoPriceFiles } = await import('../formats/nyiso/write-prices.js');
  const postings: string[] = [];
  const files = await writeExports(record, out, ({ system, dayAhead, intervals }) => {
    if (options.format !== 'nyiso') return;
    for (const [name, text] of nyisoPriceFiles(system, dayAhead.hours, intervals)) {
      writeFileSync(join(out, name), text);
      postings.push(name);
    }
  });
  if (options.parquet || options.html) {
    const { writeOtherFormats } = await import('./other-formats.js');
    files.push(...(await writeOtherFormats(record, out, files, options)));
  }
  files.push(...postings);
  const text = `Wrote ${dateRange(dates)} to ${shortPath(out)}:\n${files.map((file) => `  ${file}`).join('\n')}`;
  const more = !options.parquet && !options.html && 'Add --parquet for Parquet files, or --html for a report to send.';
  return { json: { run, out, dates, files }, text: paragraphs(text, more) };
}
