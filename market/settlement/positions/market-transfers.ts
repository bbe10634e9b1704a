import { contains, type Instant } from '../../calendar/time.js';
import type { Location } from '../../case/billing.js';
import { lookupOf } from '../../case/lookup.js';
import type { Transaction, TransactionEnd } from '../../case/timeline.js';
import { entryOf } from '../../numbers.js';
import { isSameEnd, type Place, type Transfer, type Virtual } from '../inputs/positions.js';
import { ensure, ISO } from '../ledger/ledger.js';
import type { SettledDay } from './market-day.js';

/** 17.3.1.1 and 17.3.1.2: a generator is priced at its bus, a hub at its zone, and a load there unless its bus is metered. */
function locationOf({ system, billing }: SettledDay, { kind, id }: TransactionEnd): Location | undefined {
  const lookup = lookupOf(system);
  if (kind === 'generator') return { kind: 'bus', id: system.generators[lookup.generator(id)].bus };
  if (kind === 'load') {
    const { zone, bus } = system.loads[lookup.load(id)];
    const metered = billing.loads.some((terms) => terms.id === id && terms.meteredAtBus);
    return metered && bus !== undefined ? { kind: 'bus', id: bus } : { kind: 'zone', id: zone };
  }
  if (kind === 'market') return undefined;
  return { kind: kind === 'hub' ? 'zone' : 'proxy', id };
}

/** An id whose customer or path changes from one market or hour to another is a transfer for each. */
export function transfersOf(day: SettledDay, placeOf: (location: Location) => Place): Transfer[] {
  const { dayAhead, intervals } = day;
  const paybacks = day.billing.events.filter(({ kind }) => kind === 'inadvertent-payback');
  const transfers = new Map<string, Transfer[]>();
  const placed = (end: TransactionEnd): Transfer['source'] => {
    const location = locationOf(day, end);
    return { kind: end.kind, id: end.id, place: location && placeOf(location) };
  };
  const transferOf = ({ id, customer: named, source, sink }: Transaction, at: Instant): Transfer => {
    const customer = paybacks.some((event) => event.target === id && contains(event, at)) ? ISO.payback : named;
    const namesakes = ensure(transfers, id, () => []);
    const known = namesakes.find(
      (one) => one.customer === customer && isSameEnd(one.source, source) && isSameEnd(one.sink, sink),
    );
    if (known) return known;
    const transfer = {
      id,
      customer,
      source: placed(source),
      sink: placed(sink),
      dayAhead: dayAhead.hours.map(() => undefined),
      realTime: intervals.map(() => undefined),
    };
    namesakes.push(transfer);
    return transfer;
  };

  for (const [h, hour] of dayAhead.hours.entries()) {
    for (const { transaction, scheduledMw } of hour.transactions) {
      transferOf(transaction, hour.start).dayAhead[h] = {
        requestedMw: transaction.mw,
        scheduledMw,
        firm: transaction.firm,
      };
    }
  }
  for (const [i, { start, transactions, rtdProxyLbmps }] of intervals.entries()) {
    const rtdLbmpAt = ({ kind, id }: TransactionEnd): number | undefined =>
      rtdProxyLbmps && kind === 'proxy' ? entryOf(rtdProxyLbmps, id) : undefined;
    for (const outcome of transactions) {
      const { transaction, actualMw, failedMw, withinCustomerControl, curtailedMw } = outcome;
      const { market, mw, firm, price, source, sink } = transaction;
      transferOf(transaction, start).realTime[i] = {
        actualMw,
        failedMw,
        withinCustomerControl,
        rtcSourceLbmp: outcome.rtcSourceLbmp,
        rtcSinkLbmp: outcome.rtcSinkLbmp,
        rtdSourceLbmp: rtdLbmpAt(source),
        rtdSinkLbmp: rtdLbmpAt(sink),
        curtailedMw,
        requestedMw: market === 'day-ahead' ? undefined : mw,
        firm,
        bid: price,
      };
    }
  }
  return [...transfers.values()].flat();
}

export function virtualsOf({ dayAhead: { hours } }: SettledDay, placeOf: (location: Location) => Place): Virtual[] {
  const virtuals = new Map<string, Virtual>();
  for (const [h, { bids }] of hours.entries()) {
    for (const { bid, clearedMw } of bids) {
      const { id, customer, kind, zone } = bid;
      if (kind === 'price-capped-load') continue;
      const blank = (): Virtual => ({
        id,
        customer,
        kind,
        place: placeOf({ kind: 'zone', id: zone }),
        clearedMw: hours.map(() => 0),
      });
      ensure(virtuals, [id, customer, kind, zone].join('\0'), blank).clearedMw[h] += clearedMw;
    }
  }
  return [...virtuals.values()];
}
