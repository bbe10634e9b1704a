import { MINUTE } from '../calendar/time.js';
import { startUpCostAfter, type UnitPoint, type UnitProblem } from '../model/problem.js';
import { clamp } from '../numbers.js';
import {
  hasCommitment,
  isFastStart,
  isTenMinute,
  keepsDayAheadSchedule,
  rampMwPerMinute,
  switchingMw,
} from '../units/traits.js';
import { curveOf, fixedAt, flexible, inSequence, off, running } from '../units/treatments.js';
import type { UnitView } from '../units/view.js';
import { type Limits, minutesIn, spread, withinRange } from './dispatch-limits.js';
import { withRoomToStart } from './room-to-start.js';
import { inMaximumPickup, type RtdRun } from './rtd-run.js';
import { dayAheadHourAt, quarterAt, realTimeView, reservoirOver } from './run.js';
import { isFollowing } from './state.js';
import { afterStartMw, beforeStopMw, nextSwitch, type Status, statusAt } from './statuses.js';

/** A unit in the first pass, with what the later passes and the posting need to know of it. */
export interface PhysicalUnit extends UnitProblem {
  views: UnitView[];
  /** By point: its operating range, under any stop that it must come down for. */
  ranges: Limits[];
  rateMwPerMinute: number;
  /** The schedule that a fixed unit is to follow at the first point. */
  scheduleMw?: number;
  /** In the binding interval. Absent for a unit that has no commitment. */
  status?: Status;
}

const ANYWHERE: Limits = { lowerMw: -Infinity, upperMw: Infinity };
const TRACE_MW = 1e-4;
const RESTART_SECONDS = 10 * MINUTE;

function at(mw: number): Limits {
  return { lowerMw: mw, upperMw: mw };
}

/** 17.1.2.1.2.1.3: what a fixed unit is asked to do, before its response rate is considered. */
function scheduleOf(run: RtdRun, view: UnitView, i: number, t: number): number | undefined {
  const { start } = run.samples[t];
  const dayAheadMw = dayAheadHourAt(run, start).units[i].outputMw;
  if (keepsDayAheadSchedule(view.generator, view.offer)) return view.minMw;
  if (view.offer.mode === 'self-committed-fixed') return clamp(view.selfScheduleMw ?? view.upperMw, 0, view.upperMw);
  if (view.offer.mode !== 'iso-committed-fixed') return undefined;
  const byRtc = quarterAt(run, start)?.outputsMw[i] ?? dayAheadMw;
  const asked =
    run.conditions.edition.isoCommittedFixedFollow === 'rtc' ? byRtc : view.selfScheduleMw || dayAheadMw || byRtc;
  return clamp(asked, view.minMw, view.upperMw);
}

/** Walks one unit through a run's points, carrying the outputs that it can have reached. */
class Walk {
  readonly unit: PhysicalUnit;
  private reach: Limits;
  /** It was following base points at the point before; otherwise it comes on wherever a start can put it. */
  private following: boolean;

  constructor(
    private readonly run: RtdRun,
    private readonly i: number,
    views: UnitView[],
    private readonly statuses: Status[],
  ) {
    const state = run.state.units[i];
    const rate = rampMwPerMinute(views[0].generator, inMaximumPickup(run, i));
    this.unit = { points: [], views, ranges: [], rateMwPerMinute: rate, status: statuses[0] };
    if (rate < Infinity) this.unit.ramp = { upMwPerMinute: rate, downMwPerMinute: rate };
    // RTD-CAM starts from the meter as it reads now.
    this.reach = state.treatment === undefined ? ANYWHERE : at(run.interval.cam ? state.outputMw : state.reachableMw);
    this.following = state.treatment === undefined ? state.on : isFollowing(state);
    if (state.treatment === 'starting' || (state.treatment === undefined && !state.on)) this.reach = at(0);
    for (const [t, view] of views.entries()) this.unit.points.push(this.step(view, t));
  }

  private step(view: UnitView, t: number): UnitPoint {
    const { run } = this;
    const rampMw = this.unit.rateMwPerMinute * minutesIn(run.points[t]);
    const status = statusAt(this.statuses, run.samples[t].start);
    if (view.offer.mode === 'self-committed-fixed') {
      const heldOff = run.samples[t].start < (run.state.units[this.i].heldOffUntil ?? -Infinity);
      if (!view.available || heldOff) {
        this.reach = at(0);
        return off(view, false);
      }
      return this.onSchedule(view, t, withinRange(spread(this.reach, rampMw), { lowerMw: 0, upperMw: view.upperMw }));
    }
    if (status.on) return this.committed(view, t, status, rampMw);
    this.following = false;
    return this.uncommitted(view, t, status, rampMw);
  }

  private onSchedule(view: UnitView, t: number, limits: Limits, isCommitted = false): UnitPoint {
    const scheduleMw = scheduleOf(this.run, view, this.i, t) ?? 0;
    const mw = clamp(scheduleMw, limits.lowerMw, limits.upperMw);
    if (t === 0) this.unit.scheduleMw = scheduleMw;
    this.reach = at(mw);
    return isCommitted || mw > 0 || scheduleMw > 0 ? fixedAt(view, mw) : off(view, false);
  }

  private committed(view: UnitView, t: number, status: Status, rampMw: number): UnitPoint {
    const { end } = this.run.points[t];
    const manual = this.run.relief.manual.find(({ generator }) => generator === this.i);
    const point = running(view);
    if (point.treatment !== 'dispatchable') {
      this.reach = at(point.upperMw);
      return point;
    }
    const reach = this.following
      ? spread(this.reach, rampMw)
      : { lowerMw: -Infinity, upperMw: afterStartMw(view, status.since, end) };
    // A unit too high to come down in time comes down as fast as it can.
    const stopping = Math.max(beforeStopMw(view, this.statuses, status, end), reach.lowerMw, point.lowerMw);
    const range = manual ?? { lowerMw: point.lowerMw, upperMw: Math.min(point.upperMw, stopping) };
    this.unit.ranges[t] = range;
    this.reach = withinRange(reach, range);
    this.following = true;
    if (scheduleOf(this.run, view, this.i, t) !== undefined) return this.onSchedule(view, t, this.reach, true);
    if (manual) {
      const curve = curveOf({ ...view.offer, minGenMw: range.lowerMw }, range.upperMw);
      return { ...point, ...this.reach, floorMw: range.lowerMw, ceilingMw: range.upperMw, curve, services: {} };
    }
    return this.reach.upperMw < point.lowerMw ? fixedAt(view, this.reach.upperMw) : Object.assign(point, this.reach);
  }

  /** Off, or on the trajectory to or from a commitment. On one it may be anywhere from zero to the line. */
  private uncommitted(view: UnitView, t: number, status: Status, rampMw: number): UnitPoint {
    const { generator, offer } = view;
    const fromMw = this.reach;
    const upperMw = view.available && fromMw !== ANYWHERE ? Math.min(fromMw.upperMw - rampMw, view.upperMw) : 0;
    if (upperMw > TRACE_MW) {
      const lowerMw =
        fromMw.lowerMw > switchingMw(generator, offer) + TRACE_MW ? Math.min(fromMw.lowerMw - rampMw, upperMw) : 0;
      this.reach = { lowerMw: Math.max(lowerMw, 0), upperMw };
      return inSequence(view, 'stopping', this.reach.lowerMw, upperMw);
    }
    this.reach = at(0);
    const minutesToStart = (nextSwitch(this.statuses, status) - this.run.points[t].end) / MINUTE;
    const slow = !isFastStart(generator) && view.available && this.unit.rateMwPerMinute < Infinity;
    const risingMw =
      slow && minutesToStart < Infinity ? offer.minGenMw - this.unit.rateMwPerMinute * Math.max(minutesToStart, 0) : 0;
    if (risingMw > TRACE_MW) return inSequence(view, 'starting', 0, risingMw);
    if (
      !this.run.startsTenMinuteUnits ||
      !status.canStart ||
      // A unit that has just stopped needs its notice again, so that RTD does not undo the stop on price.
      this.run.samples[t].start < status.since + RESTART_SECONDS ||
      !isTenMinute(generator) ||
      offer.mode !== 'iso-committed-flexible'
    ) {
      return off(view, status.canStart);
    }
    return flexible(
      view,
      'offline-flexible',
      false,
      startUpCostAfter(offer.startUp, this.run.points[t].start - status.since),
    );
  }
}

/** Every unit as the first pass treats it (17.1.2.1.2.1). */
export function physicalUnits(run: RtdRun): PhysicalUnit[] {
  const { conditions, points, samples } = run;
  const units = conditions.system.generators.map((generator, i): PhysicalUnit => {
    const views = samples.map((sample) => realTimeView(run, i, sample, inMaximumPickup(run, i) || undefined));
    if (hasCommitment(generator)) return new Walk(run, i, views, run.statuses[i]).unit;
    const reservoir = reservoirOver(
      run,
      i,
      { start: points[0].start, end: points[points.length - 1].end },
      points[0].end,
    );
    return { points: views.map(running), reservoir, views, ranges: [], rateMwPerMinute: Infinity };
  });
  return withRoomToStart(run, units);
}
