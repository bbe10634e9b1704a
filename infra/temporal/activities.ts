import { hostname } from 'node:os';
import { ApplicationFailure, Context } from '@temporalio/activity';
import { type Attempt, nameOf, stageOf } from '../../activities/record/journal.js';
import type { RunRecord } from '../../activities/record/run-record.js';
import { billClosedDays } from '../../activities/settlement-versions.js';
import { HEARTBEAT_SECONDS, STEP_FAILURE_LIMIT, WATCHDOG_SECONDS } from '../../temporal.config.js';
import type { RecordActivities, Site, StepActivities, StepName } from '../../workflows/contract.js';
import { openRecord } from '../store/open.js';
import type { SolverThreads } from '../threads/pool.js';

const WORKER = `${process.pid}@${hostname()}`;
const INTERRUPTED = 'Interrupted';
/** Failures that say nothing against the step itself. */
const PASSING = ['StoreError', 'NeighbourError', INTERRUPTED];

function recordOf(site: Site): Promise<RunRecord> {
  return openRecord(site.store, site.run);
}

export const recordActivities: RecordActivities = {
  readPlan: async (site) => (await recordOf(site)).plan(site.date),
  closeDay: async (site) => (await recordOf(site)).closeDay(site.date),
  billMonth: async (site) => billClosedDays(await recordOf(site)),
  endRun: async (site, ending) => (await recordOf(site)).setState(ending),
};

/** Each market step as an activity that solves in a thread and enters its attempt in the journal. */
export function stepActivities(threads: SolverThreads): StepActivities {
  const activities = (Object.keys(WATCHDOG_SECONDS) as StepName[]).map((step) => [
    step,
    (site: Site, input: unknown) => heartbeating(() => attemptStep(threads, site, step, input)),
  ]);
  return Object.fromEntries(activities);
}

async function heartbeating<T>(work: () => Promise<T>): Promise<T> {
  const context = Context.current();
  const beat = context.info.isLocal ? undefined : setInterval(() => context.heartbeat(), HEARTBEAT_SECONDS * 1000);
  try {
    return await work();
  } finally {
    clearInterval(beat);
  }
}

async function attemptStep(threads: SolverThreads, site: Site, step: StepName, input: unknown): Promise<unknown> {
  const { info, cancellationSignal: signal } = Context.current();
  const record = await recordOf(site);
  const startedAtMs = Date.now();
  const who = { workflowId: info.workflowExecution?.workflowId, attempt: info.attempt, worker: WORKER };
  const ended = (outcome: object): Attempt => {
    const timing = { startedAtMs, durationMs: Date.now() - startedAtMs };
    return { step, date: site.date, at: site.at, ...who, ...timing, input, ...outcome } as Attempt;
  };

  let output: unknown;
  try {
    output = await threads.run({ store: site.store, step, input }, { signal, watchdogSeconds: WATCHDOG_SECONDS[step] });
  } catch (thrown) {
    const cause = thrown as Error;
    const error = signal.aborted
      ? { type: INTERRUPTED, message: 'Stopped before it finished' }
      : { type: cause.name, message: cause.message };
    const failed = ended({ error });
    await record.journal.append(failed);
    if (signal.aborted) throw cause;
    throw ApplicationFailure.create({ ...error, cause, nonRetryable: await isHopeless(record, failed) });
  }
  await record.journal.append(ended({ output }));
  return output;
}

/** Counts the step's own failures in the journal, since Temporal's count includes lost workers and store outages. */
async function isHopeless(record: RunRecord, failed: Attempt): Promise<boolean> {
  const isOwn = ({ error }: Attempt): boolean => error !== undefined && !PASSING.includes(error.type);
  if (failed.error?.type === 'DamagedArtifactError') return true;
  if (!isOwn(failed) || failed.attempt < STEP_FAILURE_LIMIT) return false;
  const marks = await record.journal.marks(failed.date, { stage: stageOf(failed), at: failed.at });
  const attempts = await record.journal.attempts(marks.filter(({ name }) => name === nameOf(failed)));
  return attempts.filter(isOwn).length >= STEP_FAILURE_LIMIT;
}
