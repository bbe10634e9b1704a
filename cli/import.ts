import type { ImportSources } from '../formats/matpower/import.js';
import { defineCommand, type Outcome, type Register, report } from './command.js';
import { commandLine, count, dateRange, paragraphs, printable, shortPath } from './text/format.js';

export const registerImport: Register = (program) => {
  const example =
    'lbmp import case_ACTIVSg2000.m --load area-load.csv --contingencies contab_ACTIVSg2000.m --out texas';
  defineCommand(program, 'import', 'turn a MATPOWER case into a case folder, and say what was assumed', example)
    .argument('<file>', 'a MATPOWER .m file')
    .option(
      '--load <file>',
      "a CSV of times, then MW for each area or for the whole system (default: the file's load, for a day)",
    )
    .option('--contingencies <file>', 'a MATPOWER change table')
    .option('--out <dir>', "a new or empty folder for the case (default: the file's name)")
    .action(async (path, options) => report(await importCase(path, options), options));
};

async function importCase(path: string, options: ImportSources & { out?: string }): Promise<Outcome> {
  const [{ importMatpower }, { writeCase }, { coveredDates }] = await Promise.all([
    import('../formats/matpower/import.js'),
    import('../formats/case-folder/write.js'),
    import('../market/case/coverage.js'),
  ]);
  const kase = await importMatpower(path, options);
  const out = options.out ?? kase.name;
  await writeCase(kase, out);
  const { buses, branches, generators, contingencies } = kase.system;
  const dates = coveredDates(kase);
  const sizes = [
    count(buses.length, 'bus', 'buses'),
    count(branches.length, 'branch', 'branches'),
    count(generators.length, 'generator'),
    count(contingencies.length, 'contingency', 'contingencies'),
  ];
  const days =
    dates.length > 0
      ? `Its load covers ${dateRange(dates)}.`
      : 'Its load covers no whole day, so it cannot be run yet.';
  const counts = Object.entries({ buses, branches, generators, contingencies }).map(([name, list]) => [
    name,
    list.length,
  ]);
  return {
    json: { out, ...Object.fromEntries(counts), dates, assumptions: kase.warnings },
    text: paragraphs(
      `Wrote ${shortPath(out)}: ${sizes.join(', ')}. ${days}`,
      printable(['Assumed, or left out:', ...kase.warnings.map((line) => `  - ${line}`)].join('\n')),
      `Edit its tables as you wish, then: ${commandLine(`check ${shortPath(out)}`)}`,
    ),
  };
}
