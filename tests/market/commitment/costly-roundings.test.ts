import { expect, it } from 'vitest';
import { createSteps } from '../../../activities/steps/market-steps.js';
import { readCase } from '../../../formats/case-folder/read-case.js';
import { createArtifacts } from '../../../record/artifacts.js';
import { prepareDay } from '../../../record/changes/prepare-day.js';
import { memoryStore, solver } from '../../support/direct-run.js';
import { published, withoutData } from '../../support/published.js';

it.skipIf(withoutData)('a day whose first dive misses the gap is committed without opening every status', async () => {
  const rowCounts = [];
  const open = (program) => {
    rowCounts.push(program.rows.lower.length);
    return solver.open(program);
  };
  const artifacts = createArtifacts(memoryStore());
  const { inputs } = await prepareDay(artifacts, await readCase(published('rts-gmlc'), []), '2020-07-08');
  const steps = createSteps({ artifacts, solver: { ...solver, open } });
  const { ref } = await steps.dayAheadPass({ inputs, pass: '1A', passes: {} });
  expect((await artifacts.get('day-ahead-pass', ref)).solved.solve.gap).toBeLessThanOrEqual(0.01);
  // An open status has at least five rows, and there are 72 units to commit in each of 36 hours.
  expect(Math.max(...rowCounts)).toBeLessThan(5 * 72 * 36);
});
