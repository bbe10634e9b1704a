import type { RecordActivities, StepActivities } from '../../activities/contract.js';
import { createRecordActivities } from '../../activities/record-activities.js';
import { createStepActivities } from '../../activities/step-activities.js';
import { LADDER } from '../solver/ladder.js';
import { openRecord } from '../store/open.js';
import { withArtifactRebuild } from '../threads/artifact-rebuild.js';
import type { SolverThreads } from '../threads/pool.js';

export const recordActivities: RecordActivities = createRecordActivities(openRecord, withArtifactRebuild);

export function stepActivities(threads: SolverThreads): StepActivities {
  return createStepActivities(openRecord, { runner: threads, fallbacks: LADDER.map(({ name }) => name) });
}
