import { randomBytes } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { attendRun } from '../cli/attend.js';
import { note, type Outcome, UsageError } from '../cli/command.js';
import type { RunOptions, StoreOptions } from '../cli/options.js';
import { commandLine, shortPath } from '../cli/text/format.js';
import { openRecord } from '../infra/store/open.js';
import type { RunRecord } from '../record/run-record.js';
import { DEFAULT_QUEUE } from '../temporal.config.js';
import { locateRun, makeOutFolder } from './find.js';
import { type LoadedCase, loadCase } from './load-case.js';
import { planDays } from './plan.js';
import { registration } from './registry.js';

export function newRunId(name: string): string {
  const words = name.toLowerCase().match(/[a-z0-9]{1,16}/g) ?? ['run'];
  return [...words.slice(0, 2), randomBytes(3).toString('hex')].join('-');
}

/** Where a new run goes. In one folder, an id means one run. */
export async function placeRun(run: string, options: StoreOptions): Promise<RunRecord> {
  const record = await locateRun(run, options);
  const known = (await registration(run))?.store;
  if (known && known !== record.blobs.location && (await (await openRecord(known, run)).exists())) {
    throw new UsageError(`This folder already has a run ${run}, stored in ${shortPath(known)}. Choose another --id.`);
  }
  return record;
}

/** Stores a run's inputs and manifest, or finds that the same run was started before. */
export async function createRun(
  run: string,
  loaded: LoadedCase,
  options: RunOptions,
  study?: string,
): Promise<RunRecord> {
  const { kase, from, days, warnings, source } = loaded;
  if (options.speed !== undefined && !options.live) throw new UsageError('--speed is for a live run. Add --live.');
  const record = await placeRun(run, options);
  if (options.out !== undefined) makeOutFolder(options.out);
  const request = {
    batch: options.batch ?? false,
    live: options.live ? { speed: options.speed } : undefined,
    queue: options.queue ?? (options.detach ? DEFAULT_QUEUE : undefined),
    study,
    days: await planDays(record.artifacts, kase, from, days),
  };
  const about = { caseName: kase.name, source, settings: kase.settings, warnings, createdAt: new Date().toISOString() };
  if (await record.create({ ...about, ...request })) return record;

  const earlier = await record.asStarted();
  if (earlier.branch || !isDeepStrictEqual(earlier, JSON.parse(JSON.stringify({ ...earlier, ...request })))) {
    const remedy = `Choose another --id, or go on with that one: ${commandLine(`resume ${run}`)}`;
    throw new UsageError(`There is already a run ${run}, with other data, days, settings or options.\n${remedy}`);
  }
  note(`Run ${run} was started before. Nothing that it has done is repeated.`);
  return record;
}

export async function startRun(path: string | undefined, options: RunOptions): Promise<Outcome> {
  const loaded = await loadCase(path, options);
  for (const warning of loaded.warnings) note(`Warning: ${warning}`);
  return attendRun(await createRun(options.id ?? newRunId(loaded.kase.name), loaded, options), options);
}
