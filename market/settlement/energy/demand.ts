import { sumOf } from '../../numbers.js';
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
import { toCents } from '../ledger/ledger.js';
import type { Recovery } from '../ledger/uplifts.js';

/**
 * A demand-side resource is paid the day-ahead LBMP for its schedule, and charged for any shortfall by 4.5.3.4.
 * Its load settles net of the reduction, so the balance is an uplift (6.1.12.1).
 */
export function settleDemandReduction(book: Book, positions: Positions, provider: Supplier): void {
  const { id, customer, place, area } = provider;
  const lse = positions.consumers.find((load) => load.id === provider.reduces)?.customer ?? customer;
  const recovery: Recovery = { uplift: 'demand-reduction-cost', area: area.zone };
  const deliveredMwh = integrated(positions, (i) => provider.realTime[i].actualMw);
  const realTime = hourlyLbmps(positions, place);
  const imbalanceOf = (account: string): OpenLine => book.line(account, 'demand-reduction-imbalance', id, recovery);
  for (const [h, hour] of positions.hours.entries()) {
    const [{ outputMw }, { lbmp }] = [provider.dayAhead[h], place.dayAhead[h]];
    book.line(customer, 'demand-reduction', id, recovery).add(hour, outputMw, lbmp);
    const shortMwh = Math.max(0, outputMw - deliveredMwh[h]);
    const [higher, inputs] = [Math.max(lbmp, realTime[h]), [lbmp, realTime[h]]];
    if (lse !== customer) imbalanceOf(lse).add(hour, -shortMwh, lbmp, inputs);
    imbalanceOf(customer).add(hour, -shortMwh, lse === customer ? higher : higher - lbmp, inputs);
  }
}

/**
 * Called load reductions. The emergency program is paid the higher of its price and the zone's LBMP. A Special Case
 * Resource is paid the LBMP, and its price is guaranteed over the day.
 */
export function payDemandResponse(book: Book, positions: Positions, responder: Responder): void {
  const { id, customer, program, price, place, area, reductionsMw } = responder;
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
    book
      .line(customer, 'demand-response', id, recovery)
      .add(interval, mw, program === 'edrp' ? Math.max(price, lbmp) : lbmp, [lbmp, price]);
    if (program === 'scr' && toCents(short) > 0)
      book.line(customer, 'scr-guarantee', id, guarantee).add(interval, mw, price - lbmp, [lbmp, price]);
  }
}
