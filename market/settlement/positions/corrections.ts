import { contains, hoursIn, type Span } from '../../calendar/time.js';
import type { Location, Service } from '../../case/billing.js';
import { lookupOf } from '../../case/lookup.js';
import type { System } from '../../case/system.js';
import type { Market } from '../../case/timeline.js';
import { posted, sumOf } from '../../numbers.js';
import type { Prices } from '../../results/clearing.js';
import type { IntervalResult } from '../../results/real-time.js';
import type { MarketDay } from './market-day.js';
import { priceIndex } from './market-positions.js';

/** A billing meter's reading: a level for every interval, or energy that keeps the shape first metered (6.4.3.1). */
export type MeterCorrection = Span & { kind: 'generator' | 'load'; id: string } & ({ mw: number } | { mwh: number });

/** Where `product` is the LBMP, components not given stay as posted, and congestion takes up the change. */
export interface PriceCorrection extends Span {
  market: Market;
  location: Location;
  product: 'lbmp' | Service;
  price: number;
  energy?: number;
  losses?: number;
}

/** Whether the customer caused a failed checkout (4.5.3.2, 4.5.4.2). */
export interface FaultFinding extends Span {
  transaction: string;
  withinCustomerControl: boolean;
}

/** Each span covers whole periods of one day. Later corrections override earlier ones. */
export interface Corrections {
  meters: MeterCorrection[];
  prices: PriceCorrection[];
  faults: FaultFinding[];
}

/** Several sets as one, oldest first. The three kinds do not read each other, so only the order within a kind counts. */
export function joined(sets: Corrections[]): Corrections {
  return {
    meters: sets.flatMap(({ meters }) => meters),
    prices: sets.flatMap(({ prices }) => prices),
    faults: sets.flatMap(({ faults }) => faults),
  };
}

export function touches({ meters, prices, faults }: Corrections, day: Span): boolean {
  return [...meters, ...prices, ...faults].some(({ start }) => contains(day, start));
}

/** The MW that a reading gives each of the intervals that it covers, which are as they were first posted. */
export function correctedMw(system: System, covered: IntervalResult[], reading: MeterCorrection): number[] {
  if ('mw' in reading) return covered.map(() => reading.mw);
  const k = lookupOf(system)[reading.kind](reading.id);
  const before = covered.map(({ units, loadsMw }) => (reading.kind === 'load' ? loadsMw[k] : units[k].actualMw));
  const beforeMwh = sumOf(covered, (interval, i) => before[i] * hoursIn(interval));
  // A shape that is flat at zero, or changes sign, cannot be scaled: it is shifted.
  const scalable = beforeMwh !== 0 && before.every((mw) => mw * reading.mwh >= 0 && mw * beforeMwh >= 0);
  return before.map((mw) =>
    scalable ? (mw * reading.mwh) / beforeMwh : mw + (reading.mwh - beforeMwh) / hoursIn(reading),
  );
}

function correctMeter(first: MarketDay, intervals: IntervalResult[], reading: MeterCorrection): void {
  const k = lookupOf(first.system)[reading.kind](reading.id);
  const isCovered = ({ start }: Span): boolean => contains(reading, start);
  const mw = correctedMw(first.system, first.intervals.filter(isCovered), reading);
  for (const [i, interval] of intervals.filter(isCovered).entries()) {
    if (reading.kind === 'load') interval.loadsMw = interval.loadsMw.with(k, mw[i]);
    else interval.units = interval.units.with(k, { ...interval.units[k], actualMw: mw[i] });
  }
}

function correctedPrices(system: System, prices: Prices, correction: PriceCorrection): Prices {
  const { product, price, location } = correction;
  const [list, k] = priceIndex(system, location);
  if (product !== 'lbmp') {
    return { ...prices, ancillary: prices.ancillary.with(k, { ...prices.ancillary[k], [product]: price }) };
  }
  const { energy = prices[list][k].energy, losses = prices[list][k].losses } = correction;
  const corrected = { lbmp: price, energy, losses, congestion: posted(price - energy - losses), rule: 'corrected' };
  return { ...prices, [list]: prices[list].with(k, corrected) };
}

/** The day as it would have been posted. Schedules stay: the market is not solved again. The original is untouched. */
export function corrected(day: MarketDay, { meters, prices, faults }: Corrections): MarketDay {
  const hours = day.dayAhead.hours.map((hour) => ({ ...hour }));
  const intervals = day.intervals.map((interval) => ({ ...interval }));
  for (const reading of meters) correctMeter(day, intervals, reading);
  for (const correction of prices) {
    for (const period of correction.market === 'day-ahead' ? hours : intervals) {
      if (contains(correction, period.start)) period.prices = correctedPrices(day.system, period.prices, correction);
    }
  }
  for (const { transaction: id, withinCustomerControl, ...span } of faults) {
    for (const interval of intervals.filter(({ start }) => contains(span, start))) {
      interval.transactions = interval.transactions.map((one) =>
        one.transaction.id === id ? { ...one, withinCustomerControl } : one,
      );
    }
  }
  return { ...day, dayAhead: { ...day.dayAhead, hours }, intervals };
}
