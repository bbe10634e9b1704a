import { posted } from '../../numbers.js';
import {
  type ByMarket,
  type Consumer,
  hourlyLbmps,
  integrated,
  type Positions,
  takesServicesTariff,
  type Virtual,
} from '../inputs/positions.js';
import type { Book } from '../ledger/book.js';
import type { BandImbalance } from '../ledger/ledger.js';
import { balanceWithdrawal, buyDayAhead, moreBroughtMw, penaltyRate, type Schedule } from './balancing.js';

const BAND_SHARE = 0.015;
const LEAST_BAND_MWH = 2;

/** A load's two settlements. Returns what it owes or is owed in kind under Schedule 4. */
export function settleLoad(
  book: Book,
  positions: Positions,
  load: Consumer,
  bilateralMw?: ByMarket<number>,
): BandImbalance[] {
  const { id, customer, place, dayAhead, realTime } = load;
  const schedule = { id, customer, place, mw: { dayAhead, realTime }, bilateralMw };
  buyDayAhead(book, positions, schedule);
  if (!takesServicesTariff(positions, customer)) return settleImbalance(book, positions, schedule);
  balanceWithdrawal(book, positions, schedule);
  return [];
}

/** 6.4.1: by the hour, energy taken beyond the band is charged at once, and energy left beyond it is not paid for. */
function settleImbalance(book: Book, positions: Positions, schedule: Schedule): BandImbalance[] {
  const { id, customer, place, mw } = schedule;
  const { hours, intervals } = positions;
  const scheduledMw = (i: number): number => mw.dayAhead[intervals[i].hour] + moreBroughtMw(positions, schedule, i);
  for (const [i, interval] of intervals.entries()) {
    book.residual.unpriced(interval, (scheduledMw(i) - mw.realTime[i]) * interval.length, place.realTime[i]);
  }
  const scheduled = integrated(positions, scheduledMw);
  const taken = integrated(positions, (i) => mw.realTime[i]);
  const line = book.line(customer, 'energy-imbalance', id);
  return hourlyLbmps(positions, place).flatMap((lbmp, h) => {
    const bandMwh = Math.max(BAND_SHARE * scheduled[h], LEAST_BAND_MWH);
    const excessMwh = taken[h] - scheduled[h];
    const insideMwh = Math.sign(excessMwh) * Math.min(Math.abs(excessMwh), bandMwh);
    const rate = penaltyRate(lbmp);
    const inputs = [lbmp, scheduled[h], taken[h], bandMwh];
    book.chargeToResidual(
      line,
      'imbalance-premiums',
      hours[h],
      insideMwh - excessMwh,
      excessMwh > 0 ? rate : 0,
      inputs,
    );
    const mwh = posted(insideMwh);
    return mwh === 0 ? [] : [{ customer, load: id, at: hours[h].start, mwh, rate: posted(rate) }];
  });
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
