import {
  addDays,
  ceilTo,
  DAY,
  type DispatchDate,
  dispatchDay,
  HOUR,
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
import { isIsoCommitted, isLongStart } from '../units/traits.js';
import { bidCostPerHour, off, running, selfCommitment, undecided } from '../units/treatments.js';
import { viewOf } from '../units/view.js';
import { TRACE, withinBidPriceCap, withTracePrices } from './forecast-commitment.js';
import { type DayAheadRun, openingOf, postsAt } from './run.js';

type LongStarts = DayAheadResult['longStarts'];

/** Days one to seven of the commitment cycle. */
export function weekOf(date: DispatchDate): Span {
  return { start: dispatchDay(date).start, end: dispatchDay(addDays(date, 6)).end };
}

function peakHourOf({ conditions }: DayAheadRun, day: Span): Span {
  const loadMw = (hour: Span): number => sum(forecastLoadsMw(conditions, hour));
  return split(day, HOUR).reduce((peak, hour) => (loadMw(hour) > loadMw(peak) ? hour : peak));
}

/** Every other unit can be started in time, so its capacity is free; a long-start unit costs its start and a day's minimum. */
function unitAtPeak(run: DayAheadRun, told: LongStarts, i: number, peak: Span): UnitPoint {
  const view = viewOf(run.conditions, i, peak);
  const { generator, offer } = view;
  if (!view.available || selfCommitment(view) === false) return off(view, false);
  const promised = told.some((start) => start.generator === generator.id && overlapSeconds(start, peak) > 0);
  if (promised || !isLongStart(generator) || !isIsoCommitted(offer)) {
    const point = running(view);
    const spinning = { mw: view.upperMw, price: 0 };
    return withTracePrices(
      {
        ...point,
        lowerMw: 0,
        floorMw: 0,
        curve: { ...point.curve, baseMw: 0, steps: [{ upToMw: point.upperMw, price: 1 }] },
        services: { spinning },
      },
      0,
    );
  }
  const isRunning = openingOf(run, i)?.on ?? false;
  if (!isRunning && postsAt(run.date) + generator.startMinutes * MINUTE > peak.start) return off(view, false);
  const startUpCost = isRunning ? 0 : (offer.startUp.at(-1)?.cost ?? 0);
  const point = { ...undecided(view), lowerMw: 0, floorMw: 0, services: { spinning: { mw: view.upperMw, price: 0 } } };
  const curve = { baseMw: 0, baseCostPerHour: 0, steps: [{ upToMw: point.upperMw, price: 1 }] };
  return withTracePrices({ ...point, curve }, Math.max(1, startUpCost + 24 * bidCostPerHour(offer, offer.minGenMw)));
}

/** The long-start units without which a day's peak load and reserves cannot be met. */
function neededOn(run: DayAheadRun, told: LongStarts, day: Span, peak: Span, solver: Solver): number[] {
  const { conditions } = run;
  const point = timePoint(conditions, {
    ...peak,
    rampMinutes: 60,
    lossTolerance: ADVISORY_LOSS_TOLERANCE,
    loadsMw: forecastLoadsMw(conditions, peak),
  });
  // Reliability is the only question here, so any shortfall outweighs any start.
  const shortage = 100 * conditions.network.loadSheddingCost;
  const requirements = point.requirements.map((r) => ({
    ...r,
    mw: r.product === 'regulation' ? 0 : r.mw,
    demandCurve: [{ upToMw: null, price: shortage }],
  }));
  const imports = transactionsAt(conditions, peak.start)
    .filter(
      (t) => isImport(t) && t.firm && withinBidPriceCap(conditions, t, peak, day, run.settings.dayAhead.bidPriceCap),
    )
    .map(
      (transaction): Request => ({ transaction, first: 0, last: 0, lowerMw: 0, upperMw: transaction.mw, price: TRACE }),
    );
  const interchange = interchangeOf({ conditions, samples: [peak], nycaRampMw: null }, imports);
  const blockLimits = interchange.blockLimits.map((limit) => ({ ...limit, penalty: 4 * shortage }));
  const units = conditions.system.generators.map((_, i) => ({ points: [unitAtPeak(run, told, i, peak)] }));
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

/**
 * The Reliability Forecast of the 2001 text (IV), for days two to seven. A unit that is off is told to start only
 * when tomorrow's market would be too late; one that is running is kept on when it could not start again in time.
 */
export function longStartOutlook(run: DayAheadRun, solver: Solver): LongStarts {
  const told = [...run.longStarts];
  const today = dispatchDay(run.date);
  for (let ahead = 1; ahead <= 6; ahead++) {
    const day = dispatchDay(addDays(run.date, ahead));
    const peak = peakHourOf(run, day);
    for (const i of neededOn(run, told, day, peak, solver)) {
      const { id, startMinutes, minDownHours } = run.conditions.system.generators[i];
      const readyAt = postsAt(run.date) + startMinutes * MINUTE;
      const isRunning = openingOf(run, i)?.on ?? false;
      if (Math.max(readyAt + DAY, isRunning ? today.end + minDownHours * HOUR : 0) <= day.start) continue;
      const start = isRunning ? today.start : Math.max(day.start, ceilTo(readyAt, HOUR));
      told.push({
        generator: id,
        start,
        end: day.end,
        reason: `Needed for forecast load and reserves in the hour from ${isoTime(peak.start)}.`,
      });
    }
  }
  return told;
}
