import { prepareDay } from '../../activities/prepare.js';
import type { PlannedDay } from '../../activities/record/run-record.js';
import type { Artifacts } from '../../activities/store.js';
import { addDays, type DispatchDate, dispatchDay, HOUR, split } from '../../market/calendar/time.js';
import { intervalsOfHour } from '../../market/calendar/timetable.js';
import type { Case } from '../../market/case/case.js';

/** Stores each day's inputs, so that the run no longer depends on the case's files. */
export async function planDays(
  artifacts: Artifacts,
  kase: Case,
  from: DispatchDate,
  count: number,
): Promise<PlannedDay[]> {
  const days: PlannedDay[] = [];
  for (let offset = 0; offset < count; offset++) {
    const date = addDays(from, offset);
    const plan = await prepareDay(artifacts, kase, date);
    const intervals = split(dispatchDay(date), HOUR).flatMap(({ start }) => intervalsOfHour(start, plan.camCalls));
    days.push({ date, plan: await artifacts.put('day-plan', plan), intervals: intervals.length });
  }
  return days;
}
