import { withOnwardPasses } from '../../activities/onward.js';
import { createRecordActivities } from '../../activities/record-activities.js';
import { createSteps } from '../../activities/steps/market-steps.js';
import { httpNeighbour } from '../../infra/neighbours/http.js';
import { addDays, dispatchDay, HOUR } from '../../market/calendar/time.js';
import { coveredDates } from '../../market/case/coverage.js';
import { openingState } from '../../market/real-time/state.js';
import { createArtifacts } from '../../record/artifacts.js';
import { RunRecord } from '../../record/run-record.js';
import { planDays } from '../../runs/plan.js';
import { dayAheadMarket, marketRun } from '../../workflows/index.js';
import { runInProcess } from './in-process.js';
import { solver } from './solver.js';

// Runs the real workflows and steps in this process, as a batch with no Temporal server, so that a test of the
// market's rules takes a second. tests/workflows/in-process.test.ts compares it with a run on a server.

export { solver };

export function memoryStore() {
  const blobs = new Map();
  return {
    location: 'memory',
    get: async (key) => blobs.get(key),
    put: async (key, bytes) => void blobs.set(key, bytes),
    putIfAbsent: async (key, bytes) => !blobs.has(key) && !!blobs.set(key, bytes),
    list: async (prefix) => [...blobs.keys()].filter((key) => key.startsWith(prefix)).sort(),
  };
}

let runCount = 0;

async function createRecord(store, kase, from, days) {
  const record = new RunRecord(store, createArtifacts(store), `direct-${++runCount}`);
  await record.create({
    ...{ caseName: kase.name, source: { path: '', overrides: [] }, settings: kase.settings, warnings: kase.warnings },
    ...{ batch: true, days: await planDays(record.artifacts, kase, from, days), createdAt: new Date().toISOString() },
  });
  return record;
}

/** The activities of one run. A step is tried once, and what it throws reaches the test. */
function activitiesOn(record, steps) {
  const own = createRecordActivities(
    async () => record,
    (_, work) => work(),
  );
  let stepCount = 0;
  return async (name, [site, ...args], workflowId) => {
    if (!(name in steps)) return own[name](site, ...args);
    const attempt = async (input) => {
      const who = { workflowId, execution: record.id, attempt: 1, worker: 'test' };
      const begun = { step: name, input, date: site.date, at: site.at, ...who, startedAtMs: ++stepCount };
      const output = await steps[name](input);
      await record.journal.append({ ...begun, durationMs: 0, output });
      return output;
    };
    return site.onward ? withOnwardPasses(attempt, args[0], site.onward) : attempt(args[0]);
  };
}

/** Takes a day up at an hour, in the state that its day-ahead market scheduled for then. */
async function resumptionAt(hour, { artifacts }, { system }, posted) {
  const { hours } = await artifacts.get('day-ahead', posted.ref);
  const opening = hours[hour - 1].units.map(({ committed, outputMw, storedMwh }) => ({
    on: !!committed,
    since: 0,
    outputMw,
    storedMwh,
  }));
  const generators = system.generators.map((generator) => ({ ...generator, initial: undefined }));
  const state = openingState({ generators }, { opening, hours: hours.slice(hour) });
  return {
    dayAhead: posted.ref,
    realTime: { state: await artifacts.put('real-time-state', state) },
    posted: { until: hours[hour].start, intervals: [] },
  };
}

async function loadAll(artifacts, kind, refs) {
  const entries = Object.entries(refs).map(async ([name, ref]) => [name, await artifacts.get(kind, ref)]);
  return Object.fromEntries(await Promise.all(entries));
}

/** All that the record has of a day, with its artifacts read. */
async function readDay(record, date) {
  const { artifacts } = record;
  const index = await record.day(date);
  const { posted, passes } = index.dayAhead;
  const readRtc = async ({ rtc, rtAmp }) => ({
    ...(await artifacts.get('rtc', rtc)),
    rtAmp: rtAmp && (await artifacts.get('rt-amp', rtAmp)),
  });
  const readInterval = async ({ posted: { interval: ref, flags }, passes, rtc, stateBefore, relief }) => ({
    ...(await artifacts.get('interval', ref)),
    ...{ ref, flags, refs: { result: ref, passes: Object.values(passes), rtc, stateBefore, relief } },
    passes: await loadAll(artifacts, 'rtd-pass', passes),
  });
  const intervals = await Promise.all(index.rtd.map(readInterval));
  return {
    ...{ date, record, artifacts, index, posted, intervals },
    plan: await record.plan(date),
    refs: { result: posted.ref, passes: Object.values(passes) },
    dayAhead: await artifacts.get('day-ahead', posted.ref),
    passes: await loadAll(artifacts, 'day-ahead-pass', passes),
    rtcs: await Promise.all(index.rtc.map(readRtc)),
    at: (moment) => intervals.find(({ start, end }) => start <= moment && moment < end),
  };
}

/**
 * Runs, settles and bills whole days, or stops after the first `hours` of the last one: 0 stops after its day-ahead
 * market. With `fromHour`, real time begins then, and the run is of one day that is not settled.
 */
export async function runDays(
  kase,
  { from = coveredDates(kase)[0], days = 1, fromHour = 0, hours = 25, store = memoryStore() } = {},
) {
  if (fromHour > 0 && days > 1) throw new Error('A run with fromHour has one day.');
  const record = await createRecord(store, kase, from, days);
  const steps = createSteps({ artifacts: record.artifacts, solver, neighbourAt: httpNeighbour });
  const lastDate = addDays(from, days - 1);
  const until = dispatchDay(lastDate).start + hours * HOUR;
  const host = {
    activity: activitiesOn(record, steps),
    stopsAt: (workflow, { at }) => (workflow === 'settlement' ? fromHour > 0 : at >= until),
  };
  const run = { id: record.id, store: store.location, pool: record.id, batch: true, live: false, searchable: false };
  const start = (workflow, input) => runInProcess(host, workflow, run.id, { run, date: from, ...input });
  const resumption = fromHour > 0 && (await resumptionAt(fromHour, record, kase, await start(dayAheadMarket, {})));
  await start(marketRun, { lastDate, ...resumption });
  const dates = Array.from({ length: days }, (_, k) => addDays(from, k));
  return Promise.all(dates.map((date) => readDay(record, date)));
}

export async function runDay(kase, options = {}) {
  return (await runDays(kase, options))[0];
}
