import {
  ceilTo,
  dateOf,
  dispatchDay,
  HOUR,
  type Instant,
  MINUTE,
  QUARTER_HOUR,
  type Span,
  split,
} from '../calendar/time.js';
import { REAL_TIME_REACH_SECONDS } from '../calendar/timetable.js';
import type { Generator } from '../case/system.js';
import { solve } from '../commitment/solve.js';
import type { Solved } from '../commitment/solved.js';
import { interchangeOf } from '../interchange/limits.js';
import { netImport } from '../interchange/transactions.js';
import type { Problem, UnitPoint, UnitProblem } from '../model/problem.js';
import type { Solver } from '../model/solver.js';
import { ADVISORY_LOSS_TOLERANCE, problemOf, timePoint } from '../model/time-point.js';
import { sumOf } from '../numbers.js';
import { isOn, slackMwAt } from '../pricing/clearing.js';
import type { RtcResult } from '../results/rtc.js';
import { hasCommitment, isFastStart, isIsoCommitted, rampMwPerMinute, switchingMw } from '../units/traits.js';
import { atTracePrices, capacityOnly, off, running, TRACE, undecided } from '../units/treatments.js';
import { peakLoadsMw, viewToCommitFor } from './rtc-points.js';
import { flowingAt, rtcRequests } from './rtc-transactions.js';
import { expectedAt, type RealTimeRun, reservoirOver } from './run.js';
import { afterStartMw, beforeStopMw, type Step, statusAt, statusesOf, stepsFrom, stepsOver } from './statuses.js';

// The Supplemental Resource Evaluation (1.19): the least-cost choice of more generators, when conditions have changed
// since the day-ahead market. When it is held, and over what horizon, are our assumptions.

const SHORT_MW = 0.02;
/** Load is shed only after commitment (16.3.4.2), so here shedding outweighs any start. */
const SHEDDING_WEIGHT = 100;

function isBeyondRtc(generator: Generator): boolean {
  return hasCommitment(generator) && !isFastStart(generator) && generator.kind !== 'demand-side';
}

/** An evaluation follows the day's first RTC, one that learns of a forced outage or derate, and one that is short. */
export function callsForEvaluation(
  { conditions, settings, state, rtc: previous }: RealTimeRun,
  rtc: RtcResult,
): boolean {
  const mayBeCalled = (generator: Generator, i: number): boolean =>
    isBeyondRtc(generator) && [generator.offer, conditions.offer(i, rtc.postsAt)].some(isIsoCommitted);
  if (settings.realTime.supplementalEvaluation === false || !conditions.system.generators.some(mayBeCalled))
    return false;
  const knownBefore = state.at - (rtc.postsAt - (previous?.postsAt ?? rtc.postsAt));
  return (
    rtc.postsAt === dispatchDay(dateOf(rtc.postsAt)).start ||
    conditions.allEvents().some((event) => 'forced' in event && event.forced && event.start > knownBefore) ||
    rtc.points.some(({ shedMw, constraints }) => shedMw > SHORT_MW || constraints.some((c) => c.violationMw > SHORT_MW))
  );
}

/** Quarter hours as far as RTC looks, and then hours to the end of what is known. */
function periodsAfter({ conditions }: RealTimeRun, postsAt: Instant): Span[] {
  const hoursFrom = Math.min(ceilTo(postsAt + REAL_TIME_REACH_SECONDS, HOUR), conditions.end);
  return [
    ...split({ start: postsAt + QUARTER_HOUR, end: hoursFrom }, QUARTER_HOUR),
    ...split({ start: hoursFrom, end: conditions.end }, HOUR),
  ];
}

/** What is committed, or RTC can commit, costs next to nothing. With `notifiedAt`, a slower unit may be added at its bids. */
function evaluatedUnit(run: RealTimeRun, i: number, periods: Span[], steps: Step[], notifiedAt?: Instant): UnitProblem {
  const generator = run.conditions.system.generators[i];
  const views = periods.map((period) => viewToCommitFor(run, i, period));
  if (!hasCommitment(generator)) {
    const reservoir = reservoirOver(run, i, { start: periods[0].start, end: periods[0].end });
    return {
      points: views.map((view) => atTracePrices(running(view), 0)),
      reservoir: reservoir && { ...reservoir, targetMwh: 0, shortPrice: 0, surplusPrice: 0 },
    };
  }
  const statuses = statusesOf(run, i, steps);
  const points = views.map((view, t): UnitPoint => {
    const { start } = periods[t];
    const status = statusAt(statuses, start);
    const isOpen = !status.on && !status.compelled;
    if (isFastStart(generator) && !status.compelled)
      return status.on || status.canStart ? capacityOnly(view) : off(view, false);
    if (status.on) {
      const point = atTracePrices(running(view), 0);
      const reachedMw =
        status.since >= run.state.at ? afterStartMw(view, status.since, start + QUARTER_HOUR) : Infinity;
      const mostMw =
        notifiedAt === undefined ? Math.min(reachedMw, beforeStopMw(view, statuses, status, periods[t].end)) : Infinity;
      return { ...point, upperMw: Math.max(point.lowerMw, Math.min(point.upperMw, mostMw)) };
    }
    if (notifiedAt === undefined || !isOpen || !isBeyondRtc(generator)) return off(view, false);
    const point = undecided(view, start >= notifiedAt + generator.startMinutes * MINUTE);
    // A bid under zero must not make a commitment that is not needed look worth making.
    const steps = point.curve.steps.map((step) => ({ ...step, price: Math.max(step.price, 1) }));
    return { ...point, curve: { ...point.curve, steps, baseCostPerHour: Math.max(point.curve.baseCostPerHour, 1) } };
  });
  if (notifiedAt === undefined || !isBeyondRtc(generator)) return { points };
  const rate = rampMwPerMinute(generator);
  const limitMw = switchingMw(generator, views[0].offer);
  return {
    points,
    ramp: rate < Infinity ? { upMwPerMinute: rate, downMwPerMinute: rate } : undefined,
    commitment: {
      initial: statusAt(statuses, periods[0].start - 1),
      minRunSeconds: generator.minRunHours * HOUR,
      minDownSeconds: generator.minDownHours * HOUR,
      startMw: limitMw,
      stopMw: limitMw,
    },
  };
}

function evaluationProblem(run: RealTimeRun, postsAt: Instant, periods: Span[], units: UnitProblem[]): Problem {
  const { conditions, settings } = run;
  const points = periods.map((period, t) => {
    const rampMinutes = (period.start - (periods[t - 1]?.start ?? postsAt)) / MINUTE;
    const loadsMw = peakLoadsMw(conditions, period);
    const point = timePoint(conditions, { ...period, rampMinutes, lossTolerance: ADVISORY_LOSS_TOLERANCE, loadsMw });
    return { ...point, requirements: point.requirements.map((requirement) => ({ ...requirement, mw: 0 })) };
  });
  const requests = rtcRequests(run, postsAt, periods).map((request) => ({
    ...request,
    price: TRACE * Math.abs(netImport(request.transaction, () => true)),
  }));
  const setting = {
    conditions,
    samples: periods,
    nycaRampMw: settings.interchange.nycaRampMw,
    before: flowingAt(run, postsAt),
    outputsBeforeMw: expectedAt(run, postsAt).outputsMw,
  };
  const { blocks, blockLimits } = interchangeOf(setting, requests);
  const problem = problemOf(conditions, { points, units, blocks });
  const loadShedding = SHEDDING_WEIGHT * problem.penalties.loadShedding;
  // A reliability margin is no part of a violation.
  const graduated = problem.penalties.graduated.map((step) => ({ ...step, price: 1 }));
  return {
    ...problem,
    blockLimits: blockLimits.map((limit) => ({ ...limit, penalty: 2 * loadShedding })),
    penalties: { ...problem.penalties, loadShedding, graduated },
  };
}

function isShort(solved: Solved): boolean {
  const overloadMw = (t: number): number =>
    sumOf(
      [...solved.model.networks[t].flowRows.rows.values()],
      ({ slacks }) => solved.values[slacks[slacks.length - 1]],
    );
  return solved.model.hours.some((_, t) => slackMwAt(solved, t, 'shed') + overloadMw(t) > SHORT_MW);
}

/** The cheapest commitments of slower units that avoid shedding load or breaking a limit. `run` has the RTC just solved. */
export function supplementalEvaluation(
  run: RealTimeRun,
  postsAt: Instant,
  solver: Solver,
): NonNullable<RtcResult['evaluated']> {
  const { generators } = run.conditions.system;
  const periods = periodsAfter(run, postsAt);
  const steps = [
    ...stepsFrom(run, run.state.at).filter(({ start }) => start < periods[0].start),
    ...stepsOver(run, periods),
  ];
  const solveWith = (notifiedAt?: Instant): Solved => {
    const units = generators.map((_, i) => evaluatedUnit(run, i, periods, steps, notifiedAt));
    return solve(evaluationProblem(run, postsAt, periods, units), solver, run.settings.realTime.gap);
  };
  if (!isShort(solveWith())) return [];

  const solved = solveWith(postsAt);
  const added: NonNullable<RtcResult['evaluated']> = [];
  for (const [i, { id: generator }] of generators.entries()) {
    for (const [t, { start, end }] of periods.entries()) {
      if (solved.model.problem.units[i].points[t].on !== undefined || !isOn(solved, i, t)) continue;
      const last = added.at(-1);
      if (last?.generator === generator && last.end === start) last.end = end;
      else added.push({ generator, start, end });
    }
  }
  return added;
}
