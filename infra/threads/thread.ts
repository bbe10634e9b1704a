import { writeFileSync } from 'node:fs';
import { createSteps } from '../../activities/steps/market-steps.js';
import { DamagedArtifactError } from '../../record/artifacts.js';
import type { StepTask } from '../../record/repair/rerun-step.js';
import { screenReadings } from '../../record/screen-readings.js';
import type { RtdPassInput } from '../../record/steps.js';
import type { Artifacts } from '../../record/store.js';
import { httpNeighbour } from '../neighbours/http.js';
import { loadSolver } from '../solver/highs.js';
import { LADDER } from '../solver/ladder.js';
import { openStore } from '../store/open.js';
import type { Reply } from './pool.js';

const highs = await loadSolver();

/** A task's say over its step's own result. Results that the step keeps along the way are left alone. */
function artifactsFor(artifacts: Artifacts, { fallback, rebuild }: StepTask): Artifacts {
  let isOutermost = true;
  return {
    ...artifacts,
    once(step, inputs, compute) {
      if (!isOutermost) return artifacts.once(step, inputs, compute);
      isOutermost = false;
      if (rebuild) return compute();
      // The rung is stored with the result, so that any run that reuses it is flagged too.
      return artifacts.once(step, inputs, fallback ? async () => ({ ...(await compute()), fallback }) : compute);
    },
  };
}

async function run(task: StepTask): Promise<unknown> {
  const { step, input, fallback, modelFile } = task;
  const { artifacts } = await openStore(task.store);
  const rtd = step === 'rtdPass' ? (input as RtdPassInput) : undefined;
  if (rtd?.pass === 'physical') await screenReadings(artifacts, rtd.inputs, rtd.interval);
  const solver = highs.with({
    options: LADDER.find(({ name }) => name === fallback)?.options,
    beforeSolve: modelFile ? (mps) => writeFileSync(modelFile, mps) : undefined,
  });
  return createSteps({ artifacts: artifactsFor(artifacts, task), solver, neighbourAt: httpNeighbour })[step](
    input as never,
  );
}

/** What a solver thread does with each task. */
export default async function runStep(task: StepTask): Promise<Reply> {
  try {
    return { output: await run(task), memoryBytes: highs.memoryBytes() };
  } catch (thrown) {
    // An error loses its class and name on the way between threads.
    const { name, message, stack } = thrown instanceof Error ? thrown : new Error(String(thrown));
    const ref = thrown instanceof DamagedArtifactError ? thrown.ref : undefined;
    return { error: { name, message, stack, ref }, memoryBytes: highs.memoryBytes() };
  }
}
