import { contains, type Instant } from '../../calendar/time.js';
import type { Transaction, TransactionEnd } from '../../case/timeline.js';
import { total } from '../arithmetic.js';
import { ISO } from './bill.js';
import type { BilledDay, PriceOf } from './day.js';
import type { Supplier } from './supplier.js';

/** A transaction in one period: what its source sent, and the transmission service that reached its sink. */
export interface Delivery {
  transaction: Transaction;
  account: string;
  /** The same for a day-ahead schedule and the real-time flow that it is balanced against. */
  key: string;
  sentMw: number;
  serviceMw: number;
}

/** By hour, and by interval. */
export interface Deliveries {
  ahead: Delivery[][];
  live: Delivery[][];
}

/** 6.4.2: payback of inadvertent energy is the ISO's own. */
export function payerOf({ billing }: BilledDay, { id, customer }: Transaction, at: Instant): string {
  const isPayback = billing.events.some(
    (event) => event.kind === 'inadvertent-payback' && event.target === id && contains(event, at),
  );
  return isPayback ? ISO.payback : customer;
}

/** 17.3.1. The market itself has no place. */
export function priceAtEnd(day: BilledDay, { kind, id }: TransactionEnd): PriceOf | undefined {
  const { layout, billing } = day;
  if (kind === 'market') return undefined;
  if (kind === 'generator') return day.priceAt({ kind: 'bus', id: layout.system.generators[layout.generator(id)].bus });
  if (kind !== 'load') return day.priceAt({ kind: kind === 'hub' ? 'zone' : 'proxy', id });
  const { zone, bus } = layout.system.loads[layout.load(id)];
  const isMetered = bus !== undefined && billing.loads.some((terms) => terms.id === id && terms.meteredAtBus);
  return day.priceAt(isMetered ? { kind: 'bus', id: bus } : { kind: 'zone', id: zone });
}

/** 16.3.4: a firm bilateral import keeps its service, and what its source does not send is replaced. */
function keepsService({ firm, source, sink }: Transaction): boolean {
  return firm && source.kind === 'proxy' && sink.kind !== 'proxy' && sink.kind !== 'market';
}

export function isAt(end: TransactionEnd, kind: TransactionEnd['kind'], id: string): boolean {
  return end.kind === kind && end.id === id;
}

/** The net MW that transactions take from a generator or load. */
export function takenMw(deliveries: Delivery[], kind: 'generator' | 'load', id: string): number {
  return total(
    deliveries,
    ({ transaction: { source, sink }, serviceMw }) =>
      serviceMw * (Number(isAt(source, kind, id)) - Number(isAt(sink, kind, id))),
  );
}

export function deliveriesOf(day: BilledDay, suppliers: Supplier[]): Deliveries {
  const delivery = (transaction: Transaction, at: Instant, sentMw: number): Delivery => {
    const { id, source, sink, mw } = transaction;
    const account = payerOf(day, transaction, at);
    const key = [id, account, source.kind, source.id, sink.kind, sink.id].join('\0');
    return { transaction, account, key, sentMw, serviceMw: keepsService(transaction) ? mw : sentMw };
  };
  const ahead = day.hours.map(({ start, transactions }) =>
    transactions.map(({ transaction, scheduledMw }) => delivery(transaction, start, scheduledMw)),
  );
  const live = day.steps.map((step) => {
    const flowing = step.transactions.map(({ transaction, actualMw }) => delivery(transaction, step.start, actualMw));
    for (const one of flowing)
      if (keepsService(one.transaction) && one.transaction.market === 'day-ahead')
        one.serviceMw = ahead[step.h].find(({ key }) => key === one.key)?.serviceMw ?? 0;
    // 16.3.4.1: exports keep their schedules, and the rest share what else the generator made.
    for (const unit of suppliers.filter((one) => one.isSetToActual('service', step))) {
      const own = flowing.filter(({ transaction }) => isAt(transaction.source, 'generator', unit.generator.id));
      const inside = own.filter(({ transaction }) => transaction.sink.kind !== 'proxy');
      const [allMw, insideMw] = [own, inside].map((some) => total(some, ({ serviceMw }) => serviceMw));
      const leftMw = Math.max(unit.live[step.i].actualMw - (allMw - insideMw), 0);
      for (const one of insideMw === 0 ? [] : inside) one.serviceMw *= leftMw / insideMw;
    }
    const unsent = ahead[step.h]
      .filter(({ key }) => !flowing.some((one) => one.key === key))
      .map((one) => ({ ...one, sentMw: 0, serviceMw: keepsService(one.transaction) ? one.serviceMw : 0 }));
    return [...flowing, ...unsent];
  });
  return { ahead, live };
}
