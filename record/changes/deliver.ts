import { isDeepStrictEqual } from 'node:util';
import { dispatchDay, type Instant } from '../../market/calendar/time.js';
import { camEnd } from '../../market/calendar/timetable.js';
import type { OpenFrom } from '../../market/case/deadlines.js';
import { overlay } from '../../market/case/overlay.js';
import type { Slice } from '../../market/case/slice.js';
import type { System } from '../../market/case/system.js';
import type { Market, Timeline } from '../../market/case/timeline.js';
import { isExternal } from '../../market/interchange/transactions.js';
import type { DayInputs } from '../day-inputs.js';
import type { DayPlan } from '../steps.js';
import type { Artifacts, Ref } from '../store.js';
import type { Change } from './change.js';
import { ampPostingsOn, camCallsOn } from './prepare-day.js';

const NO_DATA: Timeline = { series: [], offers: [], bids: [], transactions: [], events: [] };

/** A change's data, with its call as one more event. */
export function dataOf({ data = NO_DATA, call }: Change, now: Instant): Timeline {
  if (!call) return data;
  // In the order of a case's own call, so that its interval has the same hash.
  const { at = now, ...rest } = call;
  const timed = { at, ...rest };
  return { ...data, events: [...data.events, { kind: 'rtd-cam', start: timed.at, end: camEnd(timed), call: timed }] };
}

/** A day's plan with data laid over it. A day-ahead market that has closed keeps what it saw. */
export async function deliver(artifacts: Artifacts, plan: DayPlan, data: Timeline, open: OpenFrom): Promise<DayPlan> {
  async function overlaid(ref: Ref, market: Market): Promise<Ref> {
    const before = await artifacts.get<Slice>('timeline', ref);
    const after = overlay(before, market, data);
    return isDeepStrictEqual(before, after) ? ref : artifacts.put('timeline', after);
  }

  const day = dispatchDay(plan.date);
  const old = await artifacts.get<DayInputs>('day-inputs', plan.inputs);
  const inputs = { ...old };
  inputs.hours = await Promise.all(
    old.hours.map(async ({ start, timeline }) => ({ start, timeline: await overlaid(timeline, 'real-time') })),
  );
  if (day.start >= open.dayAhead) {
    inputs.dayAhead = await overlaid(old.dayAhead, 'day-ahead');
    if (old.outlook) inputs.outlook = await overlaid(old.outlook, 'day-ahead');
  }
  const camCalls = [...plan.camCalls, ...camCallsOn({ timeline: data }, day)];
  if (isDeepStrictEqual(inputs, old)) return { ...plan, camCalls };

  const { settings } = inputs;
  const system = await artifacts.get<System>('system', inputs.system);
  const slices = await Promise.all(inputs.hours.map(({ timeline }) => artifacts.get<Slice>('timeline', timeline)));
  return {
    ...plan,
    inputs: await artifacts.put('day-inputs', inputs),
    camCalls,
    ampPostings: ampPostingsOn({ system, settings }, day, slices),
    ...(data.transactions.some(isExternal) && { checkoutDeadlineSeconds: settings.checkout.deadlineSeconds }),
  };
}
