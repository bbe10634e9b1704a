import { Context } from '@temporalio/activity';
import type { RtdPassInput, RtdPassOutput, StepName } from '../record/steps.js';
import { HEARTBEAT_SECONDS, WATCHDOG_SECONDS } from '../temporal.config.js';
import { attemptStep, type Solving } from './attempt.js';
import type { OpenRecord, Site, StepActivities } from './contract.js';
import { withOnwardPasses } from './onward.js';

/** Each market step as an activity that solves in a thread and enters its attempt in the journal. */
export function createStepActivities(openRecord: OpenRecord, solving: Solving): StepActivities {
  async function perform(step: StepName, site: Site, input: unknown): Promise<unknown> {
    const record = await openRecord(site.store, site.run);
    const attempt = (own: unknown): Promise<unknown> =>
      attemptStep(record, solving, { step, input: own, date: site.date, at: site.at });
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
