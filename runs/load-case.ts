import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readCase } from '../formats/case-folder/read-case.js';
import { option } from '../formats/wording.js';
import { type DispatchDate, isDispatchDate } from '../market/calendar/time.js';
import type { Case } from '../market/case/case.js';
import { checkCoverage, coveredDates } from '../market/case/coverage.js';
import { EDITION_NAMES } from '../market/editions.js';
import type { Manifest } from '../record/manifest.js';
import { UsageError } from './errors.js';
import { dateRange } from './words.js';

const NEW_YORK = fileURLToPath(new URL('../../examples/new-york', import.meta.url));

export interface SettingOptions {
  tariff?: string;
  /** Each as KEY=VALUE. */
  set?: string[];
}

export interface CaseOptions extends SettingOptions {
  from?: string;
  days?: number;
}

export interface LoadedCase {
  kase: Case;
  source: Manifest['source'];
  from: DispatchDate;
  days: number;
  covered: DispatchDate[];
  warnings: string[];
}

export function overridesOf({ set = [], tariff }: SettingOptions): string[] {
  if (tariff === undefined) return set;
  if (EDITION_NAMES.some((name) => name === tariff)) return [...set, `tariff=${tariff}`];
  throw new UsageError(`${option('tariff')} ${tariff} is not an edition. Choose from ${EDITION_NAMES.join(', ')}.`);
}

/** A valid case whose data covers the days asked for. */
export async function loadCase(path: string | undefined, options: CaseOptions): Promise<LoadedCase> {
  if (options.from !== undefined && !isDispatchDate(options.from)) {
    throw new UsageError(
      `${option('from')} ${options.from} is not a date. Write it as YYYY-MM-DD, such as 2020-07-10.`,
    );
  }
  const source = { path: resolve(path ?? NEW_YORK), overrides: overridesOf(options) };
  const kase = await readCase(path ?? NEW_YORK, source.overrides);
  const covered = coveredDates(kase);
  const { from = covered[0], days = 1 } = options;
  if (from === undefined) {
    throw new UsageError(
      `The data of ${kase.name} covers no whole day. Give ${option('from')} DATE to see what that day lacks.`,
    );
  }
  const { gaps, warnings } = checkCoverage(kase, from, days);
  if (gaps.length > 0) {
    const remedy =
      covered.length > 0 ? `, or choose ${option('from')} and ${option('days')} within ${dateRange(covered)}` : '';
    const lines = [`The data of ${kase.name} does not cover the run:`, ...gaps.map((gap) => `  ${gap}`)];
    throw new UsageError(`${lines.join('\n')}\nAdd the missing data${remedy}.`);
  }
  return { kase, source, from, days, covered, warnings: [...kase.warnings, ...warnings] };
}
