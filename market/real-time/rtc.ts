import { clockLabel, HOUR, type Instant, QUARTER_HOUR, type Span } from '../calendar/time.js';
import { isRtc15, rtcPoints } from '../calendar/timetable.js';
import { solve } from '../commitment/solve.js';
import { following, type Solved } from '../commitment/solved.js';
import { interchangeOf } from '../interchange/limits.js';
import { type Request, rejectionNotices, withoutCongestedNonFirm } from '../interchange/requests.js';
import { isExternal } from '../interchange/transactions.js';
import { expecting } from '../model/expected.js';
import type { Problem, UnitPoint, UnitProblem } from '../model/problem.js';
import type { Solver } from '../model/solver.js';
import { problemOf } from '../model/time-point.js';
import { type Advice, adviceAt, isOn, outputsAt } from '../pricing/clearing.js';
import { dispatchAndPrice } from '../pricing/increment.js';
import { gapNotices } from '../pricing/notices.js';
import type { RtcResult } from '../results/rtc.js';
import { hasCommitment, isFastStart, isFixedBlock, isTenMinute, rampMwPerMinute } from '../units/traits.js';
import { fixedAt, flexible, off, running, undecided } from '../units/treatments.js';
import type { UnitView } from '../units/view.js';
import { rtcTimePoints, viewToCommitFor } from './rtc-points.js';
import { bindingSchedules, flowingAt, rtcRequests } from './rtc-transactions.js';
import { dayAheadHourAt, expectedAt, quarterAt, type RealTimeRun, realTimeView, reservoirOver } from './run.js';
import { isFollowing } from './state.js';
import { afterStartMw, beforeStopMw, type Status, type Step, statusAt, statusesOf, stepsFrom } from './statuses.js';

/** A unit whose status is fixed, at the output that its starts and stops allow by the end of the quarter. */
function fixedPoint(run: RealTimeRun, view: UnitView, i: number, statuses: Status[], quarter: Span): UnitPoint {
  const status = statusAt(statuses, quarter.start);
  if (!status.on) return off(view, status.canStart);
  const scheduledMw = dayAheadHourAt(run, quarter.start).units[i].outputMw;
  const point = running(view);
  if (point.treatment !== 'dispatchable') return point;
  const justStarted = status.since >= run.state.at ? afterStartMw(view, status.since, quarter.end) : Infinity;
  const upperMw = Math.max(
    point.lowerMw,
    Math.min(point.upperMw, justStarted, beforeStopMw(view, statuses, status, quarter.end)),
  );
  const ownRequest =
    view.offer.mode === 'iso-committed-fixed' && run.conditions.edition.isoCommittedFixedFollow === 'own-request';
  return ownRequest
    ? fixedAt(view, Math.min(upperMw, view.selfScheduleMw || scheduledMw || point.lowerMw))
    : { ...point, upperMw };
}

/** Ten-minute units are RTC's to commit from its first point, and thirty-minute units from its second. */
function rtcUnit(run: RealTimeRun, i: number, quarters: Span[], steps: Step[]): UnitProblem {
  const generator = run.conditions.system.generators[i];
  const views = quarters.map((quarter) => viewToCommitFor(run, i, quarter));
  const horizon = { start: quarters[0].start, end: quarters[quarters.length - 1].end };
  if (!hasCommitment(generator)) return { points: views.map(running), reservoir: reservoirOver(run, i, horizon) };

  const state = run.state.units[i];
  const statuses = statusesOf(run, i, steps);
  const before = statusAt(statuses, horizon.start - 1);
  const rate = rampMwPerMinute(generator);
  const initialMw = isFollowing(state) && before.on && before.since < run.state.at ? state.outputMw : undefined;
  const ramp = rate < Infinity ? { upMwPerMinute: rate, downMwPerMinute: rate, initialMw } : undefined;
  const points = views.map((view, t) => {
    const open =
      isFastStart(generator) && !statusAt(statuses, quarters[t].start).compelled && (t > 0 || isTenMinute(generator));
    return open ? undecided(view) : fixedPoint(run, view, i, statuses, quarters[t]);
  });
  if (!isFastStart(generator)) return { points, ramp };
  const times = { minRunSeconds: generator.minRunHours * HOUR, minDownSeconds: generator.minDownHours * HOUR };
  const likelyOn =
    statuses.some(({ on }) => on) || dayAheadHourAt(run, horizon.end - 1).units[i].committed !== undefined;
  return { points, ramp, likelyOn, commitment: { initial: before, ...times, startMw: Infinity, stopMw: Infinity } };
}

/** The commitment fixed, with Fixed Block Units flexible so that they can set prices. */
function unitsForPricing(run: RealTimeRun, solved: Solved, quarters: Span[]): UnitProblem[] {
  return solved.model.problem.units.map((unit, i) => ({
    ...unit,
    points: unit.points.map((point, t) => {
      const on = isOn(solved, i, t);
      if (point.on !== undefined && point.treatment !== 'blocked-on') return point;
      const view = realTimeView(run, i, quarters[t]);
      if (!on) return off(view, solved.model.units[i][t].given === undefined);
      return isFixedBlock(view.generator) && view.offer.mode === 'iso-committed-flexible'
        ? flexible(view, 'flexible-block', true)
        : running(view);
    }),
  }));
}

/** The points that any RTC makes binding: up to the end of the hour that RTC15 schedules. */
const BINDING_POINTS = 6;

function commitAndPrice(
  run: RealTimeRun,
  postsAt: Instant,
  solver: Solver,
): { solved: Solved; clearings: Advice[]; requests: Request[] } {
  const { conditions, state, settings } = run;
  const quarters = rtcPoints(postsAt);
  const steps = stepsFrom(run, state.at);
  const points = rtcTimePoints(run, quarters);
  const setting = {
    conditions,
    samples: quarters,
    nycaRampMw: settings.interchange.nycaRampMw,
    before: flowingAt(run, postsAt),
    outputsBeforeMw: expectedAt(run, postsAt).outputsMw,
  };
  const problemWith = (units: UnitProblem[], requests: Request[]): Problem =>
    problemOf(conditions, { points, units, ...interchangeOf(setting, requests) });
  const units = conditions.system.generators.map((_, i) => rtcUnit(run, i, quarters, steps));
  // RTC's prices count only at proxy buses (17.1.6) and in the impact test. Elsewhere any of a corner's will do as advice.
  const { proxies, generators } = conditions.system;
  const isTested = conditions.edition.realTimeMitigation && generators.some(({ reference }) => reference);
  const pricedPoints = proxies.length > 0 || isTested ? BINDING_POINTS : 0;

  const attempt = (requests: Request[]): ReturnType<typeof commitAndPrice> => {
    const withBuses = conditions.system.loadPockets.length > 0 || requests.some(({ transaction }) => !transaction.firm);
    const solved = solve(
      expecting(problemWith(units, requests), (t) => expectedAt(run, quarters[t].start)),
      solver,
      settings.realTime.gap,
    );
    const anyBlockOn = units.some((unit, i) =>
      unit.points.some(({ treatment }, t) => treatment === 'blocked-on' && isOn(solved, i, t)),
    );
    const priced = withoutCongestedNonFirm(conditions.system, requests, (open) => {
      const dispatch =
        anyBlockOn || open !== requests || pricedPoints > 0
          ? dispatchAndPrice(
              following(problemWith(unitsForPricing(run, solved, quarters), open), solved.model),
              solver,
              pricedPoints,
            )
          : solved;
      return { clearings: quarters.map((_, t) => adviceAt(dispatch, t, conditions.edition, withBuses)) };
    });
    return { solved, ...priced };
  };
  const requests = rtcRequests(run, postsAt, quarters);
  const first = attempt(requests);
  // The commitment counted on non-firm service that congestion then ruled out, so it is made once more without it.
  const withdrawn = first.requests.some((request, k) => request !== requests[k] && isExternal(request.transaction));
  return withdrawn ? attempt(first.requests) : first;
}

/** One run of Real-Time Commitment. */
export function runRtc(run: RealTimeRun, postsAt: Instant, solver: Solver): RtcResult {
  const { conditions } = run;
  const { generators, loadPockets } = conditions.system;
  const { solved, clearings, requests } = commitAndPrice(run, postsAt, solver);
  const scheduled = dayAheadHourAt(run, postsAt).units;
  const { on, outputsMw } = quarterAt(run, postsAt) ?? {
    on: scheduled.map((unit) => !!unit.committed),
    outputsMw: scheduled.map((unit) => unit.outputMw),
  };
  const quarters = [
    { start: postsAt, end: postsAt + QUARTER_HOUR, on, outputsMw },
    ...clearings.map(({ start, end }, t) => ({
      start,
      end,
      on: generators.map((_, i) => isOn(solved, i, t)),
      outputsMw: outputsAt(solved, t),
    })),
  ];
  const switched = (to: boolean): string[] =>
    generators.flatMap((generator, i) => {
      const t = isTenMinute(generator) ? 0 : 1;
      const was = t === 0 ? solved.model.problem.units[i].commitment?.initial?.on : quarters[t].on[i];
      return isFastStart(generator) && quarters[t + 1].on[i] === to && was === !to ? [generator.id] : [];
    });
  const nextHour = postsAt + 3 * QUARTER_HOUR;
  const newBids = isRtc15(postsAt)
    ? conditions
        .sliceAt(nextHour)
        .transactions.filter(({ start, market }) => start === nextHour && market === 'real-time')
    : [];
  return {
    postsAt,
    quarters,
    points: clearings.map(({ start, end, prices, constraints, shedMw }) => ({
      start,
      end,
      prices: loadPockets.length > 0 ? prices : { ...prices, buses: [] },
      constraints,
      shedMw,
    })),
    starts: switched(true),
    stops: switched(false),
    evaluated: run.rtc?.evaluated?.filter(({ end }) => end > run.state.at),
    ...bindingSchedules(run, postsAt, requests, clearings),
    mitigation: conditions.mitigation.filter(({ end }) => end > postsAt),
    solve: solved.report,
    notices: [
      ...gapNotices(`The RTC of ${clockLabel(postsAt)}`, solved.report, run.settings.realTime.gap),
      ...rejectionNotices(conditions.system, newBids),
    ],
  };
}
