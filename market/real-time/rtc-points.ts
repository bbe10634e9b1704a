import { FIVE_MINUTES, HOUR, MINUTE, QUARTER_HOUR, type Span, split } from '../calendar/time.js';
import type { Conditions } from '../case/conditions.js';
import { isExternal } from '../interchange/transactions.js';
import type { TimePoint } from '../model/problem.js';
import { ADVISORY_LOSS_TOLERANCE, timePoint } from '../model/time-point.js';
import { sum } from '../numbers.js';
import { isIntermittent } from '../units/traits.js';
import type { UnitView } from '../units/view.js';
import { reducedLoads } from './demand-response.js';
import { type RealTimeRun, realTimeView } from './run.js';
import { realTimeBids } from './schedules.js';
import { netLoadMw, STEP_SHARE, spareRampMw } from './step-points.js';

/** The loads of a span's highest five minutes. A commitment for the mean would be short in those. */
export function peakLoadsMw(conditions: Conditions, span: Span): number[] {
  return split(span, FIVE_MINUTES)
    .map((interval) => reducedLoads(conditions, interval).loadsMw)
    .reduce((peak, loadsMw) => (sum(loadsMw) > sum(peak) ? loadsMw : peak));
}

/** A dip of this share of the load, under a unit's mean over a period, is one that a commitment must cover. */
const DIP_SHARE = 0.02;

/** A unit over a period. One that gives what its forecast or schedule says is taken at the bottom of any dip in that. */
export function viewToCommitFor(run: RealTimeRun, i: number, span: Span): UnitView {
  const { conditions } = run;
  const view = realTimeView(run, i, span);
  const isGiven = isIntermittent(view.generator) || view.offer.mode === 'self-committed-fixed';
  if (!isGiven) return view;
  const quantity = isIntermittent(view.generator) ? 'upper-limit' : 'self-schedule';
  const mwOver = (period: Span): number => conditions.mw(quantity, view.generator.id, period) ?? 0;
  const lowest = split(span, FIVE_MINUTES).reduce((low, interval) => (mwOver(interval) < mwOver(low) ? interval : low));
  const dipMw = mwOver(span) - mwOver(lowest);
  return dipMw > 0 && dipMw > DIP_SHARE * sum(reducedLoads(conditions, lowest).loadsMw)
    ? realTimeView(run, i, lowest)
    : view;
}

/** Whether one change in these levels is over half of all their changes, and over `leastMw`. */
function hasStep(levelsMw: number[], leastMw: number): boolean {
  const changesMw = levelsMw.slice(1).map((mw, k) => Math.abs(mw - levelsMw[k]));
  return Math.max(...changesMw) > Math.max(leastMw, sum(changesMw) / 2);
}

/** Whether most of the change from the quarter before comes at once: in load, supply, a planned event or hourly interchange. */
function followsStep(run: RealTimeRun, { start, end }: Span, spareMw: number): boolean {
  const { conditions } = run;
  const intervals = split({ start: start - FIVE_MINUTES, end }, FIVE_MINUTES);
  const loadsMw = intervals.map((interval) => sum(reducedLoads(conditions, interval).loadsMw));
  const leastMw = STEP_SHARE * Math.abs(loadsMw[0]);
  return (
    hasStep(loadsMw, leastMw) ||
    hasStep(
      intervals.map((interval) => netLoadMw(conditions, interval.start)),
      Math.max(leastMw, spareMw),
    ) ||
    conditions.allEvents().some((event) => 'equipment' in event && start <= event.start && event.start < end) ||
    (start % HOUR === 0 && [start - 1, start].some((at) => realTimeBids(run, at).some(isExternal)))
  );
}

/** RTC's points. RTD must meet a step within one interval, so RTC counts on no more ramp than that for it. */
export function rtcTimePoints(run: RealTimeRun, quarters: Span[]): TimePoint[] {
  const spareMw = spareRampMw(run);
  return quarters.map((quarter, t) => {
    const first = quarter.start + QUARTER_HOUR / 2 - run.state.at;
    const rampSeconds = t === 0 ? first : followsStep(run, quarter, spareMw) ? FIVE_MINUTES : QUARTER_HOUR;
    return timePoint(run.conditions, {
      ...quarter,
      rampMinutes: rampSeconds / MINUTE,
      lossTolerance: ADVISORY_LOSS_TOLERANCE,
      loadsMw: peakLoadsMw(run.conditions, quarter),
    });
  });
}
