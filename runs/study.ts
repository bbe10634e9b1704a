import { option } from '../formats/wording.js';
import { UsageError } from './errors.js';
import { type CaseOptions, type LoadedCase, loadCase } from './load-case.js';
import { type CreatedRun, createRun, newRunId, type StartOptions } from './start.js';

const MAX_RUNS = 64;

/** Every combination of the values, each as settings for one run. */
function combinations(varied: string[]): string[][] {
  let all: string[][] = [[]];
  const keys = new Set<string>();
  for (const text of varied) {
    const [, key, list = ''] = /^([^=]+)=(.+)$/.exec(text) ?? [];
    const values = [...new Set(list.split(',').map((value) => value.trim()))];
    if (values.length < 2)
      throw new UsageError(`${option('vary')} ${text} needs two or more values, as in tariff=2013,2018.`);
    if (keys.size === keys.add(key).size) throw new UsageError(`${key} is varied twice. List all its values at once.`);
    all = all.flatMap((settings) => values.map((value) => [...settings, `${key}=${value}`]));
    if (all.length > MAX_RUNS) throw new UsageError(`A study has at most ${MAX_RUNS} runs. Vary fewer values.`);
  }
  return all;
}

export interface CreatedStudy {
  study: string;
  caseName: string;
  warnings: string[];
  /** Each run's own settings are given as KEY=VALUE. */
  runs: (CreatedRun & { settings: string[] })[];
}

/**
 * Stores a run for each combination of the `varied` settings, each given as KEY=A,B. The runs share their workers and
 * a store, and so every step that their settings do not touch. `attendRuns` then runs them.
 */
export async function createStudy(
  path: string | undefined,
  options: CaseOptions & StartOptions,
  varied: string[],
): Promise<CreatedStudy> {
  if (varied.length === 0) throw new UsageError(`A study needs a setting to vary. Give ${option('vary')}.`);
  const variants = combinations(varied);
  const load = (settings: string[]): Promise<LoadedCase> =>
    loadCase(path, { ...options, set: [...(options.set ?? []), ...settings] });
  // Every variant is checked before any is stored.
  for (const settings of variants.slice(1)) await load(settings);
  const first = await load(variants[0]);

  const study = options.id ?? newRunId(first.kase.name);
  const runs: CreatedStudy['runs'] = [];
  for (const [k, settings] of variants.entries()) {
    const loaded = k === 0 ? first : await load(settings);
    runs.push({ settings, ...(await createRun(loaded, { ...options, id: `${study}.${k + 1}` }, study)) });
  }
  return { study, caseName: first.kase.name, warnings: first.warnings, runs };
}
