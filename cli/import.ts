import { fileURLToPath } from 'node:url';
import type { ImportSources } from '../formats/matpower/import.js';
import type { Case } from '../market/case/case.js';
import { UsageError } from '../runs/errors.js';
import { count, dateRange, shortPath } from '../runs/words.js';
import { defineCommand, type Outcome, type Register, report } from './command.js';
import { commandLine, paragraphs, printable } from './text/format.js';

interface ImportOptions extends ImportSources {
  case?: string;
  out?: string;
}

interface Imported {
  kase: Case;
  out: string;
  assumptions: string[];
}

const NEW_YORK = fileURLToPath(new URL('../../examples/new-york', import.meta.url));

export const registerImport: Register = (program) => {
  const examples = [
    'lbmp import case_ACTIVSg2000.m --load area-load.csv --contingencies contab_ACTIVSg2000.m --out texas',
    'lbmp import 20171101pal_csv.zip 20171101isolf_csv.zip 20171101ExternalLimitsFlows_csv.zip --out november',
  ];
  const description = "make a case folder from a MATPOWER case or NYISO's postings, and say what was assumed";
  defineCommand(program, 'import', description, ...examples)
    .argument('<files...>', "a MATPOWER .m file; or NYISO's load, forecast and limit files, or zips or folders of them")
    .option(
      '--load <file>',
      "for MATPOWER: a CSV of times, then MW for each area or for the whole system (default: the file's load, for a day)",
    )
    .option('--contingencies <file>', 'for MATPOWER: a change table')
    .option('--case <dir>', "for NYISO's files: the case that gives all else (default: the New York example)")
    .option('--out <dir>', "a new or empty folder for the case (default: the .m file's name, or nyiso-case)")
    .action(async (paths: string[], options) => {
      const from = paths.some((path) => /\.m(?:at)?$/i.test(path)) ? fromMatpower : fromPostings;
      report(await describe(await from(paths, options)), options);
    });
};

async function fromMatpower(paths: string[], options: ImportOptions): Promise<Imported> {
  if (paths.length > 1 || options.case !== undefined) {
    throw new UsageError(
      "Import one MATPOWER file alone, with --load and --contingencies for what goes with it. NYISO's files can then be put on that case with --case.",
    );
  }
  const { importMatpower } = await import('../formats/matpower/import.js');
  const { writeCase } = await import('../formats/case-folder/write.js');
  const kase = await importMatpower(paths[0], options);
  const out = options.out ?? kase.name;
  await writeCase(kase, out);
  return { kase, out, assumptions: kase.warnings };
}

async function fromPostings(paths: string[], options: ImportOptions): Promise<Imported> {
  if (options.load !== undefined || options.contingencies !== undefined) {
    throw new UsageError(
      "--load and --contingencies go with a MATPOWER .m file. List NYISO's files one after another.",
    );
  }
  const { importPostings } = await import('../formats/nyiso/import.js');
  const { readCase } = await import('../formats/case-folder/read-case.js');
  const out = options.out ?? 'nyiso-case';
  const notes = await importPostings(paths, options.case ?? NEW_YORK, out);
  if (options.case === undefined)
    notes.unshift("The network, units and bids are the New York example's, which are made up. --case names your own.");
  const kase = await readCase(out);
  return { kase, out, assumptions: [...notes, ...kase.warnings] };
}

async function describe({ kase, out, assumptions }: Imported): Promise<Outcome> {
  const { coveredDates } = await import('../market/case/coverage.js');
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
    json: { out, ...Object.fromEntries(counts), dates, assumptions },
    text: paragraphs(
      `Wrote ${shortPath(out)}: ${sizes.join(', ')}. ${days}`,
      printable(['Assumed, or left out:', ...assumptions.map((line) => `  - ${line}`)].join('\n')),
      `Edit its tables as you wish, then: ${commandLine(`check ${shortPath(out)}`)}`,
    ),
  };
}
