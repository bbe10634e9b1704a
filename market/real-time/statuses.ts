import {
  ceilTo,
  FIVE_MINUTES,
  floorTo,
  HOUR,
  type Instant,
  MINUTE,
  QUARTER_HOUR,
  type Span,
  split,
} from '../calendar/time.js';
import { REAL_TIME_REACH_SECONDS } from '../calendar/timetable.js';
import type { CommitmentReason, DayAheadUnit } from '../results/day-ahead.js';
import { isFastStart, rampMwPerMinute, switchingMw } from '../units/traits.js';
import { selfCommitment } from '../units/treatments.js';
import { type UnitView, viewsOver } from '../units/view.js';
import { dayAheadHourAt, quarterAt, type RealTimeRun } from './run.js';

export interface Status extends Span {
  on: boolean;
  /** When it last started or stopped. */
  since: Instant;
  /** An outage, its own choice or an instruction decides it, so that no RTC can. */
  compelled: boolean;
  /** Off, and free to be started. */
  canStart: boolean;
}

/** What the earlier runs and the operator have said of a step, for every unit. */
export interface Step extends Span {
  dayAhead: DayAheadUnit[];
  byRtc?: boolean[];
  supplemental: string[];
  viewOf(i: number): UnitView;
}

/** What is left of this quarter hour in five-minute steps, then whole quarters as far as real time looks. */
export function stepsFrom(run: RealTimeRun, at: Instant): Step[] {
  const quarterEnd = ceilTo(at + 1, QUARTER_HOUR);
  const near = split({ start: floorTo(at, FIVE_MINUTES), end: quarterEnd }, FIVE_MINUTES);
  const far = split({ start: quarterEnd, end: quarterEnd - QUARTER_HOUR + REAL_TIME_REACH_SECONDS }, QUARTER_HOUR);
  return [...near, ...far].map((span) => ({
    start: span.start,
    end: span.end,
    dayAhead: dayAheadHourAt(run, span.start).units,
    byRtc: quarterAt(run, span.start)?.on,
    supplemental: supplementalIn(run, span),
    viewOf: viewsOver(run.conditions, span),
  }));
}

/** Day-ahead commitments that RTC may not undo. */
const FOR_RELIABILITY: (CommitmentReason | undefined)[] = ['reliability-unit', 'local-reliability'];

/** The generators that the operator has committed. */
export function supplementalIn({ conditions }: RealTimeRun, span: Span): string[] {
  return conditions.events('supplemental-commitment', span).map(({ generator }) => generator);
}

function wanted(view: UnitView, i: number, step: Step): { on: boolean; compelled: boolean } {
  const { committed } = step.dayAhead[i];
  if (FOR_RELIABILITY.includes(committed) || step.supplemental.includes(view.generator.id))
    return { on: true, compelled: true };
  const own = selfCommitment(view);
  if (own !== undefined) return { on: own, compelled: true };
  const byRtc = isFastStart(view.generator) ? step.byRtc?.[i] : undefined;
  return { on: byRtc ?? committed !== undefined, compelled: false };
}

/**
 * A unit's status at each step. It wants what the day-ahead market or RTC scheduled; it gets that as soon as its
 * real minimum run or down time allows, on a quarter hour. Outages and the ISO's own instructions act at once.
 */
export function statusesOf(run: RealTimeRun, i: number, steps: Step[]): Status[] {
  const { minRunHours, minDownHours } = run.conditions.system.generators[i];
  const { instructed, heldOffUntil = -Infinity } = run.state.units[i];
  let { on, since } = run.state.units[i];
  const isHeld = ({ start }: Span): boolean =>
    start < ceilTo(since + (on ? minRunHours : minDownHours) * HOUR, QUARTER_HOUR);
  return steps.map((step) => {
    const view = step.viewOf(i);
    const barred = !view.available || step.start < heldOffUntil;
    let next = wanted(view, i, step);
    if (barred) next = { on: false, compelled: true };
    else if (instructed && step.end > instructed.from && step.start < instructed.until)
      next = { on: true, compelled: true };
    else if (selfCommitment(view) === undefined && next.on !== on && isHeld(step))
      next = { on, compelled: next.compelled };
    if (next.on !== on) [on, since] = [next.on, Math.max(step.start, run.state.at)];
    return {
      start: step.start,
      end: step.end,
      on,
      since,
      compelled: next.compelled,
      canStart: !on && !barred && !isHeld(step),
    };
  });
}

export function statusAt(statuses: Status[], at: Instant): Status {
  return statuses.findLast(({ start }) => start <= at) ?? statuses[0];
}

/** When the unit next starts or stops. */
export function nextSwitch(statuses: Status[], after: Status): Instant {
  return statuses.find(({ start, on }) => start > after.start && on !== after.on)?.start ?? Infinity;
}

/** The most that a running unit can give at a moment and still come down for its next stop. */
export function beforeStopMw(view: UnitView, statuses: Status[], status: Status, at: Instant): number {
  const minutes = Math.max(0, nextSwitch(statuses, status) - at) / MINUTE;
  return switchingMw(view.generator, view.offer) + (minutes > 0 ? rampMwPerMinute(view.generator) * minutes : 0);
}

/** The most that a unit can give at a moment after starting. */
export function afterStartMw(view: UnitView, startedAt: Instant, at: Instant): number {
  const minutes = Math.max(0, at - startedAt - FIVE_MINUTES) / MINUTE;
  return switchingMw(view.generator, view.offer) + (minutes > 0 ? rampMwPerMinute(view.generator) * minutes : 0);
}
