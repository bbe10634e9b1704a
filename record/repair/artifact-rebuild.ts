import type { DispatchDate } from '../../market/calendar/time.js';
import { DamagedRecordError } from '../documents.js';
import { RunRecord } from '../run-record.js';
import { billClosedDays, readVersion } from '../settlement/versions.js';
import type { Artifacts, BlobStore, Ref } from '../store.js';
import { damagedRef, rebuild, type StepRunner } from './rerun-step.js';

/** The run as it was before its own settlement was written down, so that this is worked out again. */
function unbilled({ blobs, id }: RunRecord, artifacts: Artifacts): RunRecord {
  const get: BlobStore['get'] = async (key) => (key === firstVersionKey(id) ? undefined : blobs.get(key));
  return new RunRecord({ ...blobs, get }, artifacts, id);
}

function firstVersionKey(run: string): string {
  return `runs/${run}/settlements/1.json`;
}

async function rebuildBill(record: RunRecord, ref: Ref): Promise<boolean> {
  const afresh = unbilled(record, { ...record.artifacts, once: (_step, _inputs, compute) => compute() });
  return (await readVersion(afresh, 1)).months.some(({ bill }) => bill === ref);
}

async function dateThatMade(record: RunRecord, ref: Ref): Promise<DispatchDate | undefined> {
  for (const date of await record.closedDates()) {
    if (JSON.stringify(await record.day(date)).includes(ref)) return date;
  }
  return undefined;
}

/** False when the error is of no kind that can be repaired. */
async function repair(runner: StepRunner, record: RunRecord, error: unknown): Promise<boolean> {
  if (error instanceof DamagedRecordError && error.key === firstVersionKey(record.id)) {
    await billClosedDays(unbilled(record, record.artifacts));
    return true;
  }
  const ref = damagedRef(error);
  if (ref === undefined) return false;
  const date = await dateThatMade(record, ref);
  const rebuilding = date
    ? rebuild({ record, runner, signal: new AbortController().signal }, ref, date)
    : retryAfterRepair(runner, record, () => rebuildBill(record, ref), [ref]);
  if (await rebuilding) return true;
  const remedy = 'It cannot be rebuilt from the store. Run the same case with this store, which writes it again.';
  throw Object.assign(error as Error, { message: `${(error as Error).message}. ${remedy}` });
}

async function retryAfterRepair<T>(
  runner: StepRunner,
  record: RunRecord,
  work: () => Promise<T>,
  tried: Ref[],
): Promise<T> {
  try {
    return await work();
  } catch (error) {
    const fault = damagedRef(error) ?? (error as Error).message;
    if (tried.includes(fault) || !(await repair(runner, record, error))) throw error;
    return retryAfterRepair(runner, record, work, [...tried, fault]);
  }
}

/** Work on a run's settled days. Any result or bill that it finds damaged is rebuilt from its inputs. */
export type ArtifactRebuild = <T>(record: RunRecord, work: () => Promise<T>) => Promise<T>;

export function createArtifactRebuild(runner: StepRunner): ArtifactRebuild {
  return (record, work) => retryAfterRepair(runner, record, work, []);
}
