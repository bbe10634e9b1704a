import { dispatchDay, HOUR, type Instant, split } from '../../market/calendar/time.js';
import { type CamCall, intervalsOfHour } from '../../market/calendar/timetable.js';
import type { Timeline } from '../../market/case/timeline.js';
import type { Amendment, Manifest, PlannedDay } from '../manifest.js';
import type { DayPlan } from '../steps.js';
import type { Artifacts } from '../store.js';

/** What a user asks of a run that has begun. It is stored as a `change` artifact, and passed by reference. */
export interface Change extends Pick<Amendment, 'kind' | 'note' | 'by' | 'sentAt'> {
  /** The days that remain, from a case that was read again. */
  replan?: Pick<Manifest, 'days' | 'settings' | 'source'>;
  /** Laid over the case's own data. */
  data?: Timeline;
  /** A call with no time takes effect as soon as it can. */
  call?: Omit<CamCall, 'at'> & { at?: Instant };
}

/** A change that the run cannot take. Nothing of it has been applied. */
export class RefusedChangeError extends Error {
  override readonly name = 'RefusedChangeError';
}

export async function storePlan(artifacts: Artifacts, plan: DayPlan): Promise<PlannedDay> {
  const intervals = split(dispatchDay(plan.date), HOUR).flatMap(({ start }) => intervalsOfHour(start, plan.camCalls));
  return { date: plan.date, plan: await artifacts.put('day-plan', plan), intervals: intervals.length };
}
