import { randomBytes } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { operation, option } from '../formats/wording.js';
import { openRecord } from '../infra/store/open.js';
import type { RunRecord } from '../record/run-record.js';
import { DEFAULT_QUEUE } from '../temporal.config.js';
import { UsageError } from './errors.js';
import { locateRun, makeOutFolder, type StoreOptions } from './find.js';
import type { LoadedCase } from './load-case.js';
import { planDays } from './plan.js';
import { registration } from './registry.js';
import { shortPath } from './words.js';

const MAX_SPEED = 1e6;

export interface StartOptions extends StoreOptions {
  id?: string;
  batch?: boolean;
  live?: boolean;
  speed?: number;
  queue?: string;
  detach?: boolean;
  /** Where its files will go. It is checked before anything is stored. */
  out?: string;
}

export interface CreatedRun {
  record: RunRecord;
  /** False when the same run was started before. */
  isNew: boolean;
}

export function newRunId(name: string): string {
  const words = name.toLowerCase().match(/[a-z0-9]{1,16}/g) ?? ['run'];
  return [...words.slice(0, 2), randomBytes(3).toString('hex')].join('-');
}

/** Where a new run goes. In one folder, an id means one run. */
export async function placeRun(run: string, options: StoreOptions): Promise<RunRecord> {
  const record = await locateRun(run, options);
  const known = (await registration(run))?.store;
  if (known && known !== record.blobs.location && (await (await openRecord(known, run)).exists())) {
    throw new UsageError(
      `This folder already has a run ${run}, stored in ${shortPath(known)}. Choose another ${option('id')}.`,
    );
  }
  return record;
}

function checkPace({ live, speed, batch }: StartOptions): void {
  if (speed !== undefined && !live)
    throw new UsageError(`${option('speed')} is for a live run. Add ${option('live')}.`);
  if (speed !== undefined && !(speed >= 1 && speed <= MAX_SPEED))
    throw new UsageError(`${option('speed')} is a number from 1 to ${MAX_SPEED}.`);
  if (live && batch)
    throw new UsageError(`A live run cannot be a batch run. Leave out ${option('live')} or ${option('batch')}.`);
}

export function idTakenError(run: string, difference = ''): UsageError {
  const remedy = `Choose another ${option('id')}, or go on with that one: ${operation('resume', run)}`;
  return new UsageError(`There is already a run ${run}${difference}.\n${remedy}`);
}

/** Stores a run's inputs and manifest, or finds that the same run was started before. `attendRuns` then runs it. */
export async function createRun(loaded: LoadedCase, options: StartOptions, study?: string): Promise<CreatedRun> {
  const { kase, from, days, warnings, source } = loaded;
  const run = options.id ?? newRunId(kase.name);
  checkPace(options);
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
  if (await record.create({ ...about, ...request })) return { record, isNew: true };

  const earlier = await record.asStarted();
  if (earlier.branch || !isDeepStrictEqual(earlier, JSON.parse(JSON.stringify({ ...earlier, ...request })))) {
    throw idTakenError(run, ', with other data, days, settings or options');
  }
  return { record, isNew: false };
}
