import { addDays, type DispatchDate } from '../../market/calendar/time.js';
import type { Attempt } from '../journal.js';
import type { RunRecord } from '../run-record.js';
import type { StepName } from '../steps.js';
import type { Ref } from '../store.js';

export interface StepTask {
  store: string;
  step: StepName;
  input: unknown;
  /** The name of a rung of the solver ladder. */
  fallback?: string;
  /** Each model is written here as MPS before it is solved. */
  modelFile?: string;
  /** Computes the step even if its result is stored, so that its artifacts are written again. */
  rebuild?: boolean;
}

/** Runs a market step away from the caller's thread. */
export interface StepRunner {
  run(task: StepTask, limits: { signal: AbortSignal }): Promise<unknown>;
}

export interface Rebuilder {
  record: RunRecord;
  runner: StepRunner;
  signal: AbortSignal;
}

/** The artifact that an error is about, when it is missing or damaged. */
export function damagedRef(error: unknown): Ref | undefined {
  const { name, ref } = error as { name?: string; ref?: Ref };
  return name === 'DamagedArtifactError' ? ref : undefined;
}

/** A step that only handed the artifact on did not make it. */
async function maker(record: RunRecord, ref: Ref, near: DispatchDate): Promise<Attempt | undefined> {
  const mentions = (value: unknown): boolean => JSON.stringify(value ?? null).includes(ref);
  for (const date of [near, addDays(near, -1), addDays(near, 1)]) {
    const attempts = await record.journal.attempts(await record.journal.marks(date));
    const found = attempts.find(({ input, output }) => mentions(output) && !mentions(input));
    if (found) return found;
  }
  return undefined;
}

/**
 * Runs the step that made an artifact again, which writes it anew, after doing the same for any of that step's inputs
 * that are damaged too. False when it came from the case, or did not come out the same.
 */
export async function rebuild(tools: Rebuilder, ref: Ref, near: DispatchDate): Promise<boolean> {
  const { record, runner, signal } = tools;
  const attempt = await maker(record, ref, near);
  if (!attempt) return false;
  const { step, input, output, date } = attempt;
  const task = { store: record.blobs.location, step, input, fallback: output?.fallback, rebuild: true };
  for (;;) {
    try {
      return JSON.stringify(await runner.run(task, { signal })).includes(ref);
    } catch (error) {
      const earlier = damagedRef(error);
      if (earlier === undefined) throw error;
      if (earlier === ref || !(await rebuild(tools, earlier, date))) return false;
    }
  }
}
