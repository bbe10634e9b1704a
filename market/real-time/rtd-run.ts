import {
  ceilTo,
  FIVE_MINUTES,
  floorTo,
  HOUR,
  type Instant,
  MINUTE,
  QUARTER_HOUR,
  type Span,
} from '../calendar/time.js';
import { type DispatchInterval, isReservePickup, rtdPoints } from '../calendar/timetable.js';
import { inZones, lookupOf, zoneIdOf } from '../case/lookup.js';
import { withForeseenCuts } from '../interchange/foreseen-cuts.js';
import { type Flowing, interchangeOf } from '../interchange/limits.js';
import { type Request, wholeSchedules } from '../interchange/requests.js';
import { bidCost, scheduledBy } from '../interchange/transactions.js';
import { expecting } from '../model/expected.js';
import { type Problem, startUpCostAfter, type TimePoint, type UnitProblem } from '../model/problem.js';
import { ADVISORY_LOSS_TOLERANCE, BINDING_LOSS_TOLERANCE, problemOf, timePoint } from '../model/time-point.js';
import type { Clearing, Notice } from '../results/clearing.js';
import type { ReliefAction } from '../results/real-time.js';
import { hasCommitment, isTenMinute } from '../units/traits.js';
import { reducedLoads } from './demand-response.js';
import { type Limits, minutesIn } from './dispatch-limits.js';
import { expectedAt, type RealTimeRun } from './run.js';
import { allowedMw, decidedSchedule, realTimeBids } from './schedules.js';
import type { Cap, UnitState } from './state.js';
import { type Status, statusesOf, stepsFrom } from './statuses.js';
import { withStepPoints } from './step-points.js';

/** What the procedures of 16.3.4.2 decided for one interval. Generators are by position. */
export interface Relief {
  caps: Cap[];
  starts: number[];
  manual: (Limits & { generator: number })[];
  decommitted: number[];
  /** Stops that are put off by a quarter hour. Absent in relief stored before there were any. */
  keptOn?: { generator: number; from: Instant }[];
  /** Load curtailed in this interval, by bus. Absent when none is. */
  loadCuts?: { bus: number; mw: number }[];
  actions: ReliefAction[];
}

export const NO_RELIEF: Relief = { caps: [], starts: [], manual: [], decommitted: [], actions: [] };

/** One RTD or RTD-CAM run, with the ISO's instructions for it already in its state. */
export interface RtdRun extends RealTimeRun {
  interval: DispatchInterval;
  relief: Relief;
  /** The tariff's points, cut where a step lands between them. */
  points: Span[];
  /** The ends of the points on either side of a step. */
  besideSteps: Instant[];
  /** By generator. Empty for one that has no commitment. */
  statuses: Status[][];
  /** For each point, the five minutes whose data it uses: the binding interval's own, or those just before the point. */
  samples: Span[];
  /** Whether uncommitted ten-minute units are flexible. */
  startsTenMinuteUnits: boolean;
  notices: Notice[];
}

/**
 * Starts a ten-minute unit at once, and any other on the first quarter hour after its notice. It stays on for its
 * minimum run, and until the commitments bind of an RTC that began after this interval: those before do not know why
 * it is needed.
 */
export function instruction(
  { state, conditions }: RealTimeRun,
  interval: Span,
  i: number,
  by: 'rtd' | 'rtd-cam',
): NonNullable<UnitState['instructed']> {
  const generator = conditions.system.generators[i];
  const atOnce = isTenMinute(generator);
  const from = atOnce ? interval.start : ceilTo(interval.start + generator.startMinutes * MINUTE, QUARTER_HOUR);
  const rtcBegins = ceilTo(interval.end, conditions.edition.commitmentEveryMinutes * MINUTE);
  const rtcBinds = rtcBegins + (atOnce ? 2 : 3) * QUARTER_HOUR;
  const minRunEnds = ceilTo(from + Math.max(generator.minRunHours * HOUR, 1), QUARTER_HOUR);
  const startUpCost = startUpCostAfter(conditions.offer(i, interval.start).startUp, from - state.units[i].since);
  return { by, from, until: Math.max(minRunEnds, rtcBinds), startUpCost };
}

/** 17.1.2.1.3: the operator's extra commitments, as far as the mode and the units allow. */
function camCommitments(run: RealTimeRun, { cam, start }: DispatchInterval, notices: Notice[]): number[] {
  if (!cam || start !== cam.at) return [];
  const { system } = run.conditions;
  return cam.commit.map(lookupOf(system).generator).filter((i) => {
    const generator = system.generators[i];
    const [status] = hasCommitment(generator) ? statusesOf(run, i, stepsFrom(run, start)) : [];
    if (!status || status.on) return false;
    const allowed =
      isReservePickup(cam.mode) ||
      (cam.mode === 'maximum-generation-pickup' && inZones(cam.zones, zoneIdOf(system, i))) ||
      (cam.mode === 'base-points-asap-commit' && isTenMinute(generator));
    const why = allowed ? 'it is unavailable or within its minimum down time' : `${cam.mode} mode does not allow it`;
    if (!allowed || !status.canStart)
      notices.push({ kind: 'reliability', message: `${generator.id} was not committed: ${why}.` });
    return allowed && status.canStart;
  });
}

function allStatuses(run: RealTimeRun, { start, end }: Span): Status[][] {
  const steps = stepsFrom(run, start);
  return run.conditions.system.generators.map((generator, i) => {
    if (!hasCommitment(generator)) return [];
    // A unit that only follows its own schedule needs no look at its future status.
    const ownSchedule = [start, end - 1].every((at) => run.conditions.offer(i, at).mode === 'self-committed-fixed');
    return statusesOf(run, i, ownSchedule ? steps.slice(0, 1) : steps);
  });
}

/** A regular run is initialized five minutes before it posts; RTD-CAM at once. */
export function rtdRunOf(base: RealTimeRun, interval: DispatchInterval, relief = NO_RELIEF): RtdRun {
  const { cam, start } = interval;
  const { edition, system } = base.conditions;
  const knownAt = cam ? start : Math.max(base.state.knownAt, start - FIVE_MINUTES);
  const caps = [...base.state.caps, ...relief.caps];
  const conditions = base.conditions.with({
    knownAt,
    flowCaps: caps.filter(({ kind }) => kind === 'unscheduled-flow'),
  });
  const notices: Notice[] = [];
  const camStarts = camCommitments({ ...base, conditions }, interval, notices);
  const units = base.state.units.map((unit, i): UnitState => {
    if (relief.decommitted.includes(i)) {
      const heldOffUntil = ceilTo(start + Math.max(system.generators[i].minDownHours, 1) * HOUR, QUARTER_HOUR);
      return { ...unit, treatment: 'off', reachableMw: 0, instructed: undefined, heldOffUntil };
    }
    if (camStarts.includes(i)) return { ...unit, instructed: instruction(base, interval, i, 'rtd-cam') };
    if (relief.starts.includes(i)) return { ...unit, instructed: instruction(base, interval, i, 'rtd') };
    const from = relief.keptOn?.find(({ generator }) => generator === i)?.from;
    if (from === undefined) return unit;
    const standing = unit.instructed?.until === from ? unit.instructed : { by: 'rtd' as const, from, startUpCost: 0 };
    return { ...unit, instructed: { ...standing, until: ceilTo(from + 1, QUARTER_HOUR) } };
  });
  const run: RealTimeRun = { ...base, conditions, state: { ...base.state, knownAt, units, caps } };
  const inSight = rtdPoints(interval, 5);
  const statuses = allStatuses(run, { start, end: inSight[inSight.length - 1].end });
  const { points: all, besideSteps } = withStepPoints(run, statuses, inSight);
  // An edition with one time point looks further only as far as a step that it must prepare for.
  const lastEnd = Math.max(...rtdPoints(interval, edition.rtdPointCount).map(({ end }) => end), ...besideSteps);
  const points = all.filter(({ end }) => end <= lastEnd);
  const samples = points.map((point, t) => {
    const from = floorTo(t === 0 ? point.start : point.end - 1, FIVE_MINUTES);
    return { start: from, end: from + FIVE_MINUTES };
  });
  const startsTenMinuteUnits = edition.startsTenMinuteUnitsInRtd && cam?.mode !== 'base-points-asap';
  return { ...run, interval, relief, points, besideSteps, statuses, samples, startsTenMinuteUnits, notices };
}

/** In a maximum generation pick-up, units in the affected area have their emergency limits and rates. */
export function inMaximumPickup({ interval: { cam }, conditions }: RtdRun, i: number): boolean {
  return cam?.mode === 'maximum-generation-pickup' && inZones(cam.zones, zoneIdOf(conditions.system, i));
}

/** RTD schedules transactions at dynamic buses, and takes the rest as RTC, checkout and curtailment left them. */
export function rtdRequests(run: RtdRun): Request[] {
  const { system, edition } = run.conditions;
  return run.samples.flatMap(({ start }, t) => {
    const at = t === 0 ? run.interval.start : start;
    return realTimeBids(run, at).map((transaction): Request => {
      const allowed = allowedMw(run, transaction, at);
      const decidedMw = Math.min(decidedSchedule(run, transaction, at).scheduledMw, allowed);
      const dynamic = scheduledBy(system, edition, transaction) === 'dynamic';
      // Non-firm service that RTC15 turned away for congestion stays away.
      const upperMw = dynamic && transaction.firm ? allowed : decidedMw;
      return { transaction, first: t, last: t, price: bidCost(transaction), lowerMw: dynamic ? 0 : decidedMw, upperMw };
    });
  });
}

/** Each transaction of the binding interval, at the whole MW that a dispatch gives it. */
export function flowingIn(run: RtdRun, dispatch: Pick<Clearing, 'transactionsMw'>): Flowing[] {
  const requests = rtdRequests(run).filter(({ first }) => first === 0);
  const schedules = wholeSchedules(requests, [dispatch]);
  return requests.map(({ transaction }, k) => ({ transaction, mw: schedules[k] }));
}

/** Losses ahead are known only so closely, so a run prepares for a step with a little ramp in hand. */
const STEP_LOSS_TOLERANCE = 5e-4;
const STEP_RAMP_SHARE = 0.98;

function withLoadCuts(point: TimePoint, cuts: Relief['loadCuts']): TimePoint {
  if (!cuts?.length) return point;
  const curtailedMw = new Float64Array(point.busLoadsMw.length);
  for (const { bus, mw } of cuts) curtailedMw[bus] += mw;
  return { ...point, curtailedMw, otherInjectionsMw: point.otherInjectionsMw.map((mw, bus) => mw + curtailedMw[bus]) };
}

export function rtdProblem(run: RtdRun, units: UnitProblem[]): Problem {
  const { conditions, samples, interval } = run;
  // 17.1.2.1.3: regulation is suspended in a pick-up.
  const suspended = isReservePickup(interval.cam?.mode) || interval.cam?.mode === 'maximum-generation-pickup';
  const lossy = conditions.network.losses && conditions.system.branches.some(({ resistancePu }) => resistancePu > 0);
  const points = run.points.map((span, t) => {
    const isStep = t > 0 && lossy && run.besideSteps.includes(span.end);
    const lossTolerance = t === 0 ? BINDING_LOSS_TOLERANCE : isStep ? STEP_LOSS_TOLERANCE : ADVISORY_LOSS_TOLERANCE;
    const rampMinutes = minutesIn(span) * (isStep ? STEP_RAMP_SHARE : 1);
    const forecast = timePoint(
      conditions,
      { ...span, rampMinutes, lossTolerance, loadsMw: reducedLoads(conditions, samples[t]).loadsMw },
      samples[t],
    );
    const point = t === 0 ? withLoadCuts(forecast, run.relief.loadCuts) : forecast;
    return suspended
      ? { ...point, requirements: point.requirements.map((r) => (r.product === 'regulation' ? { ...r, mw: 0 } : r)) }
      : point;
  });
  const now = { outputsMw: run.state.units.map(({ basePointMw }) => basePointMw) };
  const before = { before: run.state.flowing, outputsBeforeMw: now.outputsMw };
  const setting = { conditions, samples, nycaRampMw: run.settings.interchange.nycaRampMw, ...before };
  const problem = problemOf(conditions, {
    points,
    units,
    ...interchangeOf(setting, withForeseenCuts(conditions, samples, rtdRequests(run), 1)),
  });
  return expecting(problem, (t) => ({ ...expectedAt(run, samples[t].start), ...(t === 0 && now) }));
}
