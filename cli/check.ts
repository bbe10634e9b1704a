import type { CaseOptions } from '../runs/load-case.js';
import { count, dateRange } from '../runs/words.js';
import { defineCommand, type Outcome, type Register, report } from './command.js';
import { withCaseOptions } from './options.js';
import { paragraphs } from './text/format.js';

export const registerCheck: Register = (program) => {
  const description = 'list every error in a case, and check that its data covers the days to be run';
  withCaseOptions(defineCommand(program, 'check', description, 'lbmp check my-case --from 2020-07-10 --days 7')).action(
    async (path, options) => report(await check(path, options), options),
  );
};

async function check(path: string | undefined, options: CaseOptions): Promise<Outcome> {
  const { loadCase } = await import('../runs/load-case.js');
  const { kase, covered, warnings } = await loadCase(path, options);
  const { zones, buses, branches, generators, loads } = kase.system;
  const sizes = [
    count(zones.length, 'zone'),
    count(buses.length, 'bus', 'buses'),
    count(branches.length, 'branch', 'branches'),
    count(generators.length, 'generator'),
    count(loads.length, 'load'),
  ];
  const lines = [
    `${kase.name} is valid under the ${kase.settings.tariff} tariff.`,
    `It has ${sizes.join(', ')}.`,
    `Its data covers ${count(covered.length, 'day')}${covered.length > 0 ? `: ${dateRange(covered)}` : ''}.`,
  ];
  const json = {
    case: kase.name,
    tariff: kase.settings.tariff,
    ...Object.fromEntries(Object.entries({ zones, buses, branches, generators, loads }).map(([k, v]) => [k, v.length])),
    dates: covered,
    warnings,
  };
  return { json, text: paragraphs(lines.join('\n'), warnings.map((warning) => `Warning: ${warning}`).join('\n')) };
}
