import { posted, sumOf } from '../../numbers.js';
import {
  type ByMarket,
  type Holding,
  hourlyLbmps,
  integrated,
  isSameEnd,
  type Positions,
  type Supplier,
  takesServicesTariff,
} from '../inputs/positions.js';
import type { Book } from '../ledger/book.js';
import type { BandImbalance } from '../ledger/ledger.js';
import { penaltyRate } from './balancing.js';
import type { TransmissionService } from './transmission-service.js';

const BAND_SHARE = 0.015;
const LEAST_BAND_MWH = 2;

/** In an interval: the MW scheduled, which size the band, and those delivered to the ISO and taken from it. */
interface Exchange {
  scheduledMw(i: number): number;
  deliveredMw(i: number): number;
  takenMw(i: number): number;
}

/**
 * 6.4.1: by the hour, energy taken beyond the band is charged at once, and energy left beyond it is not paid for.
 * `place` is the Point of Delivery. Returns what is owed in kind.
 */
export function chargeImbalance(
  book: Book,
  positions: Positions,
  { id, customer, place }: Holding,
  exchange: Exchange,
): BandImbalance[] {
  const { hours } = positions;
  const [scheduled, delivered, taken] = [exchange.scheduledMw, exchange.deliveredMw, exchange.takenMw].map((mw) =>
    integrated(positions, mw),
  );
  const line = book.line(customer, 'energy-imbalance', id);
  return hourlyLbmps(positions, place).flatMap((lbmp, h) => {
    const bandMwh = Math.max(BAND_SHARE * scheduled[h], LEAST_BAND_MWH);
    const excessMwh = taken[h] - delivered[h];
    const insideMwh = Math.sign(excessMwh) * Math.min(Math.abs(excessMwh), bandMwh);
    const rate = penaltyRate(lbmp);
    const inputs = [lbmp, delivered[h], taken[h], bandMwh];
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

/**
 * MW by which a generator fails (positive) or exceeds its transactions, by its own doing. What it was dispatched not
 * to make is replacement energy (16.3.4), and a unit that also sells to the market strays in those sales first.
 */
function strayMw({ realTime }: Supplier, i: number, owedMw: number): number {
  const { actualMw, basePointMw, signalMw, obedientMw } = realTime[i];
  const askedMw = Math.max(basePointMw, obedientMw ?? signalMw);
  if (actualMw > owedMw) return Math.min(basePointMw, obedientMw ?? signalMw) > owedMw ? 0 : owedMw - actualMw;
  return Math.max(0, Math.min(askedMw, owedMw) - Math.max(actualMw, 0));
}

/**
 * 6.4 (2): Schedule 4 for exports from a generator, where it and the exporter are outside the Services Tariff.
 * Returns also the MW that this has settled, by which the generator's output counts as higher.
 */
export function settleExportImbalances(
  book: Book,
  positions: Positions,
  supplier: Supplier,
  services: TransmissionService[],
  bilateralMw: ByMarket<number>,
): { inKind: BandImbalance[]; madeUpMw: number[] } | undefined {
  if (takesServicesTariff(positions, supplier.customer)) return undefined;
  const exports = services.filter(
    ({ transfer: { source, sink, customer } }) =>
      isSameEnd(source, { kind: 'generator', id: supplier.id }) &&
      sink.kind === 'proxy' &&
      !takesServicesTariff(positions, customer),
  );
  if (exports.length === 0) return undefined;
  const shortShares = bilateralMw.realTime.map((owedMw, i) => (owedMw > 0 ? strayMw(supplier, i, owedMw) / owedMw : 0));
  const inKind = exports.flatMap(({ transfer: { id, customer, sink }, realTime }) => {
    const scheduledMw = (i: number): number => realTime[i];
    const deliveredMw = (i: number): number => realTime[i] * (1 - shortShares[i]);
    const holding = { id, customer, place: sink.place ?? supplier.place };
    return chargeImbalance(book, positions, holding, { scheduledMw, deliveredMw, takenMw: scheduledMw });
  });
  const madeUpMw = shortShares.map((share, i) => share * sumOf(exports, ({ realTime }) => realTime[i]));
  for (const [i, interval] of positions.intervals.entries())
    book.residual.unpriced(interval, -madeUpMw[i] * interval.length, supplier.place.realTime[i]);
  return { inKind, madeUpMw };
}
