import { expect, it } from 'vitest';
import { createSteps } from '../../../activities/steps/market-steps.js';
import { Correction } from '../../../market/model/families/correction.js';
import { createArtifacts } from '../../../record/artifacts.js';
import { prepareDay } from '../../../record/changes/prepare-day.js';
import { aCase, DATE, line, mustRun } from '../../support/cases.js';
import { memoryStore, solver } from '../../support/direct-run.js';

it.each([0.3, 1, 1.5])('two corrections that drive each other round, by %s MW a MW, die out', (coupling) => {
  const corrections = [new Correction(), new Correction()];
  let [a, b] = [8, 0];
  for (let round = 0; round < 80; round++) {
    [a, b] = [a + corrections[0].for(coupling * b - a), b + corrections[1].for(-coupling * a - b)];
  }
  expect(Math.hypot(a, b)).toBeLessThan(0.01);
});

async function noticesWith(solver) {
  const artifacts = createArtifacts(memoryStore());
  const steps = createSteps({ artifacts, solver });
  const kase = aCase({
    generators: [mustRun('West', [[300, 20]])],
    load: { B: 100 },
    branches: [line('A', 'B', null, { resistancePu: 0.02 })],
    settings: { network: { losses: true } },
  });
  const input = { inputs: (await prepareDay(artifacts, kase, DATE)).inputs, passes: {} };
  for (const pass of '12456') {
    const name = pass === '1' ? '1A' : pass;
    input.passes = { ...input.passes, [name]: (await steps.dayAheadPass({ ...input, pass: name })).ref };
  }
  return (await artifacts.get('day-ahead', (await steps.postDayAhead(input)).ref)).notices;
}

it('gives notice of losses that settled only once their tolerance was loosened', async () => {
  // Only losses have no bounds, or are added later. Given 0.1% high and low in turn, they cannot be within 0.01%.
  const careless = {
    ...solver,
    open(program) {
      const open = solver.open(program);
      let error = 0.001;
      const misstated = (mw, k) => (Number.isFinite(program.columns.lower[k]) ? mw : (1 + error) * mw);
      const solve = () => {
        error = -error;
        const solution = open.solve();
        return { ...solution, values: solution.values.map(misstated) };
      };
      return { ...open, solve };
    },
  };
  expect(await noticesWith(solver)).toEqual([]);
  const notices = await noticesWith(careless);
  expect(notices.map(({ kind }) => kind)).toEqual(Array(24).fill('unsettled-flows'));
  expect(Number(/([\d.]+) times/.exec(notices[0].message)[1])).toBeGreaterThan(10);
});
