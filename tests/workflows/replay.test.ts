import { readdirSync } from 'node:fs';
import { DefaultLogger, Runtime, Worker } from '@temporalio/worker';
import { expect, test } from 'vitest';
import * as workflows from '../../workflows/index.js';
import { fixture } from '../support/fixtures.js';

Runtime.install({ logger: new DefaultLogger('ERROR'), shutdownSignals: [] });
const options = { workflowBundle: { codePath: 'dist/workflows/bundle.js' } };
const recordings = readdirSync('tests/fixtures/histories');
const typeOf = ({ history }) => history.events[0].workflowExecutionStartedEventAttributes.workflowType.name;

test.each(recordings)('runs that were under way in %s would go on under this code', async (file) => {
  const histories = fixture(`histories/${file}`);
  const outcomes = [];
  for await (const { workflowId, error } of Worker.runReplayHistories(options, histories)) {
    outcomes.push([workflowId, error?.message]);
  }
  expect(outcomes).toEqual(histories.map(({ workflowId }) => [workflowId, undefined]));
});

test('every workflow has a recording', () => {
  expect(new Set(recordings.flatMap((file) => fixture(`histories/${file}`)).map(typeOf))).toEqual(
    new Set(Object.keys(workflows)),
  );
});

test('a history that this code would not have made is caught', async () => {
  const { history } = fixture(`histories/${recordings[0]}`).find((one) => typeOf(one) === 'settlement');
  const altered = JSON.parse(JSON.stringify(history).replaceAll('settleDay', 'rtdPass'));
  await expect(Worker.runReplayHistory(options, altered)).rejects.toThrow(/nondeterminism/i);
});
