import { type DispatchDate, dispatchDay, HOUR, QUARTER_HOUR, type Span, split } from '../../market/calendar/time.js';
import { type CamCall, REAL_TIME_REACH_SECONDS } from '../../market/calendar/timetable.js';
import type { Case } from '../../market/case/case.js';
import { Conditions } from '../../market/case/conditions.js';
import { type Slice, Slicer } from '../../market/case/slice.js';
import { weekOf } from '../../market/day-ahead/outlook.js';
import { horizonOf } from '../../market/day-ahead/run.js';
import { EDITIONS } from '../../market/editions.js';
import { isExternal } from '../../market/interchange/transactions.js';
import { bidsForRtAmp } from '../../market/mitigation/rt-amp.js';
import { isLongStart } from '../../market/units/traits.js';
import type { DayInputs } from '../day-inputs.js';
import type { DayPlan } from '../steps.js';
import type { Artifacts } from '../store.js';

/** A call in the last quarter hour of the day before may still be running at midnight. */
export function camCallsOn({ timeline }: Pick<Case, 'timeline'>, day: Span): CamCall[] {
  return timeline.events.flatMap((event) =>
    event.kind === 'rtd-cam' && event.call.at > day.start - QUARTER_HOUR && event.call.at < day.end ? [event.call] : [],
  );
}

export function ampPostingsOn(
  { system, settings }: Pick<Case, 'system' | 'settings'>,
  day: Span,
  slices: Slice[],
): number[] {
  const edition = EDITIONS[settings.tariff];
  if (!edition.realTimeMitigation) return [];
  const { network, mitigation } = settings;
  const conditions = new Conditions({ system, edition, network, slices, knownAt: day.start, mitigation: [] });
  return split(day, QUARTER_HOUR)
    .map(({ start }) => start)
    .filter((postsAt) => bidsForRtAmp(conditions, postsAt, mitigation).length > 0);
}

/** Stores all that one day's steps can read of a case, cut so that each step can be keyed by its own part. */
export async function prepareDay(artifacts: Artifacts, kase: Case, date: DispatchDate): Promise<DayPlan> {
  const { system, settings } = kase;
  const edition = EDITIONS[settings.tariff];
  const day = dispatchDay(date);
  const slicer = new Slicer(kase, date);
  const store = (slice: Slice): Promise<string> => artifacts.put('timeline', slice);
  const seen = { start: day.start, end: day.end + REAL_TIME_REACH_SECONDS };
  const hours = split(seen, HOUR).map((hour) => slicer.slice('real-time', hour));
  const longStartOutlook = system.generators.some(isLongStart);

  const inputs: DayInputs = {
    date,
    tariff: settings.tariff,
    settings,
    system: await artifacts.put('system', system),
    dayAhead: await store(slicer.slice('day-ahead', horizonOf(date, settings.dayAhead.lookAheadHours))),
    outlook: longStartOutlook ? await store(slicer.slice('day-ahead', weekOf(date))) : undefined,
    hours: await Promise.all(hours.map(async (slice) => ({ start: slice.start, timeline: await store(slice) }))),
    billing: kase.billing && (await artifacts.put('billing', kase.billing)),
  };
  return {
    date,
    inputs: await artifacts.put('day-inputs', inputs),
    dayAheadPass3: edition.dayAheadPass3,
    longStartOutlook,
    rtdPasses: edition.rtdPasses,
    commitmentEveryMinutes: edition.commitmentEveryMinutes,
    ampPostings: ampPostingsOn(kase, day, hours),
    camCalls: camCallsOn(kase, day),
    checkoutDeadlineSeconds: kase.timeline.transactions.some(isExternal)
      ? settings.checkout.deadlineSeconds
      : undefined,
  };
}
