import { floorTo, HOUR, isoTime } from '../../calendar/time.js';
import { sum, sumOf } from '../../numbers.js';
import { hourlyLbmps, integrated, type Place, type Positions, type Price, type Transfer } from '../inputs/positions.js';
import type { Book } from '../ledger/book.js';
import { ISO } from '../ledger/ledger.js';
import { noteWithheld } from '../ledger/withheld.js';
import { balanceWithdrawal, buyDayAhead, settleInjection } from './balancing.js';
import type { TransmissionService } from './transmission-service.js';

/** A transaction's own charges. What it takes from a generator or brings to a load is netted in theirs. */
export function settleTransaction(book: Book, positions: Positions, service: TransmissionService): void {
  const { transfer } = service;
  const { id, customer, source, sink } = transfer;
  if (source.place && sink.place) {
    chargeUsage(book, positions, service, source.place, sink.place);
    if (source.kind === 'proxy') {
      const dayAhead = transfer.dayAhead.map((hour) => hour?.scheduledMw ?? 0);
      const realTime = transfer.realTime.map((interval) => interval?.actualMw ?? 0);
      settleInjection(book, positions, {
        id,
        customer,
        place: source.place,
        mw: { dayAhead, realTime },
        bilateralMw: service,
      });
    }
  } else if (source.place) {
    settleInjection(book, positions, { id, customer, place: source.place, mw: service });
  } else if (sink.place) {
    const schedule = { id, customer, place: sink.place, mw: service };
    buyDayAhead(book, positions, schedule);
    balanceWithdrawal(book, positions, schedule);
  }
  // Payback is between control areas, so it has neither penalty nor guarantee.
  if (customer === ISO.payback) return;
  for (const end of ['source', 'sink'] as const) {
    const { kind, place } = transfer[end];
    if (place && kind === 'hub') settleHub(book, positions, service, end, place);
    if (place && kind === 'proxy') chargeFinancialImpact(book, positions, transfer, end, place);
  }
  if (source.place && source.kind === 'proxy' && sink.kind !== 'proxy')
    guaranteeImport(book, positions, transfer, source.place);
}

function difference(to: Price, from: Price): Price {
  return {
    lbmp: to.lbmp - from.lbmp,
    energy: to.energy - from.energy,
    losses: to.losses - from.losses,
    congestion: to.congestion - from.congestion,
  };
}

/** 16.2.2.5 and 16.2.2.6: the Transmission Usage Charge is the losses and congestion between the two ends. */
function chargeUsage(
  book: Book,
  { hours, intervals }: Positions,
  service: TransmissionService,
  from: Place,
  to: Place,
): void {
  const { id, customer } = service.transfer;
  const [first, second] = [book.line(customer, 'day-ahead-tuc', id), book.line(customer, 'real-time-tuc', id)];
  for (const [h, hour] of hours.entries()) {
    book.trade(first, hour, -service.dayAhead[h], difference(to.dayAhead[h], from.dayAhead[h]));
  }
  for (const [i, interval] of intervals.entries()) {
    const mw = [service.dayAhead[interval.hour], service.realTime[i]];
    book.trade(second, interval, mw[0] - mw[1], difference(to.realTime[i], from.realTime[i]), mw);
  }
}

/** 4.5.7 and 4.5.8: the hub's owner buys what leaves it and sells what reaches it, at the hourly integrated LBMP. */
function settleHub(
  book: Book,
  positions: Positions,
  service: TransmissionService,
  end: 'source' | 'sink',
  place: Place,
): void {
  const { id, customer } = service.transfer;
  const sign = end === 'source' ? -1 : 1;
  const first = book.line(customer, 'day-ahead-hub', id);
  const second = book.line(customer, end === 'source' ? 'hub-injection' : 'hub-withdrawal', id);
  const means = hourlyLbmps(positions, place);
  for (const [h, hour] of positions.hours.entries())
    book.trade(first, hour, sign * service.dayAhead[h], place.dayAhead[h]);
  for (const [i, interval] of positions.intervals.entries()) {
    const mw = [service.dayAhead[interval.hour], service.realTime[i]];
    const special = { rate: means[interval.hour], part: 'hourly-averaging' } as const;
    book.trade(second, interval, sign * (mw[1] - mw[0]), place.realTime[i], mw, special);
  }
}

/**
 * 4.5.3.2 and 4.5.4.2, at RTD's own price. A wheel pays at both ends. MW that the ISO curtailed are not the
 * customer's failure.
 */
function chargeFinancialImpact(
  book: Book,
  { intervals }: Positions,
  transfer: Transfer,
  end: 'source' | 'sink',
  place: Place,
): void {
  const { id, customer } = transfer;
  const line = book.line(customer, end === 'source' ? 'import-financial-impact' : 'export-financial-impact', id);
  for (const [i, interval] of intervals.entries()) {
    const outcome = transfer.realTime[i];
    if (!outcome?.withinCustomerControl || outcome.failedMw === 0) continue;
    const rtc = end === 'source' ? outcome.rtcSourceLbmp : outcome.rtcSinkLbmp;
    if (rtc === undefined) {
      const text = `${id} has no Financial Impact Charge for the hour from ${isoTime(floorTo(interval.start, HOUR))}: no RTC priced it.`;
      book.notes.push({ account: customer, text });
      continue;
    }
    const rtd = (end === 'source' ? outcome.rtdSourceLbmp : outcome.rtdSinkLbmp) ?? place.realTime[i].lbmp;
    line.add(interval, outcome.failedMw, -Math.max(end === 'source' ? rtd - rtc : rtc - rtd, 0), [rtd, rtc]);
  }
}

/** 16.3.4.1: the curtailed MW at the LBMP less the bid, a bid under zero counting as zero, if positive for the hour. */
function guaranteeImport(book: Book, positions: Positions, transfer: Transfer, place: Place): void {
  if (!transfer.realTime.some((interval) => interval?.curtailedMw)) return;
  const cutMw = (i: number): number => transfer.realTime[i]?.curtailedMw ?? 0;
  const curtailedMw = (i: number): number => (transfer.realTime[i]?.firm ? cutMw(i) : 0);
  const bid = (i: number): number => Math.max(transfer.realTime[i]?.bid ?? 0, 0);
  const margin = (i: number): number => place.realTime[i].lbmp - bid(i);
  const owed = integrated(positions, (i) => curtailedMw(i) * margin(i));
  const line = book.line(transfer.customer, 'import-guarantee', transfer.id, { uplift: 'import-guarantee-cost' });
  for (const [i, interval] of positions.intervals.entries()) {
    if (owed[interval.hour] > 0) line.add(interval, curtailedMw(i), margin(i), [place.realTime[i].lbmp, bid(i)]);
  }
  const claimed = sumOf(
    integrated(positions, (i) => cutMw(i) * margin(i)),
    (dollars) => Math.max(dollars, 0),
  );
  const reasons = ['non-firm service is advisory, and gives way to congestion (17.3.2.3)'];
  noteWithheld(book, positions.date, transfer, 'import-guarantee', { claimed, paid: sum(line.dollars), reasons });
}
