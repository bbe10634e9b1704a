import { addDays, type DispatchDate } from '../market/calendar/time.js';
import type { Case } from '../market/case/case.js';
import { storePlan } from '../record/changes/change.js';
import { prepareDay } from '../record/changes/prepare-day.js';
import type { PlannedDay } from '../record/manifest.js';
import type { Artifacts } from '../record/store.js';

/** Stores each day's inputs, so that the run no longer depends on the case's files. */
export async function planDays(
  artifacts: Artifacts,
  kase: Case,
  from: DispatchDate,
  count: number,
): Promise<PlannedDay[]> {
  const days: PlannedDay[] = [];
  for (let offset = 0; offset < count; offset++) {
    days.push(await storePlan(artifacts, await prepareDay(artifacts, kase, addDays(from, offset))));
  }
  return days;
}
