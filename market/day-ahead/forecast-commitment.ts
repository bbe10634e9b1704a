import { HOUR, type Span, split } from '../calendar/time.js';
import type { Conditions } from '../case/conditions.js';
import { lookupOf } from '../case/lookup.js';
import type { Transaction } from '../case/timeline.js';
import { type Request, runAround } from '../interchange/requests.js';
import { isImport, proxyAt } from '../interchange/transactions.js';
import type { UnitProblem } from '../model/problem.js';
import { forecastLoadsMw } from '../model/time-point.js';
import { entryOf, sum } from '../numbers.js';
import type { Clearing } from '../results/clearing.js';
import { isFixedBlock, isIsoCommitted } from '../units/traits.js';
import { atTracePrices, bidCostPerHour, flexible, off, running } from '../units/treatments.js';
import { viewOf } from '../units/view.js';
import { type DayAheadRun, hoursOf } from './run.js';
import { type Commitments, dayAheadUnits, toCommit } from './units.js';

/** Makes a commitment that would pay for itself still cost something, so that it is made only when needed. */
const LEAST_COST_PER_HOUR = 1;

/** Whether running in hour `t` would leave too little down time between a stop that is forced and a start that is decided. */
function spoilsNextStart(run: DayAheadRun, committed: boolean[], i: number, t: number): boolean {
  const next = committed.indexOf(true, t);
  if (next < 0 || next - t - 1 >= run.conditions.system.generators[i].minDownHours) return false;
  const between = hoursOf(run).slice(t + 1, next);
  return between.some((hour) => toCommit(run, viewOf(run.conditions, i, hour), hour).on === false);
}

/** 17.1.3, pass 2: what is committed stays; anything more costs its start and its minimum generation net of pass 1 revenue. */
export function forecastUnits(run: DayAheadRun, committed: Commitments, firstPass: Clearing[]): UnitProblem[] {
  const { bus } = lookupOf(run.conditions.system);
  return dayAheadUnits(
    run,
    (view, i, t, hour) => {
      const decided = committed[i][t] ? running(view) : toCommit(run, view, hour);
      if (decided.on === false) return decided;
      if (!committed[i][t] && spoilsNextStart(run, committed[i], i, t)) return off(view, true);
      const asBlock = isFixedBlock(view.generator) && isIsoCommitted(view.offer);
      const { on, services, startUp } = decided;
      const point = asBlock ? { ...flexible(view, 'flexible-block', true), on, services, startUp } : decided;
      const netCost =
        bidCostPerHour(view.offer, view.minMw) - view.minMw * firstPass[t].prices.buses[bus(view.generator.bus)].lbmp;
      return atTracePrices(point, on ? bidCostPerHour(view.offer, view.minMw) : Math.max(netCost, LEAST_COST_PER_HOUR));
    },
    'forecast',
  );
}

/** Capacity is taken to be required in the hours within this share of the day's peak. */
const NEAR_PEAK = 0.95;

/** 2001 text, IV: an import is not scheduled for reliability if its whole minimum run, over the hours that need it, exceeds the cap. */
export function withinBidPriceCap(
  conditions: Conditions,
  transaction: Transaction,
  hour: Span,
  day: Span,
  cap: number,
): boolean {
  const run = runAround(transaction, hour.start);
  const price = transaction.price ?? 0;
  if (run.end - run.start <= HOUR) return price <= cap;
  const loads = split(day, HOUR).map((span) => ({ span, mw: sum(forecastLoadsMw(conditions, span)) }));
  const peakMw = Math.max(...loads.map(({ mw }) => mw));
  const needed = loads.filter(
    ({ span, mw }) => span.start >= run.start && span.end <= run.end && mw >= NEAR_PEAK * peakMw,
  );
  return (price * (run.end - run.start)) / HOUR / Math.max(needed.length, 1) <= cap;
}

/** More firm imports may be taken, and exports given up, for what that costs beyond the pass 1 price. */
export function forecastRequests(run: DayAheadRun, requests: Request[], firstPass: Clearing[], day: Span): Request[] {
  const { conditions } = run;
  return requests.map((request) => {
    const { transaction, first } = request;
    const mw = entryOf(firstPass[first].transactionsMw, transaction.id) ?? 0;
    const lbmpAt = (end: Transaction['source']): number =>
      firstPass[first].prices.proxies[proxyAt(conditions.system, end) ?? -1]?.lbmp ?? 0;
    const netCost = request.price - lbmpAt(transaction.source) + lbmpAt(transaction.sink);
    if (!isImport(transaction))
      return {
        ...request,
        lowerMw: Math.min(request.lowerMw, mw),
        upperMw: mw,
        price: Math.min(netCost, -LEAST_COST_PER_HOUR),
      };
    const more =
      transaction.firm &&
      withinBidPriceCap(conditions, transaction, firstPass[first], day, run.settings.dayAhead.bidPriceCap);
    return {
      ...request,
      lowerMw: mw,
      upperMw: more ? Math.max(request.upperMw, mw) : mw,
      price: Math.max(netCost, LEAST_COST_PER_HOUR),
    };
  });
}
