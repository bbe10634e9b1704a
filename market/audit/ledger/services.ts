import { total } from '../arithmetic.js';
import type { Bearer, Bill } from './bill.js';
import type { Supplier } from './supplier.js';

const NAMES = {
  regulation: 'regulation',
  spinning: 'spinning',
  nonSynchronized: 'non-synchronized',
  thirtyMinute: 'thirty-minute',
};

/** Reserves and regulation in both markets, and self-supply (2.3). */
export function billServices(bill: Bill, unit: Supplier): void {
  const { day, generator, ahead, live } = unit;
  const { id, customer } = generator;
  for (const service of unit.services) {
    const bearer: Bearer = [service === 'regulation' ? 'regulation-cost' : 'reserve-cost'];
    const field = `${service}Mw` as const;
    for (const [h, hour] of day.hours.entries()) {
      const [soldMw, price] = [ahead[h][field], unit.servicePrice(hour, service)];
      const balance = day.overHour(h, (step) => (live[step.i][field] - soldMw) * unit.servicePrice(step, service));
      bill.line(customer, `day-ahead-${NAMES[service]}`, id, bearer).add(h, soldMw * price);
      bill.line(customer, `real-time-${NAMES[service]}`, id, bearer).add(h, balance);
      const pledges = day.designations('self-supply', id, hour).filter((pledge) => pledge.service === service);
      const pledgedMw = total(pledges, ({ mw = 0 }) => mw);
      for (const { mw = 0, customer: served = '' } of pledgedMw > 0 ? pledges : []) {
        const usd = mw * Math.min(1, soldMw / pledgedMw) * price;
        bill.line(customer, 'self-supply-provided', id, bearer).add(h, -usd);
        bill.line(served, 'self-supply-credit', id, bearer).add(h, usd);
      }
    }
  }
}
