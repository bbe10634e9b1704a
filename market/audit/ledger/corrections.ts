import { contains, hoursIn, type Span } from '../../calendar/time.js';
import type { Prices } from '../../results/clearing.js';
import type { DayAheadResult } from '../../results/day-ahead.js';
import type { IntervalResult } from '../../results/real-time.js';
import { total } from '../arithmetic.js';
import type { Layout } from '../layout.js';
import type { StoredCorrections } from '../tables.js';
import { PRICE_LISTS } from './day.js';

export interface PostedDay {
  dayAhead: DayAheadResult;
  intervals: IntervalResult[];
}

type Reading = StoredCorrections['meters'][number];

function repriced(layout: Layout, posted: Prices, corrections: StoredCorrections['prices']): Prices {
  let prices = posted;
  for (const { location, product, price, ...given } of corrections) {
    const [list, k] = [PRICE_LISTS[location.kind], layout[location.kind](location.id)];
    if (product === 'lbmp') {
      const [energy, losses] = [given.energy ?? prices[list][k].energy, given.losses ?? prices[list][k].losses];
      const parts = { lbmp: price, energy, losses, congestion: Number((price - energy - losses).toFixed(4)) };
      prices = { ...prices, [list]: prices[list].with(k, { ...prices[list][k], ...parts }) };
    } else prices = { ...prices, ancillary: prices.ancillary.with(k, { ...prices.ancillary[k], [product]: price }) };
  }
  return prices;
}

/** A reading in MWh keeps the shape first metered: scaled where all has one sign, and otherwise shifted. */
function levelsOf(reading: Reading, k: number, intervals: IntervalResult[]): (interval: IntervalResult) => number {
  if ('mw' in reading) return () => reading.mw;
  const firstMw = ({ loadsMw, units }: IntervalResult): number =>
    reading.kind === 'load' ? loadsMw[k] : units[k].actualMw;
  const covered = intervals.filter(({ start }) => contains(reading, start));
  const firstMwh = total(covered, (one) => firstMw(one) * hoursIn(one));
  const hasOneSign = covered.map(firstMw).every((mw) => mw * firstMwh >= 0 && mw * reading.mwh >= 0);
  if (firstMwh !== 0 && hasOneSign) return (one) => (firstMw(one) * reading.mwh) / firstMwh;
  return (one) => firstMw(one) + (reading.mwh - firstMwh) / hoursIn(reading);
}

/** The day with a rebilling's corrections, oldest first. A later one overrides an earlier. */
export function withCorrections(
  layout: Layout,
  { dayAhead, intervals }: PostedDay,
  sets: StoredCorrections[],
): PostedDay {
  const day = { start: dayAhead.hours[0].start, end: dayAhead.hours[dayAhead.hours.length - 1].end };
  const today = <Row extends Span>(rows: Row[]): Row[] => rows.filter(({ start }) => contains(day, start));
  const [prices, faults] = [today(sets.flatMap((set) => set.prices)), today(sets.flatMap((set) => set.faults))];
  const meters = today(sets.flatMap((set) => set.meters)).map((reading) => {
    const k = layout[reading.kind](reading.id);
    return { ...reading, k, levelIn: levelsOf(reading, k, intervals) };
  });
  const pricesOf = (market: string, period: Span & { prices: Prices }): Prices =>
    repriced(
      layout,
      period.prices,
      prices.filter((one) => one.market === market && contains(one, period.start)),
    );
  return {
    dayAhead: { ...dayAhead, hours: dayAhead.hours.map((hour) => ({ ...hour, prices: pricesOf('day-ahead', hour) })) },
    intervals: intervals.map((interval) => {
      const [units, loadsMw] = [[...interval.units], [...interval.loadsMw]];
      for (const { kind, k, levelIn } of meters.filter((reading) => contains(reading, interval.start))) {
        if (kind === 'load') loadsMw[k] = levelIn(interval);
        else units[k] = { ...units[k], actualMw: levelIn(interval) };
      }
      const transactions = interval.transactions.map((outcome) => {
        const finding = faults.findLast(
          (one) => one.transaction === outcome.transaction.id && contains(one, interval.start),
        );
        return finding ? { ...outcome, withinCustomerControl: finding.withinCustomerControl } : outcome;
      });
      return { ...interval, units, loadsMw, transactions, prices: pricesOf('real-time', interval) };
    }),
  };
}
