import { ceilTo, FIVE_MINUTES, floorTo, HOUR, type Instant, QUARTER_HOUR, type Span, split } from '../calendar/time.js';
import type { Conditions } from '../case/conditions.js';
import type { Generator } from '../case/system.js';
import type { Quantity } from '../case/timeline.js';
import { isExternal } from '../interchange/transactions.js';
import { sumOf } from '../numbers.js';
import { isIntermittent, rampMwPerMinute } from '../units/traits.js';
import { quarterAt, type RealTimeRun } from './run.js';
import { allowedMw, decidedSchedule, realTimeBids } from './schedules.js';
import type { Status } from './statuses.js';

// Between two time points a run assumes that everything changes evenly. A step breaks that: it must be met within one
// interval's ramp. So the intervals on both sides of a step become points of their own. This is our assumption.

/** A change of slope is a step when it is this share of a load or limit, or of the system's load. */
export const STEP_SHARE = 0.01;
/** Or when all changes of slope together take this share of the ramp that the running units have to spare. */
const SHARE_OF_SPARE_RAMP = 0.25;

const LARGE_FLEET = 50;
/** Of the load, in one interval. */
const AMPLE_RAMP_SHARE = 0.02;

const OF_UNITS: Quantity[] = ['upper-limit', 'self-schedule'];
const NOT_FORESEEN: Quantity[] = ['metered-load', 'metered-output', 'inflow'];

function fiveMinutesFrom(start: Instant): Span {
  return { start, end: start + FIVE_MINUTES };
}

/** What the running units can add, or give up, in one interval, whichever is less. */
export function spareRampMw({ conditions, state }: RealTimeRun): number {
  const roomMw = (side: 1 | -1): number =>
    sumOf(conditions.system.generators, (generator, i) => {
      const { treatment, outputMw } = state.units[i];
      const limitMw = side > 0 ? generator.normalUpperMw : generator.offer.minGenMw;
      const moves = treatment === 'dispatchable' && (generator.kind === 'conventional' || side < 0);
      return moves ? Math.min(5 * rampMwPerMinute(generator), Math.max(0, side * (limitMw - outputMw))) : 0;
    });
  return Math.min(roomMw(1), roomMw(-1));
}

/** The load that is left for units that the ISO moves, in the interval that begins then. */
export function netLoadMw(conditions: Conditions, start: Instant): number {
  const span = fiveMinutesFrom(start);
  const { loads, generators } = conditions.system;
  const givenMw = (generator: Generator): number | undefined =>
    conditions.mw(isIntermittent(generator) ? 'upper-limit' : 'self-schedule', generator.id, span);
  return sumOf(loads, ({ id }) => conditions.mw('load', id, span) ?? 0) - sumOf(generators, (one) => givenMw(one) ?? 0);
}

/** Whether loads, limits or schedules change their slope in the interval that begins then. */
function seriesBendAt(conditions: Conditions, start: Instant, spareMw: number): boolean {
  const spans = [-1, 0, 1].map((k) => fiveMinutesFrom(start + k * FIVE_MINUTES));
  const slices = new Set(spans.map((span) => conditions.sliceAt(span.start)));
  const seen = new Set<string>();
  let [bentMw, loadMw] = [0, 0];
  for (const { series } of slices) {
    for (const { quantity, id, values } of series) {
      const isFlat = slices.size === 1 && values.length === 1 && quantity !== 'load';
      if (isFlat || NOT_FORESEEN.includes(quantity) || seen.size === seen.add(`${quantity} ${id}`).size) continue;
      const [before, now, after] = spans.map((span) => conditions.mw(quantity, id, span));
      if (before === undefined || now === undefined || after === undefined) {
        if (before !== now || now !== after) return true;
        continue;
      }
      const mw = Math.abs(before - 2 * now + after);
      if (!OF_UNITS.includes(quantity) && mw > STEP_SHARE * Math.abs(now)) return true;
      bentMw += mw;
      if (quantity === 'load') loadMw += now;
    }
  }
  return bentMw > Math.min(STEP_SHARE * loadMw, SHARE_OF_SPARE_RAMP * spareMw) + 1e-4;
}

function interchangeAt(run: RealTimeRun, at: Instant): string {
  const flowing = realTimeBids(run, at).filter(isExternal);
  return flowing
    .map((one) => [one.id, Math.min(decidedSchedule(run, one, at).scheduledMw, allowedMw(run, one, at))])
    .join();
}

/** The boundaries between intervals at which a known event, an offer, a schedule or a commitment begins or ends. */
function stepTimes(run: RealTimeRun, statuses: Status[][], horizon: Span): Set<Instant> {
  const { conditions } = run;
  const times = new Set<Instant>();
  for (const own of statuses)
    for (const [k, { start, on }] of own.entries()) if (k > 0 && on !== own[k - 1].on) times.add(start);
  for (const { start, end } of conditions.allEvents())
    times.add(floorTo(start, FIVE_MINUTES)).add(ceilTo(end, FIVE_MINUTES));
  for (let at = ceilTo(horizon.start, QUARTER_HOUR); at < horizon.end; at += QUARTER_HOUR) {
    const [before, after] = [quarterAt(run, at - 1), quarterAt(run, at)];
    const changesLevel = (i: number): boolean =>
      conditions.offer(i, at).mode === 'iso-committed-fixed' && before?.outputsMw[i] !== after?.outputsMw[i];
    const offers = at % HOUR === 0 ? [...conditions.sliceAt(at - 1).offers, ...conditions.sliceAt(at).offers] : [];
    const steps =
      offers.some(({ start, end }) => start === at || end === at) ||
      interchangeAt(run, at - 1) !== interchangeAt(run, at) ||
      statuses.some((_, i) => changesLevel(i));
    if (steps) times.add(at);
  }
  return times;
}

/** A large fleet has a step in most intervals. With ramp to spare it needs no more than a quarter hour to prepare for one. */
function spanToCut(conditions: Conditions, { start, end }: Span, spareMw: number): Span {
  const { loads, generators } = conditions.system;
  const loadMw = sumOf(loads, ({ id }) => conditions.mw('load', id, fiveMinutesFrom(start)) ?? 0);
  const isNimble = generators.length >= LARGE_FLEET && spareMw >= AMPLE_RAMP_SHARE * loadMw;
  return { start, end: isNimble ? Math.min(start + QUARTER_HOUR, end) : end };
}

/** The tariff's points (17.1.2.1.1), cut wherever a step lands between them, and the ends of the points beside a step. */
export function withStepPoints(
  run: RealTimeRun,
  statuses: Status[][],
  points: Span[],
): { points: Span[]; besideSteps: Instant[] } {
  const { conditions } = run;
  if (points.length === 1 || conditions.system.generators.every((unit) => rampMwPerMinute(unit) === Infinity)) {
    return { points, besideSteps: [] };
  }
  const horizon = { start: points[0].end, end: points[points.length - 1].end };
  const [times, spareMw] = [stepTimes(run, statuses, horizon), spareRampMw(run)];
  const nearest = split(spanToCut(conditions, horizon, spareMw), FIVE_MINUTES).filter(
    ({ start, end }) => times.has(start) || times.has(end) || seriesBendAt(conditions, start, spareMw),
  );
  // Storage may bridge a step that is too much for one interval's ramp, while the units go on catching up.
  const hasStorage = conditions.system.generators.some(({ reservoir }) => reservoir);
  const catchingUp = [points[0], ...nearest].flatMap(({ end }) => {
    const start = ceilTo(end, FIVE_MINUTES) - FIVE_MINUTES;
    const isBridged =
      hasStorage &&
      Math.abs(netLoadMw(conditions, start) - netLoadMw(conditions, Math.max(start - FIVE_MINUTES, conditions.start))) >
        spareMw;
    return isBridged
      ? split({ start: start + FIVE_MINUTES, end: Math.min(start + QUARTER_HOUR, horizon.end) }, FIVE_MINUTES)
      : [];
  });
  const besideSteps = [...new Set([...nearest, ...catchingUp].map(({ end }) => end))].sort((a, b) => a - b);
  const ends = [...new Set([...points.map(({ end }) => end), ...besideSteps])].sort((a, b) => a - b);
  return { points: ends.map((end, t) => ({ start: ends[t - 1] ?? points[0].start, end })), besideSteps };
}
