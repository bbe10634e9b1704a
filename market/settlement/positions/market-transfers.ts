import type { Location } from '../../case/billing.js';
import { lookupOf } from '../../case/lookup.js';
import type { System } from '../../case/system.js';
import type { Transaction, TransactionEnd } from '../../case/timeline.js';
import { isSameEnd, type Place, type Transfer, type Virtual } from '../inputs/positions.js';
import { ensure } from '../ledger/ledger.js';
import type { SettledDay } from './market-day.js';

/** 17.3.1.1 and 17.3.1.2: a generator is priced at its bus, a load or hub at its zone. */
function locationOf(system: System, { kind, id }: TransactionEnd): Location | undefined {
  const lookup = lookupOf(system);
  if (kind === 'generator') return { kind: 'bus', id: system.generators[lookup.generator(id)].bus };
  if (kind === 'load') return { kind: 'zone', id: system.loads[lookup.load(id)].zone };
  if (kind === 'market') return undefined;
  return { kind: kind === 'hub' ? 'zone' : 'proxy', id };
}

/** An id whose customer or path changes from one market or hour to another is a transfer for each. */
export function transfersOf(
  { system, dayAhead, intervals }: SettledDay,
  placeOf: (location: Location) => Place,
): Transfer[] {
  const transfers = new Map<string, Transfer[]>();
  const placed = (end: TransactionEnd): Transfer['source'] => {
    const location = locationOf(system, end);
    return { kind: end.kind, id: end.id, place: location && placeOf(location) };
  };
  const transferOf = ({ id, customer, source, sink }: Transaction): Transfer => {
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
      transferOf(transaction).dayAhead[h] = { requestedMw: transaction.mw, scheduledMw, firm: transaction.firm };
    }
  }
  // Non-firm service reduced because it met congestion (17.3.2.3) is not curtailed, and earns no guarantee.
  const reducedUntil = new Map<string | undefined, number>();
  for (const [i, { start, transactions, relief = [] }] of intervals.entries()) {
    for (const outcome of transactions) {
      const { transaction, actualMw, failedMw, withinCustomerControl, rtcSourceLbmp, rtcSinkLbmp } = outcome;
      const { id, market, mw, firm, price, end } = transaction;
      const curtailedMw = start < (reducedUntil.get(id) ?? -Infinity) ? 0 : outcome.curtailedMw;
      const requestedMw = market === 'day-ahead' ? undefined : mw;
      transferOf(transaction).realTime[i] = {
        actualMw,
        failedMw,
        withinCustomerControl,
        rtcSourceLbmp,
        rtcSinkLbmp,
        curtailedMw,
        requestedMw,
        firm,
        bid: price,
      };
      if (relief.some(({ step, target }) => step === 0 && target === id)) reducedUntil.set(id, end);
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
