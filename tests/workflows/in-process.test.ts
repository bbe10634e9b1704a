import { expect, test } from 'vitest';
import { readCase } from '../../formats/case-folder/read-case.js';
import { freshId, Workspace } from '../support/cli.js';
import { runDay } from '../support/direct-run.js';
import { recordIn } from '../support/runs.js';

const CASE = 'tests/fixtures/eventful-day';

/** Each step of the day with the hash of its artifact. Steps that run side by side may begin in either order. */
function stepsOf({ dayAhead, rtc, rtd, settlement }) {
  return [dayAhead, ...rtc, ...rtd, settlement].map(({ events }) =>
    events.map(({ name, ref }) => `${name} ${ref}`).sort(),
  );
}

test('a day that the tests run in process takes the steps, and stores the artifacts, of one on a server', async () => {
  const workspace = new Workspace();
  const [{ id }, direct] = await Promise.all([
    workspace.run(CASE, '--batch', '--id', freshId()),
    readCase(CASE).then(runDay),
  ]);
  const onServer = await (await recordIn(workspace, id)).day(direct.date);
  expect(stepsOf(direct.index)).toEqual(stepsOf(onServer));

  const taken = stepsOf(onServer).flatMap((steps) => steps.map((step) => step.split(' ')[0]));
  expect(taken).toEqual(expect.arrayContaining(['longStartOutlook', 'rtAmp', 'rtAmpImpact', 'checkout', 'curtail']));
  expect(direct.rtcs.some(({ failedCheckouts }) => failedCheckouts.length > 0)).toBe(true);
  expect(direct.intervals.some(({ relief }) => relief?.length > 0)).toBe(true);
});
