import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { ApplicationFailure, Context } from '@temporalio/activity';
import { type Attempt, nameOf, stageOf } from '../record/journal.js';
import { damagedRef, type Rebuilder, rebuild, type StepRunner } from '../record/repair/rerun-step.js';
import type { RunRecord } from '../record/run-record.js';
import type { Trouble } from '../record/steps.js';
import { NEEDS_REPAIR, SAME_SETTINGS_TRIES } from '../temporal.config.js';

const WORKER = `${process.pid}@${hostname()}`;
/** Failures that say nothing against the step itself. */
const TRANSIENT = ['StoreError', 'NeighbourError', 'Interrupted', 'Rebuilt'];

export interface Solving {
  runner: StepRunner;
  /** The names of the solver settings to try, in turn, on a step that keeps failing. */
  fallbacks: string[];
}

type Call = Pick<Attempt, 'step' | 'date' | 'at'> & { input: unknown };

/** From the journal, since Temporal's count includes lost workers and store outages. A repair starts it afresh. */
async function ownFailures(record: RunRecord, current: Attempt): Promise<number> {
  if (current.attempt === 1) return 0;
  const marks = await record.journal.marks(current.date, { stage: stageOf(current), at: current.at });
  const attempts = await record.journal.attempts(marks.filter(({ name }) => name === nameOf(current)));
  const isOwn = ({ error, execution }: Attempt): boolean =>
    execution === current.execution && error !== undefined && !TRANSIENT.includes(error.type);
  return attempts.filter(isOwn).length;
}

async function diagnose(cause: Error, tools: Rebuilder, { date }: Call): Promise<Trouble> {
  if (tools.signal.aborted) return { type: 'Interrupted', message: 'Stopped before it finished' };
  const ref = damagedRef(cause);
  const rebuilt = ref !== undefined && (await rebuild(tools, ref, date));
  return rebuilt
    ? { type: 'Rebuilt', message: `${cause.message}. It has been rebuilt from its inputs.` }
    : { type: cause.name, message: cause.message };
}

/** One try at a step. The same settings come first, since they give the same bytes; then each rung of the ladder. */
export async function attemptStep(record: RunRecord, { runner, fallbacks }: Solving, call: Call): Promise<unknown> {
  const { info, cancellationSignal: signal, log } = Context.current();
  const { workflowId, runId: execution } = info.workflowExecution ?? {};
  const who = { workflowId, execution, attempt: info.attempt, worker: WORKER };
  const begun = { ...call, ...who, startedAtMs: Date.now() } as Attempt;
  const enter = (outcome: object): Promise<void> =>
    record.journal.append({ ...begun, durationMs: Date.now() - begun.startedAtMs, ...outcome });

  const rung = (await ownFailures(record, begun)) - SAME_SETTINGS_TRIES;
  const fallback = fallbacks[rung];
  // A thread that hangs or crashes cannot be asked for its model, so the last try before the ladder writes each first.
  const modelFile = rung === -1 ? join(tmpdir(), `lbmp-${randomUUID()}.mps`) : undefined;
  const task = { store: record.blobs.location, step: call.step, input: call.input, fallback, modelFile };
  let output: unknown;
  try {
    output = await runner.run(task, { signal });
  } catch (thrown) {
    const cause = thrown as Error;
    const error = await diagnose(cause, { record, runner, signal }, call);
    const isOwn = !TRANSIENT.includes(error.type);
    const mps = isOwn && modelFile && existsSync(modelFile) && readFileSync(modelFile);
    await enter({ error, fallback, model: mps ? await record.keepModel(begun, mps) : undefined });
    if (signal.aborted) throw cause;
    const nonRetryable = NEEDS_REPAIR.includes(error.type) || (isOwn && rung >= fallbacks.length - 1);
    throw ApplicationFailure.create({ ...error, cause, nonRetryable });
  } finally {
    if (modelFile) rmSync(modelFile, { force: true });
  }
  await enter({ output });
  log.info('Step done', { step: nameOf(begun), durationMs: Date.now() - begun.startedAtMs });
  return output;
}
