import { hoursIn, type Span } from '../calendar/time.js';
import { isReservePickup } from '../calendar/timetable.js';
import { clamp, posted } from '../numbers.js';
import type { UnitDispatch } from '../results/clearing.js';
import { minutesIn, reachableMw } from './dispatch-limits.js';
import type { PhysicalUnit } from './physical-units.js';
import { inMaximumPickup, type RtdRun } from './rtd-run.js';
import { isFollowing } from './state.js';

export interface Metered {
  signalMw: number;
  /** Mean over the interval. */
  actualMw: number;
  /** At its end. */
  outputMw: number;
  reachableMw: number;
  /** Not rounded, since the next interval begins from it. */
  storedMwh?: number;
  /** Its meter ends the interval away from where following the signal would have put it. */
  missed: boolean;
}

/** The RTD Base Point Signal: 17.1.2.1.2.1.3 for fixed units, and option (iv) of the pick-ups in 17.1.2.1.3. */
function signalOf(run: RtdRun, unit: PhysicalUnit, i: number, { treatment, outputMw }: UnitDispatch): number {
  const state = run.state.units[i];
  const { cam } = run.interval;
  const [view] = unit.views;
  const rampMw = unit.rateMwPerMinute * minutesIn(run.points[0]);
  const { scheduleMw } = unit;
  const honoursRate = view.offer.mode === 'iso-committed-fixed' && isFollowing(state);
  const usualMw =
    scheduleMw === undefined ? outputMw : honoursRate ? reachableMw(state.signalMw, scheduleMw, rampMw) : scheduleMw;
  if (!cam?.raiseSignals) return usualMw;
  // A reserve pick-up raises only dispatchable units; a maximum generation pick-up, every generator that is running.
  if (isReservePickup(cam.mode) && treatment === 'dispatchable')
    return Math.max(usualMw, Math.min(state.outputMw, view.upperMw));
  const isRaised = inMaximumPickup(run, i) && (treatment === 'dispatchable' || treatment === 'fixed');
  return isRaised ? Math.max(usualMw, Math.min(view.upperMw, state.outputMw + rampMw)) : usualMw;
}

/** The level that the unit's own state of repair allows at a moment, whether or not the ISO knows yet. */
function trueLimitMw(run: RtdRun, i: number, at: number): number {
  return run.conditions.with({ knownAt: at }).upperLimitMw(i, { start: at, end: at + 1 }, true);
}

/** The level reached is held through the interval, but for a trip or derate that strikes within it. */
function simulated(run: RtdRun, i: number, levelMw: number): { actualMw: number; outputMw: number } {
  const { conditions, interval } = run;
  const { id } = conditions.system.generators[i];
  const events = conditions
    .sliceAt(interval.start)
    .events.filter((e) => 'equipment' in e && e.equipment.kind === 'generator' && e.equipment.id === id);
  if (events.length === 0) return { actualMw: levelMw, outputMw: levelMw };
  const moments = [
    interval.start,
    ...events
      .map(({ start }) => start)
      .filter((at) => at > interval.start && at < interval.end)
      .sort((a, b) => a - b),
  ];
  let outputMw = levelMw;
  let mwh = 0;
  for (const [k, start] of moments.entries()) {
    const limitMw = trueLimitMw(run, i, start);
    outputMw = clamp(outputMw, limitMw === 0 ? 0 : -Infinity, limitMw);
    mwh += outputMw * hoursIn({ start, end: moments[k + 1] ?? interval.end });
  }
  return { actualMw: mwh / hoursIn(interval), outputMw };
}

function reading(run: RtdRun, i: number, span: Span): number | undefined {
  return run.conditions.mw('metered-output', run.conditions.system.generators[i].id, span);
}

/** What a unit does with its signal: its meter reading if the case has one, or else following at its response rate. */
export function meter(run: RtdRun, unit: PhysicalUnit, i: number, dispatch: UnitDispatch): Metered {
  const { interval } = run;
  const state = run.state.units[i];
  const { reservoir } = unit;
  const signalMw = signalOf(run, unit, i, dispatch);
  const ramps = isFollowing(state) && (dispatch.treatment === 'dispatchable' || dispatch.treatment === 'fixed');
  const rampMw = unit.rateMwPerMinute * minutesIn(interval);
  const follow = (targetMw: number): number =>
    Math.min(
      ramps ? reachableMw(state.outputMw, targetMw, rampMw) : targetMw,
      Math.max(targetMw, unit.views[0].upperMw),
    );

  const hours = hoursIn(interval);
  const inflowMwh = (unit.points[0].inflowMw ?? 0) * hours;
  const followedMw = follow(ramps || unit.scheduleMw === undefined ? signalMw : dispatch.outputMw);
  const own = simulated(
    run,
    i,
    reservoir ? Math.min(followedMw, (reservoir.initialMwh + inflowMwh) / hours) : followedMw,
  );
  const actualMw = reading(run, i, interval) ?? own.actualMw;
  const outputMw = posted(reading(run, i, { start: interval.end - 1, end: interval.end }) ?? own.outputMw);
  const drawnMwh = actualMw * hours * (actualMw < 0 ? (reservoir?.roundTripEfficiency ?? 1) : 1);
  return {
    signalMw: posted(signalMw),
    actualMw: posted(actualMw),
    outputMw,
    missed: outputMw !== posted(own.outputMw),
    reachableMw: posted(follow(dispatch.outputMw)),
    storedMwh: reservoir && clamp(reservoir.initialMwh + inflowMwh - drawnMwh, 0, reservoir.capacityMwh),
  };
}
