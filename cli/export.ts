import { defineCommand, note, type Outcome, type Register, report } from './command.js';
import { type StoreOptions, withStoreOption } from './options.js';
import { dateRange, shortPath } from './text/format.js';

export const registerExport: Register = (program) => {
  const description = "write a run's prices, schedules and ledger as CSV files";
  withStoreOption(defineCommand(program, 'export', description, 'lbmp export july --out results'))
    .argument('<run>', "the run's id")
    .option('--out <dir>', 'where to write them (default: .lbmp/results/RUN)')
    .action(async (run, options) => report(await exportRun(run, options), options));
};

async function exportRun(run: string, options: StoreOptions & { out?: string }): Promise<Outcome> {
  const { findRun, makeOutFolder } = await import('./runs/find.js');
  const { defaultOut } = await import('../infra/runs/registry.js');
  const { writeExports } = await import('../infra/runs/export.js');
  const record = await findRun(run, options);
  const dates = await record.closedDates();
  const planned = (await record.manifest()).days.length;
  if (dates.length === 0) throw new Error(`Run ${run} has not settled a day yet, so there is nothing to export.`);
  if (dates.length < planned) note(`Warning: the run has settled only ${dates.length} of its ${planned} days.`);

  const out = makeOutFolder(options.out ?? defaultOut(run));
  const files = await writeExports(record, out);
  const text = `Wrote ${dateRange(dates)} to ${shortPath(out)}:\n${files.map((file) => `  ${file}`).join('\n')}`;
  return { json: { run, out, dates, files }, text };
}
