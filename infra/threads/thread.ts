import type { MarketSteps } from '../../activities/contract.js';
import { createSteps } from '../../activities/steps.js';
import { httpNeighbour } from '../neighbours/http.js';
import { loadSolver } from '../solver/highs.js';
import { openStore } from '../store/open.js';
import type { Reply, Task } from './pool.js';

const solver = await loadSolver();
const stepsByStore = new Map<string, MarketSteps>();

/** What a solver thread does with each task. */
export default async function runStep({ store, step, input }: Task): Promise<Reply> {
  try {
    const steps =
      stepsByStore.get(store) ??
      createSteps({ artifacts: (await openStore(store)).artifacts, solver, neighbourAt: httpNeighbour });
    stepsByStore.set(store, steps);
    return { output: await steps[step](input as never), memoryBytes: solver.memoryBytes() };
  } catch (thrown) {
    // An error loses its class and name on the way between threads.
    const { name, message, stack } = thrown instanceof Error ? thrown : new Error(String(thrown));
    return { error: { name, message, stack } };
  }
}
