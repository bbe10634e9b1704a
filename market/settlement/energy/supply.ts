import { SERVICES } from '../../case/billing.js';
import { inZones } from '../../case/lookup.js';
import {
  type ByMarket,
  during,
  eventsOf,
  hourlyLbmps,
  type Period,
  type Positions,
  type Supplier,
} from '../inputs/positions.js';
import { type Book, TRACE_MW } from '../ledger/book.js';
import { type SupplyRules, settleInjection } from './balancing.js';
import { offersService } from './services.js';

/** Compensable Overgeneration, as a share of the normal upper operating limit. */
const OVERGENERATION_SHARE = 0.03;
/** A wind or solar unit whose base point is this far under its forecast is being curtailed. */
const HELD_DOWN_MW = 0.01;

/** 4.5 and 16.3.4.1: an offer of regulation or reserves ends the setting of schedules to actual output. */
export function offersServices({ offers }: Supplier, i: number): boolean {
  const offer = offers?.realTime[i];
  return offer !== undefined && SERVICES.some((service) => offersService(offer, service));
}

function isPickUp({ cam }: Period, zone: string): boolean {
  return (
    cam?.mode === 'large-reserve-pickup' || (cam?.mode === 'maximum-generation-pickup' && inZones(cam.zones, zone))
  );
}

/** The output on which a supplier is settled in each interval (4.5.3.1, 4.5.6). */
export function compensableMw(positions: Positions, supplier: Supplier): number[] {
  const { kind, area, normalUpperMw, place } = supplier;
  const ownerPickUps = eventsOf(positions, 'owner-pick-up', area.zone);
  return positions.intervals.map((interval, i) => {
    const { actualMw, basePointMw, signalMw, upperLimitMw, regulationMw, treatment, on } = supplier.realTime[i];
    // Energy drawn from the grid is always settled as metered.
    const upTo = (limitMw: number): number => Math.min(actualMw, Math.max(limitMw, 0));
    if (kind === 'limited-storage') return actualMw;
    if (regulationMw > 0) return upTo(signalMw);
    if (place.realTime[i].lbmp < 0 && actualMw > supplier.dayAhead[interval.hour].outputMw) return actualMw;
    if (treatment === 'starting') return upTo(0);
    if (supplier.setToActual.schedule && !offersServices(supplier, i)) return actualMw;
    if (kind === 'intermittent' && basePointMw > upperLimitMw - HELD_DOWN_MW) return actualMw;
    if (on && (isPickUp(interval, area.zone) || during(ownerPickUps, interval))) return actualMw;
    return upTo(basePointMw + OVERGENERATION_SHARE * normalUpperMw);
  });
}

/** 4.5.3.3: by hour, the day-ahead energy above a limit that the ISO has approved for a Capacity Limited Resource. */
export function capacityRelievedMw(positions: Positions, supplier: Supplier): number[] {
  const limits = eventsOf(positions, 'capacity-limit', supplier.id);
  return positions.hours.map((hour, h) =>
    Math.max(0, supplier.dayAhead[h].outputMw - (during(limits, hour)?.mw ?? Infinity)),
  );
}

function balanceRule(positions: Positions, supplier: Supplier): SupplyRules['balance'] {
  if (supplier.kind !== 'limited-storage') {
    return (i) => (supplier.realTime[i].regulationMw > 0 ? { charge: 'regulating-energy' } : undefined);
  }
  const means = hourlyLbmps(positions, supplier.place);
  return (i) => ({
    charge: 'limited-storage-energy',
    special: { rate: means[positions.intervals[i].hour], part: 'hourly-averaging' },
  });
}

/** A generator's energy in both markets. `settledMw` is its compensable output. */
export function settleSupply(
  book: Book,
  positions: Positions,
  supplier: Supplier,
  settledMw: number[],
  bilateralMw?: ByMarket<number>,
): void {
  const { id, customer, place } = supplier;
  const mw = { dayAhead: supplier.dayAhead.map(({ outputMw }) => outputMw), realTime: settledMw };
  const relievedMw = capacityRelievedMw(positions, supplier);
  settleInjection(
    book,
    positions,
    { id, customer, place, mw, bilateralMw },
    { relievedMw, balance: balanceRule(positions, supplier) },
  );

  const limited = book.line(customer, 'capacity-limited-balance', id);
  const unpaid = book.line(customer, 'uncompensated-energy', id);
  for (let i = 0; i < positions.intervals.length; i++) {
    const interval = positions.intervals[i];
    const price = place.realTime[i];
    const relieved = relievedMw[interval.hour];
    const scheduled = mw.dayAhead[interval.hour];
    if (relieved > 0) book.trade(limited, interval, -relieved, price, [scheduled, scheduled - relieved]);
    const { actualMw, basePointMw } = supplier.realTime[i];
    if (actualMw - settledMw[i] < TRACE_MW) continue;
    unpaid.add(interval, actualMw - settledMw[i], 0, [price.lbmp, actualMw, basePointMw]);
    book.residual.unpriced(interval, (actualMw - settledMw[i]) * interval.length, price);
  }
}
