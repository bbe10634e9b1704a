import { contains, HOUR, MINUTE, type Span } from '../calendar/time.js';
import type { UnitPoint, UnitProblem } from '../model/problem.js';
import type { CommitmentReason } from '../results/day-ahead.js';
import {
  hasCommitment,
  isFixedBlock,
  isIsoCommitted,
  needsOverADay,
  rampMwPerMinute,
  switchingMw,
} from '../units/traits.js';
import { flexible, off, running, selfCommitment, undecided } from '../units/treatments.js';
import { asOffered, type UnitView, viewOf } from '../units/view.js';
import type { LoadBasis } from './problem.js';
import { type DayAheadRun, hoursOf, openingOf, postsAt } from './run.js';

/** By generator, then hour. */
export type Commitments = boolean[][];

/** What leaving stored energy under its final level costs, in $/MWh: more than any bid, less than shedding load. */
const STORED_SHORTFALL_PRICE = 1000;

/** Why a unit is on in an hour whatever it costs, if it is. */
export function standingReason(run: DayAheadRun, view: UnitView, hour: Span): CommitmentReason | undefined {
  const { id } = view.generator;
  if (!hasCommitment(view.generator) || selfCommitment(view)) return 'self';
  if (run.conditions.events('reliability-commitment', hour).some(({ generator }) => generator === id))
    return 'reliability-unit';
  return run.longStarts.some((start) => start.generator === id && contains(start, hour.start))
    ? 'long-start'
    : undefined;
}

/** A unit in one hour of a commitment pass. */
export function toCommit(run: DayAheadRun, view: UnitView, hour: Span): UnitPoint {
  if (!view.available) return off(view, false);
  if (standingReason(run, view, hour)) return running(view);
  if (!isIsoCommitted(view.offer)) return off(view, false);
  const { generator } = view;
  return undecided(
    view,
    !needsOverADay(generator) && hour.start >= postsAt(run.date) + generator.startMinutes * MINUTE,
  );
}

/** A unit in one hour of a dispatch pass. */
export function toDispatch(view: UnitView, on: boolean, blocks: 'flexible' | 'blocked-on'): UnitPoint {
  if (!on) return off(view, true);
  const asFlexible = blocks === 'flexible' && isFixedBlock(view.generator) && isIsoCommitted(view.offer);
  return asFlexible ? flexible(view, 'flexible-block', true) : running(view);
}

/** Every unit over the horizon, each hour treated as `treat` says. */
export function dayAheadUnits(
  run: DayAheadRun,
  treat: (view: UnitView, generator: number, t: number, hour: Span) => UnitPoint,
  load: LoadBasis = 'bid',
): UnitProblem[] {
  const hours = hoursOf(run);
  return run.conditions.system.generators.map((generator, i): UnitProblem => {
    const views = hours
      .map((hour) => viewOf(run.conditions, i, hour))
      .map((view) => (load === 'bid' ? asOffered(view) : view));
    const points = views.map((view, t) => treat(view, i, t, hours[t]));
    const opening = openingOf(run, i);
    if (generator.reservoir) {
      const { capacityMwh, roundTripEfficiency, finalMwh } = generator.reservoir;
      const initialMwh = opening?.storedMwh ?? generator.reservoir.initialMwh;
      const target = { targetMwh: finalMwh, shortPrice: STORED_SHORTFALL_PRICE, surplusPrice: 0 };
      return { points, reservoir: { initialMwh, capacityMwh, roundTripEfficiency, ...target } };
    }
    if (!hasCommitment(generator)) return { points };

    const minDownSeconds = generator.minDownHours * HOUR;
    // A unit still in its minimum down time cannot be started for reserves.
    let stoppedAt = opening?.on ? hours[0].start : (opening?.since ?? -Infinity);
    for (const [t, point] of points.entries()) {
      if (point.on) stoppedAt = hours[t].end;
      else if (point.on === false && hours[t].start < stoppedAt + minDownSeconds)
        points[t] = { ...point, services: {} };
    }
    const rate = rampMwPerMinute(generator);
    const limitMw = Math.max(...views.map(({ offer }) => switchingMw(generator, offer)));
    return {
      points,
      commitment: {
        initial: opening,
        minRunSeconds: generator.minRunHours * HOUR,
        minDownSeconds,
        startMw: limitMw,
        stopMw: limitMw,
      },
      ramp: rate < Infinity ? { upMwPerMinute: rate, downMwPerMinute: rate, initialMw: opening?.outputMw } : undefined,
    };
  });
}
