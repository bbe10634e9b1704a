import { operation } from '../../formats/wording.js';
import { marketTimeOf } from '../../market/calendar/live-clock.js';
import { addDays, dispatchDay, type Instant } from '../../market/calendar/time.js';
import { lateItems, type OpenFrom } from '../../market/case/deadlines.js';
import { closesAt } from '../../market/day-ahead/run.js';
import type { Amendment, PlannedDay } from '../manifest.js';
import type { Position } from '../resumption.js';
import type { RunRecord } from '../run-record.js';
import type { DayPlan } from '../steps.js';
import type { Ref } from '../store.js';
import { type Change, RefusedChangeError, storePlan } from './change.js';
import { dataOf, deliver } from './deliver.js';
import { checkSameSystem, keepingPast } from './replan.js';

const SHOWN = 10;
/** Time for a live call's passes to solve before its base points are due. */
const CALL_NOTICE_SECONDS = 30;

/** Tomorrow's market solves from midnight, or in a live run from its closing time. */
async function openFrom(record: RunRecord, { date, at, begun }: Position): Promise<OpenFrom> {
  const clock = await record.live.clock();
  const tomorrowIsOpen = clock && marketTimeOf(clock, Date.now()) < closesAt(addDays(date, 1));
  const closedDays = begun ? (tomorrowIsOpen ? 1 : 2) : 0;
  return { realTime: at, dayAhead: dispatchDay(addDays(date, closedDays)).start };
}

/** A live call cuts into the interval that is running, unless the day has begun its last. */
async function callsFrom(record: RunRecord, { date, at }: Position): Promise<Instant> {
  const [clock, day] = [await record.live.clock(), dispatchDay(date)];
  if (!clock || at >= day.end) return at;
  return Math.min(at, Math.max(day.start, marketTimeOf(clock, Date.now()) + CALL_NOTICE_SECONDS));
}

/** Data that was sent to the run earlier stays in force over the case that is read again. */
async function replanned(record: RunRecord, days: PlannedDay[], position: Position): Promise<DayPlan[]> {
  const { artifacts } = record;
  let plans = await Promise.all(days.map(({ plan }) => artifacts.get<DayPlan>('day-plan', plan)));
  for (const { change, open, callAt } of await record.amendments()) {
    const data = dataOf(await artifacts.get<Change>('change', change), callAt ?? open.realTime);
    plans = await Promise.all(plans.map((plan) => deliver(artifacts, plan, data, open)));
  }
  const [fresh, ...later] = plans.filter(({ date }) => date >= position.date);
  const isFirstDay = (await record.manifest()).days[0].date === position.date;
  if (isFirstDay && !position.begun) return [fresh, ...later];
  const old = await record.plan(position.date);
  await checkSameSystem(artifacts, old, fresh);
  return [position.begun ? await keepingPast(artifacts, old, fresh, position.at) : fresh, ...later];
}

async function delivered(
  record: RunRecord,
  change: Change,
  days: PlannedDay[],
  open: OpenFrom,
  earliestCall: Instant,
): Promise<DayPlan[]> {
  const data = dataOf(change, earliestCall);
  const late = [
    ...(change.data ? lateItems(change.data, open) : []),
    ...lateItems(dataOf({ ...change, data: undefined }, earliestCall), { ...open, realTime: earliestCall }),
  ];
  if (late.length > 0) {
    const lines = [...late.slice(0, SHOWN), ...(late.length > SHOWN ? [`${late.length - SHOWN} more are late.`] : [])];
    const remedy = `Nothing was applied. Leave out what is late, or change the past with ${operation('rerun')}.`;
    throw new RefusedChangeError([...lines, remedy].join('\n'));
  }
  const { artifacts } = record;
  const plans: DayPlan[] = [];
  for (const { plan } of days) plans.push(await deliver(artifacts, await artifacts.get('day-plan', plan), data, open));
  return plans;
}

/** What a change would do to a run at this position. It stores the new plans, but does not put them in force. */
export async function draftAmendment(record: RunRecord, ref: Ref, position: Position): Promise<Amendment> {
  const change = await record.artifacts.get<Change>('change', ref);
  const { kind, note, by, sentAt, replan } = change;
  const open = await openFrom(record, position);
  const earliestCall = await callsFrom(record, position);
  const remaining = (await record.manifest()).days.filter(({ date }) => date >= position.date);
  const plans = replan
    ? await replanned(record, replan.days, position)
    : await delivered(record, change, remaining, open, earliestCall);
  const planned = await Promise.all(plans.map((plan) => storePlan(record.artifacts, plan)));
  const days = planned.filter(({ plan }, k) => plan !== remaining[k].plan);
  if (!replan && days.length === 0) {
    throw new RefusedChangeError(`That changes nothing in the days that run ${record.id} has left. Check its times.`);
  }
  const callAt = change.call && (change.call.at ?? earliestCall);
  return {
    kind,
    note,
    by,
    sentAt,
    change: ref,
    open,
    callAt,
    days,
    settings: replan?.settings,
    source: replan?.source,
  };
}

/** Puts a change in force and on record, once however often it is called. */
export async function amend(record: RunRecord, ref: Ref, position: Position): Promise<Amendment> {
  for (;;) {
    const earlier = await record.amendments();
    const done = earlier.find(({ change }) => change === ref);
    if (done) return done;
    const amendment = await draftAmendment(record, ref, position);
    if (await record.addAmendment(earlier.length + 1, amendment)) return amendment;
  }
}
