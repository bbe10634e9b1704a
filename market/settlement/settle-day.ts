import { HOUR, hoursIn, type Span } from '../calendar/time.js';
import { lookupOf } from '../case/lookup.js';
import type { System } from '../case/system.js';
import type { Transaction } from '../case/timeline.js';
import { posted, sumOf } from '../numbers.js';
import type { AncillarySchedule, LocationPrice, Prices } from '../results/clearing.js';
import type { DayAheadHour, DayAheadResult } from '../results/day-ahead.js';
import type { IntervalResult } from '../results/real-time.js';
import type { ChargeId } from './charges.js';
import { type DaySettlement, type LedgerLine, toCents } from './ledger.js';

export interface MarketDay {
  system: System;
  dayAhead: DayAheadResult;
  intervals: IntervalResult[];
}

type Post = (account: string, charge: ChargeId, item: string, mw: number, dollarsPerHour: number) => void;
type Injection = { account: string; item: string; mw: number; at: (prices: Prices) => LocationPrice };

function injections(
  system: System,
  unitsMw: number[],
  loadsMw: number[],
  flows: { transaction: Transaction; mw: number }[],
  bids: DayAheadHour['bids'] = [],
): Injection[] {
  const { bus, zone, proxy } = lookupOf(system);
  return [
    ...system.generators.map(
      (g, i): Injection => ({ account: g.customer, item: g.id, mw: unitsMw[i], at: (p) => p.buses[bus(g.bus)] }),
    ),
    ...system.loads.map(
      (l, i): Injection => ({ account: l.customer, item: l.id, mw: -loadsMw[i], at: (p) => p.zones[zone(l.zone)] }),
    ),
    ...flows.flatMap(({ transaction: { customer, id, source, sink }, mw }) =>
      [source, sink]
        .filter(({ kind }) => kind === 'proxy')
        .map(
          (end): Injection => ({
            account: customer,
            item: id,
            mw: end === source ? mw : -mw,
            at: (p) => p.proxies[proxy(end.id)],
          }),
        ),
    ),
    ...bids
      .filter(({ bid }) => bid.kind !== 'price-capped-load')
      .map(
        ({ bid, clearedMw }): Injection => ({
          account: bid.customer,
          item: bid.id,
          mw: bid.kind === 'virtual-supply' ? clearedMw : -clearedMw,
          at: (p) => p.zones[zone(bid.zone)],
        }),
      ),
  ];
}

function postServices(
  system: System,
  market: 'day-ahead' | 'real-time',
  units: AncillarySchedule[],
  prices: Prices,
  sign: number,
  post: Post,
): void {
  for (const [i, { customer, id }] of system.generators.entries()) {
    const price = prices.ancillary[lookupOf(system).zoneOfGenerator[i]];
    if (!price) continue;
    for (const product of ['regulation', 'spinning', 'nonSynchronized', 'thirtyMinute'] as const) {
      const mw = sign * units[i][`${product}Mw`];
      const dollars = mw * price[product];
      post(customer, `${market}-${product === 'regulation' ? product : 'reserves'}`, id, mw, dollars);
      post('ISO: ancillary services', 'ancillary-cost', '', 0, -dollars);
    }
  }
}

/** Two settlements: day-ahead schedules at day-ahead prices, and departures from them at real-time prices. */
export function settleDay({ system, dayAhead, intervals }: MarketDay): DaySettlement {
  const hours = dayAhead.hours.map(({ start, end }) => ({ start, end }));
  const lines = new Map<string, LedgerLine>();
  const hourOf = (span: Span): number => Math.floor((span.start - hours[0].start) / HOUR);
  const poster =
    (span: Span): Post =>
    (account, charge, item, mw, dollarsPerHour) => {
      if (mw === 0 && dollarsPerHour === 0) return;
      const key = JSON.stringify([account, charge, item]);
      const line = lines.get(key) ?? {
        account,
        charge,
        item,
        quantities: hours.map(() => 0),
        cents: hours.map(() => 0),
      };
      lines.set(key, line);
      line.quantities[hourOf(span)] = posted(line.quantities[hourOf(span)] + mw * hoursIn(span));
      line.cents[hourOf(span)] += toCents(dollarsPerHour * hoursIn(span));
    };
  const scheduled = dayAhead.hours.map((hour) =>
    injections(
      system,
      hour.units.map((u) => u.outputMw),
      hour.loadsMw,
      hour.transactions.map(({ transaction, scheduledMw }) => ({ transaction, mw: scheduledMw })),
      hour.bids,
    ),
  );
  for (const [h, hour] of dayAhead.hours.entries()) {
    const post = poster(hour);
    for (const { account, item, mw, at } of scheduled[h])
      post(account, 'day-ahead-energy', item, mw, mw * at(hour.prices).lbmp);
    post(
      'ISO: transmission owners',
      'congestion-rent',
      '',
      0,
      -sumOf(scheduled[h], ({ mw, at }) => mw * at(hour.prices).congestion),
    );
    postServices(system, 'day-ahead', hour.units, hour.prices, 1, post);
  }
  for (const interval of intervals) {
    const post = poster(interval);
    const h = hourOf(interval);
    const actual = injections(
      system,
      interval.units.map((u) => u.actualMw),
      interval.loadsMw,
      interval.transactions.map(({ transaction, actualMw }) => ({ transaction, mw: actualMw })),
    );
    for (const { account, item, mw, at } of [...actual, ...scheduled[h].map((one) => ({ ...one, mw: -one.mw }))]) {
      post(account, 'real-time-energy', item, mw, mw * at(interval.prices).lbmp);
    }
    postServices(system, 'real-time', interval.units, interval.prices, 1, post);
    postServices(system, 'real-time', dayAhead.hours[h].units, interval.prices, -1, post);
  }
  // 6.1.8: receipts for energy and losses less payments for them, without the day-ahead congestion rent.
  const energy = [...lines.values()].filter(({ charge }) => charge.endsWith('-energy') || charge === 'congestion-rent');
  for (const [h, hour] of hours.entries())
    poster(hour)('ISO: residual', 'residual', '', 0, -sumOf(energy, ({ cents }) => cents[h]) / 100);
  return { date: dayAhead.date, hours, lines: [...lines].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, line]) => line) };
}
