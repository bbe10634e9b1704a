import { ceilTo, HOUR } from '../../market/calendar/time.js';
import {
  type CheckoutRequest,
  type Confirmation,
  checkoutRequests,
  confirmationsFromEvents,
  failedCheckouts,
  unanswered,
} from '../../market/interchange/checkout.js';
import { decidedSchedule, realTimeBids } from '../../market/real-time/schedules.js';
import type { RtcResult } from '../../market/results/rtc.js';
import type { DayInputs } from '../../record/day-inputs.js';
import { loadRealTimeRun, realTimeKey } from '../../record/sources.js';
import type { CheckoutInput, StepResult } from '../../record/steps.js';
import { NeighbourError } from './neighbour.js';
import type { StepTools } from './tools.js';
import { some } from './words.js';

/** An answer is stored as it comes, so that a retry asks only the neighbours that were silent. */
async function ask(
  tools: StepTools,
  url: string,
  input: CheckoutInput,
  request: CheckoutRequest,
): Promise<Confirmation[]> {
  const neighbour = tools.neighbourAt?.(url);
  if (!neighbour) throw new Error('This worker has no way to reach a checkout endpoint.');
  try {
    const key = [input.run, url, request];
    return await tools.artifacts.once('checkoutAnswer', key, () => neighbour.confirm(request));
  } catch (error) {
    if (input.lastCall && error instanceof NeighbourError) return unanswered(request);
    throw error;
  }
}

/** Checks out the first whole hour from an RTC's posting, and gives that RTC's result with the failures added. */
export async function checkoutStep(tools: StepTools, input: CheckoutInput): Promise<StepResult> {
  const { artifacts } = tools;
  const { url } = (await artifacts.get<DayInputs>('day-inputs', input.inputs)).settings.checkout;
  const rtc = await artifacts.get<RtcResult>('rtc', input.rtc);
  const key = await realTimeKey(artifacts, input, rtc.postsAt);
  // What an endpoint answers is not in the inputs, so no other run may reuse it.
  return artifacts.once('checkout', [key, url && [url, input.run]], async () => {
    const run = await loadRealTimeRun(artifacts, key);
    const start = ceilTo(rtc.postsAt, HOUR);
    const schedules = realTimeBids(run, start).map((transaction) => decidedSchedule(run, transaction, start));
    const requests = checkoutRequests(run.conditions.system, { start, end: start + HOUR }, schedules);
    const answering = requests.map(async (request) => ({
      request,
      confirmations: url ? await ask(tools, url, input, request) : confirmationsFromEvents(run.conditions, request),
    }));
    await Promise.allSettled(answering);
    const failed = failedCheckouts(await Promise.all(answering));
    if (failed.length === 0) {
      const areas = some(requests.map(({ area }) => area));
      return { ref: input.rtc, summary: areas ? `All confirmed by ${areas}` : 'No external schedule to confirm' };
    }
    const result: RtcResult = { ...rtc, failedCheckouts: [...rtc.failedCheckouts, ...failed] };
    const names = failed.map((f) => `${f.transaction.id} (${f.confirmedMw} of ${f.scheduledMw} MW confirmed)`);
    return { ref: await artifacts.put('rtc', result), summary: `Failed: ${some(names)}` };
  });
}
