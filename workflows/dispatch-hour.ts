import { ceilTo, clockLabel, HOUR } from '../market/calendar/time.js';
import { type DispatchInterval, intervalAt } from '../market/calendar/timetable.js';
import type { RealTime, Ref } from '../record/steps.js';
import { asInterval } from './execution.js';
import { type DayControl, fixedPlan, type HourInput, realTimeInput } from './hour.js';
import { workflowIds } from './ids.js';
import { type Dispatched, realTimeDispatch } from './real-time.js';
import { RtcRuns } from './rtc-runs.js';

/** One clock hour: an RTD for each interval under the latest RTC posted, while the next RTC solves. */
export async function dispatchHour(
  opening: HourInput,
  day: DayControl = fixedPlan(opening.plan),
): Promise<{ realTime: RealTime; intervals: Ref[] }> {
  const rtcRuns = await RtcRuns.open(opening);
  const end = ceilTo(opening.at + 1, HOUR);
  const intervals: Ref[] = [];
  let {
    at,
    realTime: { state },
  } = opening;

  while (at < end) {
    const hour = { ...opening, plan: await day.begin(at) };
    if (day.mustRewind()) break;
    const interval = intervalAt(at, hour.plan.camCalls);
    await rtcRuns.startIfDue(hour, interval, state);
    const dispatched = await day.post(interval, runRtd(hour, interval, state, rtcRuns));
    intervals.push(dispatched.interval);
    state = dispatched.state;
    at = interval.end;
  }
  return { realTime: { state, commitment: await rtcRuns.postedBy(Infinity) }, intervals };
}

async function runRtd(hour: HourInput, interval: DispatchInterval, state: Ref, rtcRuns: RtcRuns): Promise<Dispatched> {
  const { run, date, plan } = hour;
  const { rtc } = await rtcRuns.postedBy(interval.start);
  const inputs = (interval.start === hour.at && hour.realTime.postedFrom) || plan.inputs;
  const input = { ...realTimeInput(hour, interval.start, state), inputs, rtc, interval };
  const kind = interval.cam ? `RTD-CAM (${interval.cam.mode})` : 'RTD';
  return asInterval(
    realTimeDispatch,
    { run, date, at: interval.start, input, passes: plan.rtdPasses },
    { workflowId: workflowIds.rtd(run.id, interval.start), summary: `${kind} from ${clockLabel(interval.start)}` },
  );
}
