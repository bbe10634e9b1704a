import { ceilTo, clockLabel, HOUR, type Instant, QUARTER_HOUR, type Span } from '../market/calendar/time.js';
import { type DispatchInterval, intervalAt, isRtc15, REAL_TIME_REACH_SECONDS } from '../market/calendar/timetable.js';
import type { Commitment, DayPlan, RealTime, RealTimeInput, Ref } from '../record/steps.js';
import { type Desk, fixedDesk } from './desk.js';
import { asInterval, meanwhile, type Scope } from './execution.js';
import { workflowIds } from './ids.js';
import { type Dispatched, realTimeCommitment, realTimeDispatch } from './real-time.js';

export interface HourInput extends Scope {
  /** On the hour, unless the day is taken up part-way. */
  at: Instant;
  day: Span;
  plan: DayPlan;
  dayAhead: Ref;
  nextDayAhead?: Ref;
  realTime: RealTime;
}

export function seesTomorrow(at: Instant, day: Span): boolean {
  return at >= day.end - REAL_TIME_REACH_SECONDS;
}

/**
 * One clock hour. An RTC starts a quarter of an hour before it posts, from the last state known by then, and solves
 * while RTD goes on under the one before it. The day's first RTC starts from midnight, and RTD waits for it.
 */
export async function dispatchHour(
  opening: HourInput,
  desk: Desk = fixedDesk(opening.plan),
): Promise<{ realTime: RealTime; intervals: Ref[] }> {
  let { state, commitment: inForce, solving } = opening.realTime;
  if (opening.at === opening.day.start || !inForce) inForce = await commit(opening, opening.at, state, inForce);

  const runs = [{ postsAt: opening.at, commitment: Promise.resolve(inForce) }];
  const postedBy = (at: Instant): Promise<Commitment> =>
    (runs.findLast(({ postsAt }) => postsAt <= at) ?? runs[0]).commitment;
  const startRtc = (hour: HourInput, postsAt: Instant, from: Ref, previous: Commitment): void =>
    void runs.push({ postsAt, commitment: meanwhile(commit(hour, postsAt, from, previous)) });
  if (solving && isPosting(opening, solving.postsAt)) startRtc(opening, solving.postsAt, solving.state, inForce);

  const intervals: Ref[] = [];
  for (let at = opening.at; at < ceilTo(opening.at + 1, HOUR); ) {
    const hour = { ...opening, plan: await desk.begin(at) };
    if (desk.isOvertaken) break;
    const interval = intervalAt(at, hour.plan.camCalls);
    const quarter = ceilTo(at, QUARTER_HOUR);
    const postsAt = quarter + QUARTER_HOUR;
    if (quarter < interval.end && isPosting(hour, postsAt)) startRtc(hour, postsAt, state, await postedBy(quarter));
    const from = state;
    const dispatching = postedBy(at).then((commitment) => dispatch(hour, interval, from, commitment));
    const dispatched = await desk.post(interval, dispatching);
    state = dispatched.state;
    intervals.push(dispatched.interval);
    at = interval.end;
  }
  return { realTime: { state, commitment: await postedBy(Infinity) }, intervals };
}

function isPosting({ day, plan }: HourInput, at: Instant): boolean {
  return at < day.end && (plan.commitmentEveryMinutes === 15 || isRtc15(at));
}

function startingPoint(hour: HourInput, at: Instant, state: Ref): RealTimeInput {
  const nextDayAhead = seesTomorrow(at, hour.day) ? hour.nextDayAhead : undefined;
  return { inputs: hour.plan.inputs, dayAhead: hour.dayAhead, nextDayAhead, state };
}

function commit(hour: HourInput, postsAt: Instant, state: Ref, previous: Commitment | undefined): Promise<Commitment> {
  const { run, date, plan } = hour;
  const input = { ...startingPoint(hour, postsAt, state), ...previous, postsAt };
  // No RTC15 has come before a run's first hour, so its first RTC checks that hour out.
  const checkoutSeconds = isRtc15(postsAt) || !previous ? plan.checkoutDeadlineSeconds : undefined;
  return asInterval(
    realTimeCommitment,
    { run, date, at: postsAt, input, amp: plan.ampPostings.includes(postsAt), checkoutSeconds },
    { workflowId: workflowIds.rtc(run.id, postsAt), summary: `RTC posting at ${clockLabel(postsAt)}` },
  );
}

function dispatch(hour: HourInput, interval: DispatchInterval, state: Ref, { rtc }: Commitment): Promise<Dispatched> {
  const { run, date, plan } = hour;
  const inputs = (interval.start === hour.at && hour.realTime.postedFrom) || plan.inputs;
  const input = { ...startingPoint(hour, interval.start, state), inputs, rtc, interval };
  const kind = interval.cam ? `RTD-CAM (${interval.cam.mode})` : 'RTD';
  return asInterval(
    realTimeDispatch,
    { run, date, at: interval.start, input, passes: plan.rtdPasses },
    { workflowId: workflowIds.rtd(run.id, interval.start), summary: `${kind} from ${clockLabel(interval.start)}` },
  );
}
