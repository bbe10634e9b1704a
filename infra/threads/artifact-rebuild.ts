import { type ArtifactRebuild, createArtifactRebuild } from '../../record/repair/artifact-rebuild.js';
import { SolverThreads } from './pool.js';

/** Work on a run's settled days. A result that it finds damaged is solved again, in a thread started for that step. */
export const withArtifactRebuild: ArtifactRebuild = createArtifactRebuild({
  run(task, limits) {
    const threads = new SolverThreads(1);
    return threads.run(task, limits).finally(() => threads.close());
  },
});
