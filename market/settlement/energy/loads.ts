import {
  type ByMarket,
  type Consumer,
  type Positions,
  takesServicesTariff,
  type Virtual,
} from '../inputs/positions.js';
import type { Book } from '../ledger/book.js';
import type { BandImbalance } from '../ledger/ledger.js';
import { balanceWithdrawal, buyDayAhead, moreBroughtMw } from './balancing.js';
import { chargeImbalance } from './imbalance.js';

/**
 * A load's two settlements. `unreducedMw` is what 4.5.3.4 has already charged for. Returns what it owes or is owed in
 * kind under Schedule 4.
 */
export function settleLoad(
  book: Book,
  positions: Positions,
  load: Consumer,
  bilateralMw?: ByMarket<number>,
  unreducedMw?: number[],
): BandImbalance[] {
  const { id, customer, place, dayAhead } = load;
  const realTime = unreducedMw ? load.realTime.map((mw, i) => mw - unreducedMw[i]) : load.realTime;
  const schedule = { id, customer, place, mw: { dayAhead, realTime }, bilateralMw };
  buyDayAhead(book, positions, schedule);
  if (takesServicesTariff(positions, customer)) {
    balanceWithdrawal(book, positions, schedule);
    return [];
  }
  const { intervals } = positions;
  const scheduledMw = (i: number): number => dayAhead[intervals[i].hour] + moreBroughtMw(positions, schedule, i);
  for (const [i, interval] of intervals.entries()) {
    book.residual.unpriced(interval, (scheduledMw(i) - realTime[i]) * interval.length, place.realTime[i]);
  }
  return chargeImbalance(book, positions, load, { scheduledMw, deliveredMw: scheduledMw, takenMw: (i) => realTime[i] });
}

/** 4.5.2 and 4.5.5: a virtual position is closed in full at the real-time LBMP. */
export function settleVirtual(book: Book, { hours, intervals }: Positions, virtual: Virtual): void {
  const { id, customer, kind, place, clearedMw } = virtual;
  const sign = kind === 'virtual-supply' ? 1 : -1;
  const opened = book.line(customer, 'day-ahead-virtual', id);
  const closed = book.line(customer, `${kind}-balance`, id);
  for (const [h, hour] of hours.entries()) book.trade(opened, hour, sign * clearedMw[h], place.dayAhead[h]);
  for (const [i, interval] of intervals.entries()) {
    book.trade(closed, interval, -sign * clearedMw[interval.hour], place.realTime[i]);
  }
}
