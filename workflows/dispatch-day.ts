import { condition, setHandler } from '@temporalio/workflow';
import type { LiveClock } from '../market/calendar/live-clock.js';
import { clockLabel, dispatchDay as daySpan, floorTo, HOUR } from '../market/calendar/time.js';
import type { RealTime, Ref, Resumption, SettlementInput, SettlementOutput } from '../record/steps.js';
import { Amendments } from './amendments.js';
import { dispatchHour } from './dispatch-hour.js';
import { asChild, asHour, type Scope, step } from './execution.js';
import { type DayControl, seesTomorrow } from './hour.js';
import { workflowIds } from './ids.js';
import { postOnTime, untilRtdBegins } from './live-clock.js';
import { tomorrowPosted } from './messages.js';

type Posted = NonNullable<Resumption['posted']>;

export interface DispatchDayInput extends Scope, Pick<Resumption, 'posted'> {
  dayAhead: Ref;
  realTime: RealTime;
  /** Whether the run goes on to the next day, whose market the evening's runs then look into. */
  hasTomorrow: boolean;
  clock?: LiveClock;
}

/** Real time from midnight to midnight, then the day's bill. */
export async function dispatchDay(input: DispatchDayInput): Promise<RealTime> {
  const { run, date, dayAhead } = input;
  let nextDayAhead: Ref | undefined;
  setHandler(tomorrowPosted, (ref) => {
    nextDayAhead = ref;
  });

  const day = daySpan(date);
  const midnight = (): Posted => ({ until: day.start, intervals: [] });
  let { until: at, intervals } = input.posted ?? midnight();
  let { realTime } = input;
  const amendments = new Amendments({ run, date }, at, input.clock);
  const control = controlOf({ run, date }, amendments, input.clock);
  while (at < day.end) {
    const start = floorTo(at, HOUR);
    const needsTomorrow = input.hasTomorrow && seesTomorrow(start + HOUR, day);
    if (needsTomorrow) await condition(() => nextDayAhead !== undefined);
    const plan = await control.begin(at);
    const hour = await asHour(
      dispatchHour,
      { run, date, at, day, plan, dayAhead, nextDayAhead: needsTomorrow ? nextDayAhead : undefined, realTime },
      control,
      { workflowId: workflowIds.hour(run.id, start), summary: `Hour beginning ${clockLabel(start)}` },
    );
    const back = amendments.mustRewind ? await amendments.rewind() : undefined;
    const onward = { until: start + HOUR, intervals: [...intervals, ...hour.intervals] };
    ({ until: at, intervals } = back ? (back.posted ?? midnight()) : onward);
    realTime = back?.realTime ?? hour.realTime;
  }

  const { inputs } = await amendments.finalPlan();
  await asChild(
    settlement,
    { run, date, input: { inputs, dayAhead, intervals } },
    { workflowId: workflowIds.settlement(run.id, date), summary: `Settlement of ${date}` },
  );
  await amendments.close();
  return realTime;
}

/** Only a live run has a clock to keep to. */
function controlOf(day: Scope, amendments: Amendments, clock?: LiveClock): DayControl {
  const mustRewind = (): boolean => amendments.mustRewind;
  return {
    mustRewind,
    async begin(at) {
      if (clock) await untilRtdBegins(clock, at, mustRewind);
      return amendments.begin(at);
    },
    post: (interval, dispatching) =>
      clock && interval.start >= amendments.postedUntil ? postOnTime(day, clock, interval, dispatching) : dispatching,
  };
}

export function settlement(day: Scope & { input: SettlementInput }): Promise<SettlementOutput> {
  return step(day, 'settleDay', day.input, 'Two settlements and the ledger');
}
