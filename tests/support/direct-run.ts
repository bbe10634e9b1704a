import { createSteps } from '../../activities/steps/market-steps.js';
import { loadSolver } from '../../infra/solver/highs.js';
import { addDays, ceilTo, dispatchDay, HOUR, QUARTER_HOUR, split } from '../../market/calendar/time.js';
import { intervalsOfHour, isRtc15, REAL_TIME_REACH_SECONDS } from '../../market/calendar/timetable.js';
import { coveredDates } from '../../market/case/coverage.js';
import { openingState } from '../../market/real-time/state.js';
import { createArtifacts } from '../../record/artifacts.js';
import { prepareDay } from '../../record/changes/prepare-day.js';

// Takes the real steps through the timetable with no Temporal server, so that a test of the market's rules takes a
// second. The system tests check that the workflows give the same artifacts.

export const solver = await loadSolver();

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

async function loadAll(artifacts, kind, refs) {
  const entries = Object.entries(refs).map(async ([name, ref]) => [name, await artifacts.get(kind, ref)]);
  return Object.fromEntries(await Promise.all(entries));
}

async function openDay({ artifacts, steps }, kase, date, previous) {
  const plan = await prepareDay(artifacts, kase, date);
  const input = { inputs: plan.inputs, previous, passes: {} };
  const solve = async (pass) => {
    const { ref, mitigate } = await steps.dayAheadPass({ ...input, pass });
    input.passes = { ...input.passes, [pass]: ref };
    return mitigate;
  };
  if (plan.longStartOutlook) input.outlook = (await steps.longStartOutlook(input)).ref;
  if ((await solve('1A')) && (await solve('1B'))) await solve('1C');
  for (const pass of plan.dayAheadPass3 ? '23456' : '2456') await solve(pass);
  const posted = await steps.postDayAhead(input);
  const dayAhead = await artifacts.get('day-ahead', posted.ref);
  const refs = { result: posted.ref, passes: Object.values(input.passes) };
  return { date, plan, posted, refs, dayAhead, passes: await loadAll(artifacts, 'day-ahead-pass', input.passes) };
}

async function commit({ artifacts, steps }, day, base, postsAt, previous) {
  const input = { ...base, ...previous, postsAt };
  let { ref: rtc } = await steps.rtc(input);
  const rtAmp = day.plan.ampPostings.includes(postsAt) && (await steps.rtAmp(input)).ref;
  const mitigation = rtAmp ? (await steps.rtAmpImpact({ inputs: base.inputs, rtc, rtAmp })).ref : undefined;
  if (day.plan.checkoutDeadlineSeconds && (isRtc15(postsAt) || !previous)) {
    rtc = (await steps.checkout({ ...base, rtc, run: 'direct' })).ref;
  }
  day.rtcs.push({ ...(await artifacts.get('rtc', rtc)), rtAmp: rtAmp && (await artifacts.get('rt-amp', rtAmp)) });
  return { rtc, mitigation };
}

async function dispatch({ artifacts, steps }, day, input) {
  const passes = {};
  let relief;
  let output;
  for (const pass of day.plan.rtdPasses) {
    output = await steps.rtdPass({ ...input, relief, pass, passes });
    const curtailed = output.needsRelief && (await steps.curtail(input));
    if (curtailed?.acted) {
      relief = curtailed.ref;
      output = await steps.rtdPass({ ...input, relief, pass, passes });
    }
    passes[pass] = output.ref;
  }
  const { interval: ref, state, flags } = output.posted;
  const result = await artifacts.get('interval', ref);
  const refs = { result: ref, passes: Object.values(passes), rtc: input.rtc, stateBefore: input.state, relief };
  day.intervals.push({ ...result, ref, refs, flags, passes: await loadAll(artifacts, 'rtd-pass', passes) });
  return state;
}

async function dispatchHours(tools, day, tomorrow, realTime, [fromHour, hours]) {
  const span = dispatchDay(day.date);
  span.start += fromHour * HOUR;
  let { state, inForce } = realTime;
  const base = (at) => ({
    inputs: day.plan.inputs,
    dayAhead: day.posted.ref,
    nextDayAhead: at >= span.end - REAL_TIME_REACH_SECONDS ? tomorrow?.posted.ref : undefined,
    state,
  });
  const runs = [{ postsAt: span.start, commitment: await commit(tools, day, base(span.start), span.start, inForce) }];
  const postedBy = (at) => runs.findLast(({ postsAt }) => postsAt <= at).commitment;
  for (const hour of split(span, HOUR).slice(0, hours - fromHour)) {
    for (const interval of intervalsOfHour(hour.start, day.plan.camCalls)) {
      const quarter = ceilTo(interval.start, QUARTER_HOUR);
      const postsAt = quarter + QUARTER_HOUR;
      if (
        quarter < interval.end &&
        postsAt < span.end &&
        (day.plan.commitmentEveryMinutes === 15 || isRtc15(postsAt))
      ) {
        runs.push({ postsAt, commitment: await commit(tools, day, base(postsAt), postsAt, postedBy(quarter)) });
      }
      state = await dispatch(tools, day, { ...base(interval.start), rtc: postedBy(interval.start).rtc, interval });
    }
  }
  return { state, inForce: postedBy(Infinity) };
}

/** The state at an hour of the day, as the day-ahead market scheduled it. */
function scheduledState({ artifacts, dayAhead }, { system }, hour) {
  const opening = dayAhead.hours[hour - 1].units.map(({ committed, outputMw, storedMwh }) => ({
    on: !!committed,
    since: 0,
    outputMw,
    storedMwh,
  }));
  const generators = system.generators.map((generator) => ({ ...generator, initial: undefined }));
  return artifacts.put('real-time-state', openingState({ generators }, { opening, hours: dayAhead.hours.slice(hour) }));
}

/**
 * Runs whole days, or only the first `hours` of the last one: 0 stops after its day-ahead market. With `fromHour`, the
 * first day's real time begins then.
 */
export async function runDays(
  kase,
  { from = coveredDates(kase)[0], days = 1, fromHour = 0, hours = 25, store = memoryStore() } = {},
) {
  const artifacts = createArtifacts(store);
  const tools = { artifacts, steps: createSteps({ artifacts, solver }) };
  const results = [];
  for (let k = 0; k < days; k++) {
    const day = await openDay(tools, kase, addDays(from, k), results.at(-1)?.posted.ref);
    const at = (moment) => day.intervals.find(({ start, end }) => start <= moment && moment < end);
    results.push(Object.assign(day, { ...tools, rtcs: [], intervals: [], at }));
  }
  let realTime = {
    state: fromHour > 0 ? await scheduledState(results[0], kase, fromHour) : results[0].posted.openingState,
  };
  for (const [k, day] of results.entries()) {
    const count = k === days - 1 ? hours : 25;
    if (count > 0)
      realTime = await dispatchHours(tools, day, results[k + 1], realTime, [k === 0 ? fromHour : 0, count]);
  }
  return results;
}

export async function runDay(kase, options = {}) {
  return (await runDays(kase, options))[0];
}
