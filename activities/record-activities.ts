import { Context } from '@temporalio/activity';
import { openRecord } from '../infra/store/open.js';
import type { SolverThreads } from '../infra/threads/pool.js';
import { addDays, type Instant } from '../market/calendar/time.js';
import { closesAt } from '../market/day-ahead/run.js';
import { amend } from '../record/changes/amend.js';
import { postAdvisory, startClock } from '../record/live-postings.js';
import { mending } from '../record/repair/artifact-rebuild.js';
import { storeProfile } from '../record/results/day-profile.js';
import { positionOf, restartingPoint, resumption } from '../record/resumption.js';
import type { RunRecord } from '../record/run-record.js';
import { billClosedDays } from '../record/settlement/versions.js';
import type { RtdPassInput, RtdPassOutput } from '../record/steps.js';
import { HEARTBEAT_SECONDS, WATCHDOG_SECONDS } from '../temporal.config.js';
import { attemptStep } from './attempt.js';
import type { RecordActivities, Site, StepActivities, StepName } from './contract.js';
import { withOnwardPasses } from './onward.js';

function recordOf(site: Site): Promise<RunRecord> {
  return openRecord(site.store, site.run);
}

export const recordActivities: RecordActivities = {
  readPlan: async (site) => (await recordOf(site)).plan(site.date),
  async closeDay(site) {
    const record = await recordOf(site);
    if (!(await record.closeDay(site.date))) return restartingPoint(record);
    await storeProfile(record, site.date);
    return undefined;
  },
  async billMonth(site) {
    const record = await recordOf(site);
    await mending(record, () => billClosedDays(record));
  },
  goBack: async (site) => resumption(await recordOf(site)),
  setState: async (site, state) => (await recordOf(site)).setState(state),
  postAdvisory: async (site, interval) => postAdvisory(await recordOf(site), interval),

  async startClock(site) {
    const clock = await startClock(await recordOf(site), Date.now());
    return { clock, tomorrowClosesAt: closesAt(addDays(site.date, 1)) };
  },

  async amend(site, change) {
    const position = { date: site.date, at: site.at as Instant, begun: true };
    const { open, callAt = Infinity } = await amend(await recordOf(site), change, position);
    return Math.min(open.realTime, callAt);
  },

  async reopen(site, change) {
    const record = await recordOf(site);
    const point = await restartingPoint(record);
    if (change) await amend(record, change, positionOf(point));
    await record.setState({ state: 'running' });
    return point;
  },
};

/** Each market step as an activity that solves in a thread and enters its attempt in the journal. */
export function stepActivities(threads: SolverThreads): StepActivities {
  async function perform(step: StepName, site: Site, input: unknown): Promise<unknown> {
    const record = await recordOf(site);
    const attempt = (own: unknown): Promise<unknown> =>
      attemptStep(record, threads, { step, input: own, date: site.date, at: site.at });
    if (!site.onward) return attempt(input);
    return withOnwardPasses((own) => attempt(own) as Promise<RtdPassOutput>, input as RtdPassInput, site.onward);
  }
  const activities = (Object.keys(WATCHDOG_SECONDS) as StepName[]).map((step) => [
    step,
    (site: Site, input: unknown) => heartbeating(() => perform(step, site, input)),
  ]);
  return Object.fromEntries(activities);
}

async function heartbeating<T>(work: () => Promise<T>): Promise<T> {
  const context = Context.current();
  const beat = context.info.isLocal ? undefined : setInterval(() => context.heartbeat(), HEARTBEAT_SECONDS * 1000);
  try {
    return await work();
  } finally {
    clearInterval(beat);
  }
}
