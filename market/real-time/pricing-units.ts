import type { UnitPoint, UnitProblem } from '../optimization/problem.js';
import type { Clearing } from '../results/clearing.js';
import type { RtdPassResult } from '../results/real-time.js';
import { isIsoCommitted, isTenMinute } from '../units/traits.js';
import { fixedAt, flexible } from '../units/treatments.js';
import { type Limits, minutesIn, pricingLimits, spread, withinRange } from './dispatch-limits.js';
import { meter } from './metering.js';
import type { PhysicalUnit } from './physical-units.js';
import type { RtdRun } from './rtd-run.js';
import { isFollowing } from './state.js';

export type SolvedRtd = NonNullable<RtdPassResult['solved']>;

/** Under this many MW a base point counts as zero. */
export const ZERO_MW = 1e-3;

/** The points with new limits at the first, spreading from there at the response rate for as long as the unit stays dispatchable. */
function widened(run: RtdRun, unit: PhysicalUnit, first: Limits): UnitPoint[] {
  let limits: Limits | undefined = first;
  return unit.points.map((point, t) => {
    if (point.treatment !== 'dispatchable') limits = undefined;
    if (!limits) return point;
    if (t > 0) limits = withinRange(spread(limits, unit.rateMwPerMinute * minutesIn(run.points[t])), unit.ranges[t]);
    return { ...point, ...limits };
  });
}

function dispatchableForPricing(run: RtdRun, unit: PhysicalUnit, i: number, physical: SolvedRtd): UnitPoint[] {
  const { edition } = run.conditions;
  const state = run.state.units[i];
  const dispatch = physical.binding.units[i];
  const rampMw = unit.rateMwPerMinute * minutesIn(run.points[0]);
  const pinnedAt = (mwAt: (t: number) => number): UnitPoint[] =>
    unit.points.map((point, t) =>
      point.treatment === 'dispatchable'
        ? { ...point, treatment: 'fixed', lowerMw: mwAt(t), upperMw: mwAt(t), ...slackFor(point, mwAt(t)) }
        : point,
    );

  if (edition.exPostPrices) {
    const { actualMw, signalMw } = meter(run, unit, i, dispatch);
    const offBasePoint =
      Math.abs(actualMw - signalMw) > run.settings.realTime.basePointTolerance * unit.views[0].generator.normalUpperMw;
    if (offBasePoint) return unit.views.map((view) => fixedAt(view, actualMw));
    if (dispatch.regulationMw <= ZERO_MW && unit.ranges[0]) {
      return widened(run, unit, withinRange(spread({ lowerMw: actualMw, upperMw: actualMw }, rampMw), unit.ranges[0]));
    }
  }
  if (edition.pinsRegulatingUnits && dispatch.regulationMw > ZERO_MW && !unit.reservoir) {
    return pinnedAt((t) => (t === 0 ? dispatch.outputMw : physical.advisory[t - 1].outputsMw[i]));
  }
  if (!isFollowing(state) || !unit.ranges[0]) return unit.points;
  const [first] = unit.points;
  const limits = pricingLimits(first, unit.ranges[0], state, rampMw, edition.correctsPricingLimits);
  const wider = limits.lowerMw < first.lowerMw - ZERO_MW || limits.upperMw > first.upperMw + ZERO_MW;
  return wider ? widened(run, unit, limits) : unit.points;
}

/** A base point is rounded when it is posted, and may then lie a hair outside the range. */
function slackFor({ floorMw, ceilingMw }: UnitPoint, mw: number): Pick<UnitPoint, 'floorMw' | 'ceilingMw'> {
  return { floorMw: Math.min(floorMw, mw), ceilingMw: Math.max(ceilingMw, mw) };
}

/**
 * The units of the second pass (17.1.2.1.2.2) or, given that pass's result, of the third (17.1.2.1.2.3). A unit
 * treated just as in the first pass is returned as it was, so that a pass with nothing new can be told at a glance.
 */
export function pricingUnits(
  run: RtdRun,
  units: PhysicalUnit[],
  physical: SolvedRtd,
  hybrid?: Clearing,
): UnitProblem[] {
  return units.map((unit, i) => {
    const { generator, offer } = unit.views[0];
    const { instructed } = run.state.units[i];
    const startedByRtd =
      run.conditions.edition.startsTenMinuteUnitsInRtd &&
      isTenMinute(generator) &&
      instructed &&
      instructed.until > run.interval.start;
    const unwanted = hybrid && physical.binding.units[i].outputMw > ZERO_MW && hybrid.units[i].outputMw <= ZERO_MW;
    const base =
      unit.points[0].treatment === 'dispatchable' ? dispatchableForPricing(run, unit, i, physical) : unit.points;
    const points = base.map((point, t) => {
      const startUpCost = startedByRtd && run.points[t].start < instructed.until ? instructed.startUpCost : undefined;
      if (point.treatment === 'blocked-on' && isIsoCommitted(offer))
        return unwanted ? point : flexible(unit.views[t], 'flexible-block', true, startUpCost);
      return startUpCost !== undefined && point.on && offer.mode === 'iso-committed-flexible'
        ? flexible(unit.views[t], 'offline-flexible', true, startUpCost)
        : point;
    });
    if (points.every((point, t) => point === unit.points[t])) return unit;
    const isFlexible = points.some(({ treatment }) => treatment === 'offline-flexible');
    return { ...unit, points, ramp: isFlexible ? undefined : unit.ramp };
  });
}
