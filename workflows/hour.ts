import type { Instant, Span } from '../market/calendar/time.js';
import { type DispatchInterval, REAL_TIME_REACH_SECONDS } from '../market/calendar/timetable.js';
import type { DayPlan, RealTime, RealTimeInput, Ref } from '../record/steps.js';
import type { Scope } from './execution.js';

export interface HourInput extends Scope {
  /** On the hour, unless the day is taken up part-way. */
  at: Instant;
  day: Span;
  plan: DayPlan;
  dayAhead: Ref;
  nextDayAhead?: Ref;
  realTime: RealTime;
}

/** What an hour asks of the day that it is part of. */
export interface DayControl {
  /** Waits until the interval that starts then may begin, and gives the plan that it follows. */
  begin(at: Instant): Promise<DayPlan>;
  mustRewind(): boolean;
  /** Sees that something is posted for the interval on time. */
  post<T>(interval: DispatchInterval, dispatching: Promise<T>): Promise<T>;
}

/** An hour of a batch is a workflow of its own, and keeps the plan that it was given. */
export function fixedPlan(plan: DayPlan): DayControl {
  return { begin: async () => plan, mustRewind: () => false, post: (_, dispatching) => dispatching };
}

export function seesTomorrow(at: Instant, day: Span): boolean {
  return at >= day.end - REAL_TIME_REACH_SECONDS;
}

export function realTimeInput(hour: HourInput, at: Instant, state: Ref): RealTimeInput {
  const nextDayAhead = seesTomorrow(at, hour.day) ? hour.nextDayAhead : undefined;
  return { inputs: hour.plan.inputs, dayAhead: hour.dayAhead, nextDayAhead, state };
}
