import type { Offer } from '../case/system.js';
import type { AncillarySchedule } from '../results/clearing.js';
import { SERVICES, type Service } from './billing.js';
import type { Book } from './book.js';
import { during, eventsOf, type Positions, type Supplier } from './positions.js';
import type { Recovery } from './uplifts.js';

const NAMES = {
  regulation: { name: 'regulation', bid: 'regulationPrice' },
  spinning: { name: 'spinning', bid: 'spinningPrice' },
  nonSynchronized: { name: 'non-synchronized', bid: 'nonSynchronizedPrice' },
  thirtyMinute: { name: 'thirty-minute', bid: 'thirtyMinutePrice' },
} as const;

type ServiceName = (typeof NAMES)[Service]['name'];

/** As tables and charges spell it. */
export function serviceName(service: Service): ServiceName {
  return NAMES[service].name;
}

export const SERVICE_NAMES = SERVICES.map(serviceName);
export const SERVICE_BY_NAME = Object.fromEntries(SERVICES.map((service) => [serviceName(service), service])) as Record<
  ServiceName,
  Service
>;

function recoveryOf(service: Service): Recovery {
  return { uplift: service === 'regulation' ? 'regulation-cost' : 'reserve-cost' };
}

/** It is asked millions of times a day, and a field named outright is much quicker than one looked up by key. */
export function serviceMw(schedule: AncillarySchedule, service: Service): number {
  if (service === 'regulation') return schedule.regulationMw;
  if (service === 'spinning') return schedule.spinningMw;
  return service === 'nonSynchronized' ? schedule.nonSynchronizedMw : schedule.thirtyMinuteMw;
}

export function serviceBid(offer: Offer, service: Service): number {
  return offer[NAMES[service].bid] ?? 0;
}

export function offersService(offer: Offer, service: Service): boolean {
  return offer[NAMES[service].bid] !== undefined;
}

/** The services that a supplier is scheduled for at any time of the day. Most have none. */
export function servicesGiven({ dayAhead, realTime }: Supplier): Service[] {
  return SERVICES.filter((service) =>
    [dayAhead, realTime].some((schedules) => schedules.some((schedule) => serviceMw(schedule, service) !== 0)),
  );
}

/** Reserves and regulation settle day-ahead and balance in real time. Load bears the cost. */
export function settleServices(book: Book, positions: Positions, supplier: Supplier, services: Service[]): void {
  const { id, customer, servicePrices: prices } = supplier;
  if (!prices) return;
  for (const service of services) {
    const recovery = recoveryOf(service);
    const scheduledMw = supplier.dayAhead.map((unit) => serviceMw(unit, service));
    const first = book.line(customer, `day-ahead-${serviceName(service)}`, id, recovery);
    const second = book.line(customer, `real-time-${serviceName(service)}`, id, recovery);
    for (const [h, hour] of positions.hours.entries()) first.add(hour, scheduledMw[h], prices.dayAhead[h][service]);
    for (const [i, interval] of positions.intervals.entries()) {
      const before = scheduledMw[interval.hour];
      const now = serviceMw(supplier.realTime[i], service);
      if (now !== before) second.add(interval, now - before, prices.realTime[i][service], [before, now]);
    }
    creditSelfSupply(
      book,
      positions,
      supplier,
      service,
      prices.dayAhead.map((price) => price[service]),
    );
  }
}

/** 2.3: a self-supplied MW that the market schedules is paid for to the customer it serves, against its share of the cost. */
function creditSelfSupply(
  book: Book,
  positions: Positions,
  supplier: Supplier,
  service: Service,
  prices: number[],
): void {
  const pledges = eventsOf(positions, 'self-supply', supplier.id).filter((event) => event.service === service);
  if (pledges.length === 0) return;
  // Both sides go through the service's pool, which so takes up any cent that their rounding leaves.
  const recovery = recoveryOf(service);
  for (const [h, hour] of positions.hours.entries()) {
    const current = pledges.filter((pledge) => during([pledge], hour));
    const pledgedMw = current.reduce((total, { mw }) => total + mw, 0);
    const share = Math.min(1, serviceMw(supplier.dayAhead[h], service) / pledgedMw);
    for (const { customer, mw } of current) {
      book.line(supplier.customer, 'self-supply-provided', supplier.id, recovery).add(hour, -mw * share, prices[h]);
      book.line(customer, 'self-supply-credit', supplier.id, recovery).add(hour, mw * share, prices[h]);
    }
  }
}
