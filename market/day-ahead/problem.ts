import { contains, dispatchDay, type Span } from '../calendar/time.js';
import type { Conditions } from '../case/conditions.js';
import { lookupOf, NOWHERE, transfer } from '../case/lookup.js';
import type { EnergyBid } from '../case/timeline.js';
import { interchangeOf } from '../interchange/limits.js';
import { type Request, runAround, transactionsAt } from '../interchange/requests.js';
import { bidCost, PRICE_TAKER } from '../interchange/transactions.js';
import type { Block, CapacityRule, Problem, TimePoint, UnitProblem } from '../model/problem.js';
import {
  ADVISORY_LOSS_TOLERANCE,
  BINDING_LOSS_TOLERANCE,
  forecastLoadsMw,
  problemOf,
  timePoint,
} from '../model/time-point.js';
import { sumOf } from '../numbers.js';
import { zoneWeights } from '../pricing/lbmp.js';
import { isIntermittent } from '../units/traits.js';
import { asOffered, viewOf } from '../units/view.js';
import { type DayAheadRun, hoursOf } from './run.js';

export type LoadBasis = 'bid' | 'forecast';

export function bidsAt(conditions: Conditions, hour: Span): EnergyBid[] {
  return conditions.sliceAt(hour.start).bids.filter((bid) => contains(bid, hour.start));
}

/** What each load buys at any price. Without a bid, that is its forecast less what it bids for under a price cap. */
function fixedBidLoadsMw(conditions: Conditions, hour: Span): number[] {
  const capped = bidsAt(conditions, hour).filter(({ kind }) => kind === 'price-capped-load');
  return forecastLoadsMw(conditions, hour).map((forecastMw, k) => {
    const { id } = conditions.system.loads[k];
    const cappedMw = sumOf(capped, (bid) => (bid.load === id ? bid.mw : 0));
    return conditions.mw('bid-load', id, hour) ?? (cappedMw > 0 ? Math.max(0, forecastMw - cappedMw) : forecastMw);
  });
}

/** Whether the bids say just what the forecasts do, for load and for wind and solar output. */
export function bidLoadIsForecast(run: DayAheadRun): boolean {
  const { conditions } = run;
  return hoursOf(run).every((hour) => {
    const forecast = forecastLoadsMw(conditions, hour);
    const withheld = conditions.system.generators.some((generator, i) => {
      const view = isIntermittent(generator) && viewOf(conditions, i, hour);
      return view && asOffered(view) !== view;
    });
    return (
      !withheld &&
      bidsAt(conditions, hour).length === 0 &&
      fixedBidLoadsMw(conditions, hour).every((mw, k) => mw === forecast[k])
    );
  });
}

/** A load's bid lies where the load does. Any other is spread as the zone's fixed load weights its price. */
function bidBlocks(conditions: Conditions, hour: TimePoint, t: number): Block[] {
  const { zone, load, loadSpreads } = lookupOf(conditions.system);
  const zoneSpreads = zoneWeights(conditions.system, conditions.edition, hour.busLoadsMw);
  return bidsAt(conditions, hour).map((bid) => {
    const place = bid.load === undefined ? zoneSpreads[zone(bid.zone)] : loadSpreads[load(bid.load)];
    const sells = bid.kind === 'virtual-supply';
    const spread = sells ? place : transfer(NOWHERE, place);
    return {
      kind: 'bid',
      id: bid.id,
      first: t,
      last: t,
      spread,
      lowerMw: 0,
      upperMw: bid.mw,
      price: sells ? bid.price : -bid.price,
      zone: zone(bid.zone),
      isLoad: bid.kind === 'price-capped-load',
    };
  });
}

/** Each transaction by the hour or by its minimum run. A non-firm one's decremental bid is not used (16.3.3). */
export function dayAheadRequests(run: DayAheadRun): Request[] {
  const hours = hoursOf(run);
  return hours.flatMap((hour, first) =>
    transactionsAt(run.conditions, hour.start).flatMap((transaction): Request[] => {
      const span = runAround(transaction, hour.start);
      if (span.start < hour.start && first > 0) return [];
      const last = hours.findLastIndex(({ start }) => start < span.end);
      const price = transaction.firm || transaction.source.kind !== 'proxy' ? bidCost(transaction) : -PRICE_TAKER;
      // A minimum run that began yesterday goes on as yesterday's market set it.
      const begun =
        span.start < hour.start
          ? run.previous?.hours.at(-1)?.transactions.find((t) => t.transaction.id === transaction.id)
          : undefined;
      return [
        {
          transaction,
          first,
          last,
          price,
          lowerMw: begun?.scheduledMw ?? 0,
          upperMw: begun?.scheduledMw ?? transaction.mw,
        },
      ];
    }),
  );
}

export function capacityRulesOf({ conditions: { system } }: DayAheadRun): CapacityRule[] {
  return system.localReliabilityRules.map(({ id, generators, committedMw }) => ({
    id,
    units: generators.map(lookupOf(system).generator),
    committedMw,
  }));
}

export function dayAheadProblem(run: DayAheadRun, load: LoadBasis, units: UnitProblem[], requests: Request[]): Problem {
  const { conditions } = run;
  const hours = hoursOf(run);
  const dayEnd = dispatchDay(run.date).end;
  const points = hours.map((hour) =>
    timePoint(conditions, {
      ...hour,
      rampMinutes: 60,
      lossTolerance: hour.start < dayEnd ? BINDING_LOSS_TOLERANCE : ADVISORY_LOSS_TOLERANCE,
      loadsMw: (load === 'bid' ? fixedBidLoadsMw : forecastLoadsMw)(conditions, hour),
    }),
  );
  const before = run.previous?.hours
    .at(-1)
    ?.transactions.map(({ transaction, scheduledMw }) => ({ transaction, mw: scheduledMw }));
  const outputsBeforeMw = run.previous?.closing.map(({ outputMw }) => outputMw);
  const { blocks, blockLimits } = interchangeOf(
    { conditions, samples: hours, nycaRampMw: run.settings.interchange.nycaRampMw, before, outputsBeforeMw },
    requests,
  );
  const bids = load === 'bid' ? points.flatMap((hour, t) => bidBlocks(conditions, hour, t)) : [];
  return problemOf(conditions, { points, units, blocks: [...blocks, ...bids], blockLimits });
}
