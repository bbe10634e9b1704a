import { contains } from '../../calendar/time.js';
import { sumOf } from '../../numbers.js';
import { during, eventsOf, type Positions } from '../inputs/positions.js';
import { allocate } from '../ledger/allocate.js';
import type { Book } from '../ledger/book.js';
import { ISO } from '../ledger/ledger.js';
import type { SettledDay } from '../positions/market-day.js';

/** A TCC pays its MW times the day-ahead congestion at its withdrawal, less that at its injection. */
export function payTccs(book: Book, { tccs, hours }: Positions): void {
  for (const tcc of tccs) {
    const line = book.line(tcc.customer, 'tcc-payment', tcc.id);
    for (const [h, hour] of hours.entries()) {
      const [from, to] = [tcc.injection.dayAhead[h].congestion, tcc.withdrawal.dayAhead[h].congestion];
      if (contains(tcc, hour.start)) line.add(hour, tcc.mw, to - from, [from, to]);
    }
  }
}

/** The transmission owners take the rent that TCCs leave, and pay any shortfall. */
export function shareCongestionRent(book: Book, { hours, billing }: Positions, rentCents: number[]): void {
  const payments = book.lines.filter(({ charge }) => charge === 'tcc-payment').map(({ cents }) => cents);
  const named = billing.customers.filter(({ rentShare }) => rentShare > 0);
  const owners =
    named.length > 0
      ? named.map(({ id, rentShare }) => ({ account: id, weight: rentShare }))
      : [{ account: ISO.owners, weight: 1 }];
  for (const [h, hour] of hours.entries()) {
    const paidCents = sumOf(payments, (cents) => cents[h]);
    for (const [k, cents] of (allocate(rentCents[h] - paidCents, owners) ?? []).entries()) {
      if (cents === 0) continue;
      const line = book.line(owners[k].account, 'congestion-rent', '');
      line.post(h, 0, cents / 100);
      line.show(hour, 0, cents / 100, [rentCents[h] / 100, paidCents / 100]);
    }
  }
}

/**
 * 4.1.8: the shadow price times the day-ahead flow that real time could not carry. The residual, which bore the
 * redispatch, is made whole now; zone J repays at the month's end.
 */
export function advanceStormWatchCosts(
  book: Book,
  positions: Positions,
  { system, dayAhead, intervals }: SettledDay,
): void {
  for (const [k, { id }] of system.interfaces.entries()) {
    const watches = eventsOf(positions, 'storm-watch', id);
    for (const [i, interval] of positions.intervals.entries()) {
      if (!during(watches, interval)) continue;
      for (const { kind, facility, direction, shadowPrice } of intervals[i].constraints) {
        if (kind !== 'interface' || facility !== id) continue;
        const flowsMw = [dayAhead.hours[interval.hour], intervals[i]].map(
          (period) => direction * period.interfaceFlowsMw[k],
        );
        const line = book.line(ISO.stormWatch, 'storm-watch-advance', id);
        book.chargeToResidual(
          line,
          'storm-watch',
          interval,
          Math.max(0, flowsMw[0] - flowsMw[1]),
          -shadowPrice,
          flowsMw,
        );
      }
    }
  }
}
