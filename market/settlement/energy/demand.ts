import { posted, sum, sumOf } from '../../numbers.js';
import {
  during,
  eventsOf,
  hourlyLbmps,
  integrated,
  type Positions,
  type Responder,
  type Supplier,
} from '../inputs/positions.js';
import type { Book, OpenLine } from '../ledger/book.js';
import { ISO, toCents } from '../ledger/ledger.js';
import type { Recovery } from '../ledger/uplifts.js';
import { noteWithheld } from '../ledger/withheld.js';

/**
 * A demand-side resource is paid the day-ahead LBMP for the lower of its scheduled and actual reduction, as an uplift
 * (6.1.12.1). Its load was credited for the schedule, and 4.5.3.4 takes back the credit for any shortfall. That pays for
 * the energy, so this returns the MW by interval that the load is not to buy again.
 */
export function settleDemandReduction(book: Book, positions: Positions, provider: Supplier): number[] {
  const { id, customer, place, area } = provider;
  const load = positions.consumers.find((one) => one.id === provider.reduces) ?? provider;
  const recovery: Recovery = { uplift: 'demand-reduction-cost', area: area.zone };
  const actualMwh = integrated(positions, (i) => provider.realTime[i].actualMw);
  const realTime = hourlyLbmps(positions, place);
  const payment = book.line(customer, 'demand-reduction', id, recovery);
  const imbalanceOf = (account: string): OpenLine => book.line(account, 'demand-reduction-imbalance', id, recovery);
  let unpaid = 0;
  const shortShares = positions.hours.map((hour, h) => {
    const [{ outputMw }, { lbmp }] = [provider.dayAhead[h], place.dayAhead[h]];
    const shortMwh = Math.max(0, posted(outputMw - Math.max(actualMwh[h], 0)));
    payment.add(hour, outputMw - shortMwh, lbmp);
    if (shortMwh === 0) return 0;
    unpaid += shortMwh * lbmp;
    const [higher, inputs] = [Math.max(lbmp, realTime[h]), [lbmp, realTime[h]]];
    if (load.customer !== customer) imbalanceOf(load.customer).add(hour, -shortMwh, lbmp, inputs);
    imbalanceOf(customer).add(hour, -shortMwh, load.customer === customer ? higher : higher - lbmp, inputs);
    // The imbalance charges go to the uplift, which passes the day-ahead credit on to the residual that bought the energy.
    book.line(ISO.demandReduction, 'demand-reduction-credit', id, recovery).add(hour, shortMwh, lbmp);
    book.line(ISO.demandReduction, 'unreduced-energy', id).add(hour, -shortMwh, lbmp);
    book.residual.pay('unpriced-energy', h, -toCents(shortMwh * lbmp) / 100);
    return shortMwh / (outputMw - actualMwh[h]);
  });
  const paid = sum(payment.dollars);
  const reasons = ['the load was reduced by less than its schedule (4.5.3.4)'];
  noteWithheld(book, positions.date, provider, 'demand-reduction', { claimed: paid + unpaid, paid, reasons });
  return positions.intervals.map((interval, i) => {
    const mw = shortShares[interval.hour] * (provider.dayAhead[interval.hour].outputMw - provider.realTime[i].actualMw);
    if (mw !== 0) book.residual.unpriced(interval, -mw * interval.length, load.place.realTime[i]);
    return mw;
  });
}

/**
 * Called load reductions. The emergency program is paid the higher of its price and the zone's LBMP. A Special Case
 * Resource is paid the LBMP, and its price is guaranteed over the day.
 */
export function payDemandResponse(book: Book, positions: Positions, responder: Responder): void {
  const { id, customer, program, price, place, area, calledMw, reductionsMw } = responder;
  const rateAt = (lbmp: number): number => (program === 'edrp' ? Math.max(price, lbmp) : lbmp);
  const [claimed, paid] = [calledMw, reductionsMw].map((mw) =>
    sum(integrated(positions, (i) => mw[i] * rateAt(place.realTime[i].lbmp))),
  );
  const reasons = ["its load's meter shows a smaller reduction than was called"];
  noteWithheld(book, positions.date, responder, 'demand-response', { claimed, paid, reasons });
  const localCalls = eventsOf(positions, 'local-reliability', id);
  const called = positions.intervals.flatMap((interval, i) =>
    reductionsMw[i] > 0
      ? [{ interval, mw: reductionsMw[i], lbmp: place.realTime[i].lbmp, local: during(localCalls, interval) }]
      : [],
  );
  const short = sumOf(called, ({ interval, mw, lbmp }) => mw * interval.length * (price - lbmp));
  // One local call makes the day's guarantee local, so that it is floored as a whole.
  const guarantee: Recovery = called.some(({ local }) => local)
    ? { uplift: 'local-scr-guarantee-cost', area: area.subzone }
    : { uplift: 'scr-guarantee-cost' };
  for (const { interval, mw, lbmp, local } of called) {
    const recovery: Recovery = local
      ? { uplift: 'local-demand-response-cost', area: area.subzone }
      : { uplift: 'demand-response-cost' };
    book.line(customer, 'demand-response', id, recovery).add(interval, mw, rateAt(lbmp), [lbmp, price]);
    if (program === 'scr' && toCents(short) > 0)
      book.line(customer, 'scr-guarantee', id, guarantee).add(interval, mw, price - lbmp, [lbmp, price]);
  }
}
