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
import type { Commitment, CommitmentGround } from '../results/commitment.js';
import { isFastStart, isFreeToRun, isFreeToStart, rampMwPerMinute, switchingMw } from '../units/traits.js';
import { selfCommitment } from '../units/treatments.js';
import { type UnitView, viewsOver } from '../units/view.js';
import { commitmentsOf, isFirm } from './commitments.js';
import { type RealTimeRun, withOwnSchedule } from './run.js';

export interface Status extends Span {
  on: boolean;
  /** Why it is on. */
  ground?: CommitmentGround;
  /** When it last started or stopped. */
  since: Instant;
  /** An outage, its own choice or a firm commitment decides it, so that no RTC can. */
  compelled: boolean;
  /** Off, and free to be started. */
  canStart: boolean;
}

export interface Step extends Span {
  viewOf(i: number): UnitView;
}

export function stepsOver(run: RealTimeRun, spans: Span[]): Step[] {
  return spans.map((span) => {
    const viewOf = viewsOver(run.conditions, span);
    return { start: span.start, end: span.end, viewOf: (i) => withOwnSchedule(run, i, span, viewOf(i)) };
  });
}

/** What is left of this quarter hour in five-minute steps, then whole quarters as far as real time looks. */
export function stepsFrom(run: RealTimeRun, at: Instant): Step[] {
  const quarterEnd = ceilTo(at + 1, QUARTER_HOUR);
  const near = split({ start: floorTo(at, FIVE_MINUTES), end: quarterEnd }, FIVE_MINUTES);
  const far = split({ start: quarterEnd, end: quarterEnd - QUARTER_HOUR + REAL_TIME_REACH_SECONDS }, QUARTER_HOUR);
  return stepsOver(run, [...near, ...far]);
}

/** These hold even over a unit's own choice to be off. */
const ORDERED: CommitmentGround[] = ['rtd', 'rtd-cam', 'operator', 'reliability-unit', 'local-reliability'];

/** The ground on which a unit is wanted on, if it is, and whether RTC has no say in that. */
function wanted(
  view: UnitView,
  commitment: Commitment | undefined,
  isOn: boolean,
): Pick<Status, 'ground' | 'compelled'> {
  const { generator, offer } = view;
  if (commitment && ORDERED.includes(commitment.ground)) return { ground: commitment.ground, compelled: true };
  const own = selfCommitment(view);
  if (own !== undefined) return { ground: own ? 'self' : undefined, compelled: true };
  if (commitment && isFirm(commitment)) return { ground: commitment.ground, compelled: true };
  const isFree = isFreeToRun(generator, offer) && (isOn || (isFastStart(generator) && isFreeToStart(offer)));
  if (!isFree) return { ground: commitment?.ground, compelled: false };
  return { ground: commitment?.ground === 'economic' ? 'economic' : 'free', compelled: true };
}

/**
 * A unit's status at each step. It gets what its commitments ask as soon as its real minimum run or down time allows,
 * on a quarter hour. Outages, its own choice and RTD's instructions act at once.
 */
export function statusesOf(run: RealTimeRun, i: number, steps: Step[]): Status[] {
  const { minRunHours, minDownHours } = run.conditions.system.generators[i];
  const { heldOffUntil = -Infinity } = run.state.units[i];
  const commitments = commitmentsOf(run, i);
  let { on, since } = run.state.units[i];
  const isHeld = ({ start }: Span): boolean =>
    start < ceilTo(since + (on ? minRunHours : minDownHours) * HOUR, QUARTER_HOUR);
  return steps.map((step) => {
    const view = step.viewOf(i);
    const barred = !view.available || step.start < heldOffUntil;
    const commitment = commitments.find(({ start, end }) => start < step.end && step.start < end);
    let { ground, compelled } = barred ? { ground: undefined, compelled: true } : wanted(view, commitment, on);
    const actsAtOnce = barred || ground === 'rtd' || ground === 'rtd-cam' || selfCommitment(view) !== undefined;
    if (!actsAtOnce && (ground !== undefined) !== on && isHeld(step)) ground = on ? 'minimum-run' : undefined;
    if ((ground !== undefined) !== on) [on, since] = [!on, Math.max(step.start, run.state.at)];
    return {
      start: step.start,
      end: step.end,
      on,
      ground,
      since,
      compelled,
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
