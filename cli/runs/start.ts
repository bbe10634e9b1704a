import { randomBytes } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { planDays } from '../../infra/runs/plan.js';
import { registration } from '../../infra/runs/registry.js';
import { openRecord } from '../../infra/store/open.js';
import { note, type Outcome, UsageError } from '../command.js';
import type { CaseOptions, StoreOptions } from '../options.js';
import { commandLine, shortPath } from '../text/format.js';
import { attendRun } from './attend.js';
import { locateRun, makeOutFolder } from './find.js';
import { loadCase } from './load-case.js';

interface RunOptions extends CaseOptions, StoreOptions {
  id?: string;
  out?: string;
  batch?: boolean;
}

function newRunId(caseName: string): string {
  const words = caseName.toLowerCase().match(/[a-z0-9]{1,16}/g) ?? ['run'];
  return [...words.slice(0, 2), randomBytes(3).toString('hex')].join('-');
}

export async function startRun(path: string | undefined, options: RunOptions): Promise<Outcome> {
  const { kase, from, days, warnings } = await loadCase(path, options);
  const run = options.id ?? newRunId(kase.name);
  const record = await locateRun(run, options);
  const known = (await registration(run))?.store;
  if (known && known !== record.blobs.location && (await (await openRecord(known, run)).exists())) {
    throw new UsageError(`This folder already has a run ${run}, stored in ${shortPath(known)}. Choose another --id.`);
  }
  if (options.out !== undefined) makeOutFolder(options.out);
  for (const warning of warnings) note(`Warning: ${warning}`);

  const request = { batch: options.batch ?? false, days: await planDays(record.artifacts, kase, from, days) };
  const createdAt = new Date().toISOString();
  if (!(await record.create({ caseName: kase.name, settings: kase.settings, warnings, createdAt, ...request }))) {
    const earlier = await record.manifest();
    if (!isDeepStrictEqual(request, { batch: earlier.batch, days: earlier.days })) {
      const remedy = `Choose another --id, or go on with that one: ${commandLine(`resume ${run}`)}`;
      throw new UsageError(`There is already a run ${run}, with other data, days, settings or --batch.\n${remedy}`);
    }
    note(`Run ${run} was started before. Nothing that it has done is repeated.`);
  }
  return attendRun(record, options.out);
}
