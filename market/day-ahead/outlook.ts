import {
  addDays,
  ceilTo,
  DAY,
  type DispatchDate,
  dispatchDay,
  floorTo,
  HOUR,
  type Instant,
  isoTime,
  MINUTE,
  overlapSeconds,
  type Span,
  split,
} from '../calendar/time.js';
import { solve } from '../commitment/solve.js';
import { interchangeOf } from '../interchange/limits.js';
import { type Request, transactionsAt } from '../interchange/requests.js';
import { isImport } from '../interchange/transactions.js';
import type { UnitPoint } from '../model/problem.js';
import type { Solver } from '../model/solver.js';
import { ADVISORY_LOSS_TOLERANCE, forecastLoadsMw, problemOf, timePoint } from '../model/time-point.js';
import { sum } from '../numbers.js';
import { isOn } from '../pricing/clearing.js';
import type { DayAheadResult } from '../results/day-ahead.js';
import { isIsoCommitted, isLongStart, needsOverADay, rampMwPerMinute } from '../units/traits.js';
import { bidCostPerHour, capacityOnly, off, selfCommitment, TRACE } from '../units/treatments.js';
import { viewOf } from '../units/view.js';
import { withinBidPriceCap } from './forecast-commitment.js';
import { type DayAheadRun, openingOf, postsAt } from './run.js';

type LongStarts = DayAheadResult['longStarts'];

/** Days one to seven of the commitment cycle. */
export function weekOf(date: DispatchDate): Span {
  return { start: dispatchDay(date).start, end: dispatchDay(addDays(date, 6)).end };
}

/** Every other unit can be started in time, so its capacity is free; a long-start unit costs its start and a day's minimum. */
function unitIn(run: DayAheadRun, told: LongStarts, i: number, hour: Span): UnitPoint {
  const view = viewOf(run.conditions, i, hour);
  const { generator, offer } = view;
  if (!view.available || selfCommitment(view) === false) return off(view, false);
  const promised = told.some((start) => start.generator === generator.id && overlapSeconds(start, hour) > 0);
  if (promised || !isLongStart(generator) || !isIsoCommitted(offer)) return capacityOnly(view);
  const isRunning = openingOf(run, i)?.on ?? false;
  if (!isRunning && postsAt(run.date) + generator.startMinutes * MINUTE > hour.start) return off(view, false);
  const startUpCost = isRunning ? 0 : (offer.startUp.at(-1)?.cost ?? 0);
  const point = capacityOnly(view);
  const baseCostPerHour = Math.max(1, startUpCost + 24 * bidCostPerHour(offer, offer.minGenMw));
  return { ...point, on: undefined, startUp: offer.startUp, curve: { ...point.curve, baseCostPerHour } };
}

/** The long-start units without which an hour's load and reserves cannot be met. */
function neededOn(run: DayAheadRun, told: LongStarts, day: Span, hour: Span, solver: Solver): number[] {
  const { conditions } = run;
  const units = conditions.system.generators.map((_, i) => ({ points: [unitIn(run, told, i, hour)] }));
  if (units.every(({ points }) => points[0].on !== undefined)) return [];
  const point = timePoint(conditions, {
    ...hour,
    rampMinutes: 60,
    lossTolerance: ADVISORY_LOSS_TOLERANCE,
    loadsMw: forecastLoadsMw(conditions, hour),
  });
  // Reliability is the only question here, so any shortfall outweighs any start.
  const shortage = 100 * conditions.network.loadSheddingCost;
  const requirements = point.requirements.map((r) => ({
    ...r,
    mw: r.product === 'regulation' ? 0 : r.mw,
    demandCurve: [{ upToMw: null, price: shortage }],
  }));
  const imports = transactionsAt(conditions, hour.start)
    .filter(
      (t) => isImport(t) && t.firm && withinBidPriceCap(conditions, t, hour, day, run.settings.dayAhead.bidPriceCap),
    )
    .map(
      (transaction): Request => ({ transaction, first: 0, last: 0, lowerMw: 0, upperMw: transaction.mw, price: TRACE }),
    );
  const interchange = interchangeOf({ conditions, samples: [hour], nycaRampMw: null }, imports);
  const blockLimits = interchange.blockLimits.map((limit) => ({ ...limit, penalty: 4 * shortage }));
  const problem = problemOf(conditions, {
    points: [{ ...point, requirements }],
    units,
    blocks: interchange.blocks,
    blockLimits,
  });
  const penalties = { ...problem.penalties, loadShedding: 2 * shortage, transmissionShortage: shortage };
  const solved = solve({ ...problem, penalties }, solver);
  return [...units.keys()].filter((i) => units[i].points[0].on === undefined && isOn(solved, i, 0));
}

/** The start that a unit must be told of now, if tomorrow would be too late to have it ready by then. */
function startToTell(run: DayAheadRun, i: number, day: Span, neededAt: Instant): Instant | undefined {
  const generator = run.conditions.system.generators[i];
  const today = dispatchDay(run.date);
  const readyAt = postsAt(run.date) + generator.startMinutes * MINUTE;
  const isRunning = openingOf(run, i)?.on ?? false;
  const climbSeconds = ((generator.normalUpperMw - generator.offer.minGenMw) / rampMwPerMinute(generator)) * MINUTE;
  const laterAt = Math.max(readyAt + DAY, isRunning ? today.end + generator.minDownHours * HOUR : 0);
  const wantedAt = floorTo(neededAt - climbSeconds, HOUR);
  // A unit that only the outlook can start is committed for the whole day. Any other can be left to that day's market.
  const from = needsOverADay(generator) ? Math.min(day.start, wantedAt) : wantedAt;
  if (day.start === today.start ? isRunning || !needsOverADay(generator) : laterAt <= from) return undefined;
  return isRunning ? today.start : Math.max(Math.min(day.start, wantedAt), ceilTo(readyAt, HOUR));
}

/**
 * The Reliability Forecast of the 2001 text (IV), for every hour of the seven days. A unit that is off is told to
 * start only when tomorrow's market would be too late; one that is running is kept on when it could not start again in time.
 */
export function longStartOutlook(run: DayAheadRun, solver: Solver): LongStarts {
  const told = [...run.longStarts];
  const loadMw = (hour: Span): number => sum(forecastLoadsMw(run.conditions, hour));
  const { generators } = run.conditions.system;
  for (let ahead = 0; ahead <= 6; ahead++) {
    const day = dispatchDay(addDays(run.date, ahead));
    // The peak goes first, since what it needs serves the other hours too.
    for (const hour of split(day, HOUR).sort((a, b) => loadMw(b) - loadMw(a))) {
      const starts = generators.map((unit, i) =>
        isLongStart(unit) ? startToTell(run, i, day, hour.start) : undefined,
      );
      if (starts.every((start) => start === undefined)) continue;
      for (const i of neededOn(run, told, day, hour, solver)) {
        const reason = `Needed for forecast load and reserves in the hour from ${isoTime(hour.start)}.`;
        const start = starts[i];
        if (start !== undefined) told.push({ generator: generators[i].id, start, end: day.end, reason });
      }
    }
  }
  return told;
}
