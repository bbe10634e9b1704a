import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { UsageError } from '../cli/command.js';
import type { CaseOptions } from '../cli/options.js';
import { dateRange } from '../cli/text/format.js';
import { readCase } from '../formats/case-folder/read-case.js';
import { type DispatchDate, isDispatchDate } from '../market/calendar/time.js';
import type { Case } from '../market/case/case.js';
import { checkCoverage, coveredDates } from '../market/case/coverage.js';
import { EDITION_NAMES } from '../market/editions.js';
import type { Manifest } from '../record/manifest.js';

const NEW_YORK = fileURLToPath(new URL('../../examples/new-york', import.meta.url));

export interface LoadedCase {
  kase: Case;
  source: Manifest['source'];
  from: DispatchDate;
  days: number;
  covered: DispatchDate[];
  warnings: string[];
}

export function overridesOf({ set = [], tariff }: CaseOptions): string[] {
  if (tariff === undefined) return set;
  if (EDITION_NAMES.some((name) => name === tariff)) return [...set, `tariff=${tariff}`];
  throw new UsageError(`--tariff ${tariff} is not an edition. Choose from ${EDITION_NAMES.join(', ')}.`);
}

/** A valid case whose data covers the days asked for. */
export async function loadCase(path: string | undefined, options: CaseOptions): Promise<LoadedCase> {
  if (options.from !== undefined && !isDispatchDate(options.from)) {
    throw new UsageError(`--from ${options.from} is not a date. Write it as YYYY-MM-DD, such as 2020-07-10.`);
  }
  const source = { path: resolve(path ?? NEW_YORK), overrides: overridesOf(options) };
  const kase = await readCase(path ?? NEW_YORK, source.overrides);
  const covered = coveredDates(kase);
  const { from = covered[0], days = 1 } = options;
  if (from === undefined) {
    throw new UsageError(`The data of ${kase.name} covers no whole day. Give --from DATE to see what that day lacks.`);
  }
  const { gaps, warnings } = checkCoverage(kase, from, days);
  if (gaps.length > 0) {
    const remedy = covered.length > 0 ? `, or choose --from and --days within ${dateRange(covered)}` : '';
    const lines = [`The data of ${kase.name} does not cover the run:`, ...gaps.map((gap) => `  ${gap}`)];
    throw new UsageError(`${lines.join('\n')}\nAdd the missing data${remedy}.`);
  }
  return { kase, source, from, days, covered, warnings: [...kase.warnings, ...warnings] };
}
