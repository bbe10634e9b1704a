import { readdirSync } from 'node:fs';
import { DefaultLogger, Runtime, Worker } from '@temporalio/worker';
import { expect, test } from 'vitest';
import * as workflows from '../../workflows/index.js';
import { fixture } from '../support/fixtures.js';

Runtime.install({ logger: new DefaultLogger('ERROR'), shutdownSignals: [] });
const options = { workflowBundle: { codePath: 'dist/workflows/bundle.js' } };
const recordings = readdirSync('tests/fixtures/histories');
const all = recordings.flatMap((file) => fixture(`histories/${file}`));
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
  expect(new Set(all.map(typeOf))).toEqual(new Set(Object.keys(workflows)));
});

const decoded = (payload) => JSON.parse(Buffer.from(payload.data, 'base64').toString());
const recorded = (type) => all.filter((one) => typeOf(one) === type);
const stepsOf = ({ history }) =>
  history.events.flatMap(({ userMetadata }) => (userMetadata?.summary ? [decoded(userMetadata.summary)] : []));

test.each([
  ['Checkout', 'realTimeCommitment'],
  ['Checkout, last call', 'realTimeCommitment'],
  ['RT-AMP', 'realTimeCommitment'],
  ['Conduct and impact', 'realTimeCommitment'],
  ['Curtailment', 'realTimeDispatch'],
])('the step "%s" has a recording in %s, and one in an hour of a batch', (step, type) => {
  expect(recorded(type).flatMap(stepsOf)).toContain(step);
  expect(recorded('dispatchHour').flatMap(stepsOf)).toContain(step);
});

test('the long-start outlook has a recording, per interval and in a batch', () => {
  const isBatch = ({ history }) =>
    decoded(history.events[0].workflowExecutionStartedEventAttributes.input.payloads[0]).run.batch;
  const withOutlook = recorded('dayAheadMarket').filter((one) => stepsOf(one).some((step) => /outlook/.test(step)));
  expect(new Set(withOutlook.map(isBatch))).toEqual(new Set([false, true]));
});

test('going back after a live call has a recording', () => {
  const localActivities = recorded('dispatchDay')
    .flatMap(({ history }) => history.events)
    .flatMap(({ markerRecordedEventAttributes: marker }) => marker?.details.data?.payloads ?? [])
    .map((payload) => decoded(payload).activity_type);
  expect(localActivities).toContain('goBack');
});

test('a history that this code would not have made is caught', async () => {
  const [{ history }] = recorded('settlement');
  const altered = JSON.parse(JSON.stringify(history).replaceAll('settleDay', 'rtdPass'));
  await expect(Worker.runReplayHistory(options, altered)).rejects.toThrow(/nondeterminism/i);
});
