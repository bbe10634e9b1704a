import { SERVICES, type Service } from '../../case/billing.js';
import type { Offer } from '../../case/system.js';
import type { AncillaryPrices, AncillarySchedule } from '../../results/clearing.js';
import { during, eventsOf, type Positions, type Supplier } from '../inputs/positions.js';
import type { Book } from '../ledger/book.js';
import type { Recovery } from '../ledger/uplifts.js';

const NAMES = {
  regulation: 'regulation',
  spinning: 'spinning',
  nonSynchronized: 'non-synchronized',
  thirtyMinute: 'thirty-minute',
} as const;

type ServiceName = (typeof NAMES)[Service];

/** As tables and charges spell it. */
export function serviceName(service: Service): ServiceName {
  return NAMES[service];
}

export const SERVICE_NAMES = SERVICES.map(serviceName);
export const SERVICE_BY_NAME = Object.fromEntries(SERVICES.map((service) => [serviceName(service), service])) as Record<
  ServiceName,
  Service
>;

function recoveryOf(service: Service): Recovery {
  return { uplift: service === 'regulation' ? 'regulation-cost' : 'reserve-cost' };
}

// These three are asked millions of times a day, and a named field is much quicker to read than a computed key.

export function serviceMw(schedule: AncillarySchedule, service: Service): number {
  if (service === 'regulation') return schedule.regulationMw;
  if (service === 'spinning') return schedule.spinningMw;
  return service === 'nonSynchronized' ? schedule.nonSynchronizedMw : schedule.thirtyMinuteMw;
}

export function servicePrice(prices: AncillaryPrices | undefined, service: Service): number {
  if (!prices) return 0;
  if (service === 'regulation') return prices.regulation;
  if (service === 'spinning') return prices.spinning;
  return service === 'nonSynchronized' ? prices.nonSynchronized : prices.thirtyMinute;
}

function offeredPrice(offer: Offer, service: Service): number | undefined {
  if (service === 'regulation') return offer.regulationPrice;
  if (service === 'spinning') return offer.spinningPrice;
  return service === 'nonSynchronized' ? offer.nonSynchronizedPrice : offer.thirtyMinutePrice;
}

export function serviceBid(offer: Offer, service: Service): number {
  return offeredPrice(offer, service) ?? 0;
}

export function offersService(offer: Offer, service: Service): boolean {
  return offeredPrice(offer, service) !== undefined;
}

function givesService({ regulationMw, spinningMw, nonSynchronizedMw, thirtyMinuteMw }: AncillarySchedule): boolean {
  return regulationMw !== 0 || spinningMw !== 0 || nonSynchronizedMw !== 0 || thirtyMinuteMw !== 0;
}

/** The services that a supplier is scheduled for at any time of the day. Most have none. */
export function servicesGiven({ dayAhead, realTime }: Supplier): Service[] {
  const given = [dayAhead, realTime].map((schedules) => schedules.filter(givesService));
  return SERVICES.filter((service) => given.some((some) => some.some((one) => serviceMw(one, service) !== 0)));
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
    for (let i = 0; i < positions.intervals.length; i++) {
      const interval = positions.intervals[i];
      const before = scheduledMw[interval.hour];
      const now = serviceMw(supplier.realTime[i], service);
      const inputs = second.traced ? [before, now] : undefined;
      second.add(interval, now - before, servicePrice(prices.realTime[i], service), inputs);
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
  // Both sides go through the service's pool, which absorbs any cent left by rounding.
  const recovery = recoveryOf(service);
  for (const [h, hour] of positions.hours.entries()) {
    const current = pledges.filter((pledge) => during([pledge], hour));
    const pledgedMw = current.reduce((total, { mw }) => total + mw, 0);
    const share = Math.min(1, serviceMw(supplier.dayAhead[h], service) / pledgedMw);
    for (const { customer, mw } of current) {
      if (share < 1) {
        const text = `${supplier.id} was not scheduled for all the ${serviceName(service)} service that it was to self-supply on ${positions.date}. Only what was scheduled is credited (2.3).`;
        book.notes.push({ account: customer, text });
      }
      book.line(supplier.customer, 'self-supply-provided', supplier.id, recovery).add(hour, -mw * share, prices[h]);
      book.line(customer, 'self-supply-credit', supplier.id, recovery).add(hour, mw * share, prices[h]);
    }
  }
}
