import { startUpCostAfter, type UnitPoint, type UnitProblem } from '../model/problem.js';
import { clamp } from '../numbers.js';
import type { Clearing } from '../results/clearing.js';
import type { RtdPassResult } from '../results/real-time.js';
import { isFixedBlock, isTenMinute } from '../units/traits.js';
import { fixedAt, flexible } from '../units/treatments.js';
import { type Limits, minutesIn, pricingLimits, spread, withinRange } from './dispatch-limits.js';
import { meter } from './metering.js';
import type { PhysicalUnit } from './physical-units.js';
import type { RtdRun } from './rtd-run.js';
import { isFollowing } from './state.js';
import { statusAt } from './statuses.js';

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

/**
 * A pinned unit that was marginal leaves the pass with no marginal unit, and any price between its neighbours' offers
 * would fit. So it is held this far under its base point: the price is then that of an increment of load (17.1).
 */
const HELD_BELOW_MW = 0.004;

/** At its physical base points. Its reserves and regulation keep their room. */
function pinned(unit: PhysicalUnit, basePointAt: (t: number) => number): UnitPoint[] {
  return unit.points.map((point, t) => {
    if (point.treatment !== 'dispatchable') return point;
    const lowerMw = Math.max(basePointAt(t) - HELD_BELOW_MW, 0);
    const upperMw = t === 0 ? lowerMw : basePointAt(t) + HELD_BELOW_MW;
    const floorMw = Math.min(point.floorMw - 2 * HELD_BELOW_MW, lowerMw);
    return { ...point, treatment: 'fixed', lowerMw, upperMw, floorMw, ceilingMw: Math.max(point.ceilingMw, upperMw) };
  });
}

/** 17.1.2.1.2.2.1. */
function exAnte(run: RtdRun, unit: PhysicalUnit, i: number): UnitPoint[] {
  const state = run.state.units[i];
  const [first] = unit.points;
  if (first.treatment !== 'dispatchable' || !isFollowing(state) || !unit.ranges[0]) return unit.points;
  const rampMw = unit.rateMwPerMinute * minutesIn(run.points[0]);
  const limits = pricingLimits(first, unit.ranges[0], state, rampMw, run.conditions.edition.correctsPricingLimits);
  const wider = limits.lowerMw < first.lowerMw - ZERO_MW || limits.upperMw > first.upperMw + ZERO_MW;
  return wider ? widened(run, unit, limits) : unit.points;
}

/** What the older editions do otherwise: prices from metered output, and regulating units pinned. */
function held(run: RtdRun, unit: PhysicalUnit, i: number, physical: SolvedRtd): UnitPoint[] | undefined {
  const { exPostPrices, pinsRegulatingUnits } = run.conditions.edition;
  const dispatch = physical.binding.units[i];
  const metered = exPostPrices && unit.points[0].on ? meter(run, unit, i, dispatch) : undefined;
  const toleranceMw = run.settings.realTime.basePointTolerance * unit.views[0].generator.normalUpperMw;
  if (metered && Math.abs(metered.actualMw - metered.signalMw) > toleranceMw) {
    const mw = metered.actualMw - clamp(metered.actualMw, 0, HELD_BELOW_MW);
    // It keeps the room that it had for reserves and regulation.
    return unit.points.map(({ services, floorMw, ceilingMw }, t) => ({
      ...fixedAt(unit.views[t], mw),
      services,
      floorMw: mw - Math.max(dispatch.outputMw - floorMw, 0) - HELD_BELOW_MW,
      ceilingMw: mw + Math.max(ceilingMw - dispatch.outputMw, 0) + HELD_BELOW_MW,
    }));
  }
  if (dispatch.treatment !== 'dispatchable') return undefined;
  if (pinsRegulatingUnits && dispatch.regulationMw > ZERO_MW && !unit.reservoir) {
    return pinned(unit, (t) =>
      t === 0 ? dispatch.outputMw : (physical.modelled ?? physical.advisory)[t - 1].outputsMw[i],
    );
  }
  if (!metered || !unit.ranges[0]) return undefined;
  const from = { lowerMw: metered.actualMw, upperMw: metered.actualMw };
  return widened(run, unit, withinRange(spread(from, unit.rateMwPerMinute * minutesIn(run.points[0])), unit.ranges[0]));
}

export interface PricingBasis {
  physical: SolvedRtd;
  /** Given for the third pass. */
  hybrid?: Clearing;
  /** No unit is held at its base point or its metered output. */
  released?: boolean;
}

/**
 * The units of the second pass (17.1.2.1.2.2) or, given that pass's result, of the third (17.1.2.1.2.3). A unit
 * treated just as in the first pass is returned as it was, so that a pass with nothing new can be told at a glance.
 */
export function pricingUnits(
  run: RtdRun,
  units: PhysicalUnit[],
  { physical, hybrid, released }: PricingBasis,
): UnitProblem[] {
  return units.map((unit, i) => {
    const { generator, offer } = unit.views[0];
    const { instructed } = run.state.units[i];
    const startedByRtd = run.conditions.edition.startsTenMinuteUnitsInRtd && isTenMinute(generator) && instructed;
    const unwanted = hybrid && physical.binding.units[i].outputMw > ZERO_MW && hybrid.units[i].outputMw <= ZERO_MW;
    const own = released ? undefined : held(run, unit, i, physical);
    const outputMw = physical.binding.units[i].outputMw;
    const isRunning = outputMw > ZERO_MW && outputMw >= offer.minGenMw - ZERO_MW;
    const points = (own ?? exAnte(run, unit, i)).map((point, t) => {
      const view = unit.views[t];
      const { start, end } = run.points[t];
      const isInstructed = startedByRtd && instructed.from < end && start < instructed.until;
      const startUpCost = isInstructed ? instructed.startUpCost : undefined;
      // A fixed unit stays at its physical base point, even if it is a block (17.1.2.1.2.2).
      if (view.offer.mode !== 'iso-committed-flexible') return point;
      if (point.treatment === 'blocked-on')
        return unwanted ? point : flexible(view, 'flexible-block', true, startUpCost);
      const hasMinimum = offer.minGenMw > 0 || offer.minGenCostPerHour > 0;
      if (point.treatment === 'offline-flexible' && isRunning && hasMinimum && !isFixedBlock(generator)) {
        const bid = startUpCostAfter(view.offer.startUp, start - statusAt(run.statuses[i], start).since);
        return flexible(view, 'offline-flexible', false, bid, true);
      }
      // It keeps its reserve offers, or the pass would price a shortage that is not there.
      return startUpCost !== undefined && point.on
        ? { ...flexible(view, 'offline-flexible', true, startUpCost, isRunning), services: point.services }
        : point;
    });
    if (points.every((point, t) => point === unit.points[t])) return unit;
    const isFlexible = points.some(({ treatment }) => treatment === 'offline-flexible');
    const reservoir = points[0].treatment === 'fixed' ? undefined : unit.reservoir;
    return { ...unit, points, reservoir, ramp: isFlexible ? undefined : unit.ramp };
  });
}
