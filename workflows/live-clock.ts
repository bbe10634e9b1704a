import { condition, sleep } from '@temporalio/workflow';
import { type LiveClock, wallMsOf } from '../market/calendar/live-clock.js';
import { FIVE_MINUTES, type Instant } from '../market/calendar/time.js';
import type { DispatchInterval } from '../market/calendar/timetable.js';
import { meanwhile, record, type Scope, siteOf } from './execution.js';

function msUntil(clock: LiveClock, at: Instant): number {
  return wallMsOf(clock, at) - Date.now();
}

export async function sleepUntil(clock: LiveClock, at: Instant): Promise<void> {
  if (msUntil(clock, at) >= 1) await sleep(msUntil(clock, at));
}

/** An RTD is initialised five minutes before it posts (17.1.2.1.1). */
export async function untilRtdBegins(clock: LiveClock, postsAt: Instant, isInterrupted: () => boolean): Promise<void> {
  const ms = msUntil(clock, postsAt - FIVE_MINUTES);
  if (ms >= 1) await condition(isInterrupted, ms);
}

/** Posts the last advisory point if the interval's RTD has not ended by its posting time. */
export async function postOnTime<T>(
  day: Scope,
  clock: LiveClock,
  interval: DispatchInterval,
  dispatching: Promise<T>,
): Promise<T> {
  let ended = false;
  const result = meanwhile(
    dispatching.finally(() => {
      ended = true;
    }),
  );
  if (msUntil(clock, interval.start) >= 1) await condition(() => ended, msUntil(clock, interval.start));
  // With no worker to post it, a result that was ready in time is late all the same.
  if (!ended || msUntil(clock, interval.start) < 0) await record.postAdvisory(siteOf(day), interval);
  return result;
}
