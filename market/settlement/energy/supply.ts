import { SERVICES } from '../../case/billing.js';
import { inZones } from '../../case/lookup.js';
import { sumOf } from '../../numbers.js';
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
import { noteWithheld } from '../ledger/withheld.js';
import { type SupplyRules, settleInjection } from './balancing.js';
import { offersService } from './services.js';

/** Compensable Overgeneration, as a share of the normal upper operating limit. */
export const TOLERANCE_SHARE = 0.03;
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

/**
 * Whether each interval is one of a start-up sequence: the unit is on its way up to a commitment, or is off and has
 * begun to produce. Output that trails on after a shut-down order is not one.
 */
function startingIn({ realTime, openedOn = false }: Supplier): boolean[] {
  let wasRunning = openedOn;
  return realTime.map(({ on, treatment, actualMw, basePointMw }) => {
    wasRunning = treatment !== 'starting' && (on || basePointMw > 0 || (wasRunning && actualMw > 0));
    return !wasRunning;
  });
}

/**
 * The output on which a supplier is settled in each interval (4.5.3.1, 4.5.6). `bilateralMw` is what its transactions
 * take, and `madeUpMw` what Schedule 4 has settled.
 */
export function compensableMw(
  positions: Positions,
  supplier: Supplier,
  bilateralMw?: ByMarket<number>,
  madeUpMw?: number[],
): number[] {
  const { kind, area, normalUpperMw, place, setToActual } = supplier;
  const ownerPickUps = eventsOf(positions, 'owner-pick-up', area.zone);
  const starting = startingIn(supplier);
  const limitMw = (interval: Period, i: number, actualMw: number): number => {
    const { basePointMw, signalMw, upperLimitMw, regulationMw, treatment, on } = supplier.realTime[i];
    if (kind === 'limited-storage') return Infinity;
    if (regulationMw > 0) return signalMw;
    if (place.realTime[i].lbmp < 0 && actualMw > supplier.dayAhead[interval.hour].outputMw) return Infinity;
    if (treatment === 'starting') return 0;
    if (setToActual.schedule && !offersServices(supplier, i)) return Infinity;
    if (kind === 'intermittent' && basePointMw > upperLimitMw - HELD_DOWN_MW) return Infinity;
    if (starting[i]) return 0;
    if (on && (isPickUp(interval, area.zone) || during(ownerPickUps, interval))) return Infinity;
    return basePointMw + TOLERANCE_SHARE * normalUpperMw;
  };
  return positions.intervals.map((interval, i) => {
    const actualMw = supplier.realTime[i].actualMw + (madeUpMw ? madeUpMw[i] : 0);
    // 16.3.4.1: service that is set to actual output was delivered, whatever the base point.
    const deliveredMw =
      bilateralMw && setToActual.service && !offersServices(supplier, i) ? bilateralMw.realTime[i] : 0;
    // Energy drawn from the grid is always settled as metered.
    return Math.min(actualMw, Math.max(limitMw(interval, i, actualMw), deliveredMw, 0));
  });
}

/** Says why energy was not compensated, with what it would have come to at the LBMP. */
function noteUncompensated(book: Book, { date }: Positions, supplier: Supplier, unpaid: Map<number, number>): void {
  if (unpaid.size === 0) return;
  const starting = startingIn(supplier);
  for (const [inStartUp, reason] of [
    [true, 'it was made in a start-up sequence, before the unit was committed (4.5.6)'],
    [false, 'it was made above the base point and its tolerance (4.5.6)'],
  ] as const) {
    const claimed = sumOf([...unpaid], ([i, dollars]) => (starting[i] === inStartUp ? dollars : 0));
    noteWithheld(book, date, supplier, 'uncompensated-energy', { claimed, paid: 0, reasons: [reason] });
  }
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
  madeUpMw?: number[],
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
  const unpaidDollars = new Map<number, number>();
  for (let i = 0; i < positions.intervals.length; i++) {
    const interval = positions.intervals[i];
    const price = place.realTime[i];
    const relieved = relievedMw[interval.hour];
    const scheduled = mw.dayAhead[interval.hour];
    if (relieved > 0) book.trade(limited, interval, -relieved, price, [scheduled, scheduled - relieved]);
    const { actualMw, basePointMw } = supplier.realTime[i];
    const unpaidMw = actualMw + (madeUpMw ? madeUpMw[i] : 0) - settledMw[i];
    if (unpaidMw < TRACE_MW) continue;
    unpaid.add(interval, unpaidMw, 0, [price.lbmp, actualMw, basePointMw]);
    book.residual.unpriced(interval, unpaidMw * interval.length, price);
    unpaidDollars.set(i, unpaidMw * interval.length * price.lbmp);
  }
  noteUncompensated(book, positions, supplier, unpaidDollars);
}
