import { contains } from '../../calendar/time.js';
import { lookupOf } from '../../case/lookup.js';
import type { System } from '../../case/system.js';
import { sumOf } from '../../numbers.js';
import type { BindingConstraint } from '../../results/clearing.js';
import type { DayAheadHour } from '../../results/day-ahead.js';
import type { IntervalColumns } from '../../results/interval-columns.js';
import { during, type Positions } from '../inputs/positions.js';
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

/** The flow across a constraint, in its direction, that the day-ahead market scheduled and that real time carried. */
function flowsAcross(
  system: System,
  limit: BindingConstraint,
  hour: DayAheadHour,
  interval: IntervalColumns,
): [dayAheadMw: number, realTimeMw: number] {
  const { kind, facility, direction, outageFactors = {}, flowMw } = limit;
  if (kind === 'interface') {
    const k = system.interfaces.findIndex(({ id }) => id === facility);
    return [direction * hour.interfaceFlowsMw[k], direction * interval.interfaceFlowsMw[k]];
  }
  const scheduledMw = (branch: string): number => hour.branchFlowsMw?.[lookupOf(system).branch(branch)] ?? 0;
  const shiftedMw = sumOf(Object.entries(outageFactors), ([lost, factor]) => factor * scheduledMw(lost));
  return [direction * scheduledMw(facility) + shiftedMw, flowMw];
}

/**
 * 4.1.8: the shadow price times the day-ahead flow that real time could not carry, for any constraint on a watched
 * facility or after a watched contingency. The residual, which bore the redispatch, is made whole now; zone J repays
 * at the month's end.
 */
export function advanceStormWatchCosts(
  book: Book,
  positions: Positions,
  { system, dayAhead, intervals, billing }: SettledDay,
): void {
  const watches = billing.events.filter(({ kind }) => kind === 'storm-watch');
  for (const [i, interval] of positions.intervals.entries()) {
    const watched = watches.filter((watch) => during([watch], interval)).map(({ target }) => target);
    for (const limit of watched.length > 0 ? intervals[i].constraints : []) {
      if (!watched.some((target) => target === limit.facility || target === limit.contingency)) continue;
      const flowsMw = flowsAcross(system, limit, dayAhead.hours[interval.hour], intervals[i]);
      const line = book.line(ISO.stormWatch, 'storm-watch-advance', limit.facility);
      const lostMw = Math.max(0, flowsMw[0] - flowsMw[1]);
      book.chargeToResidual(line, 'storm-watch', interval, lostMw, -limit.shadowPrice, flowsMw);
    }
  }
}
