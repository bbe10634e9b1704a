import { lookupOf, NOWHERE, type Spread, transfer } from '../case/lookup.js';
import type { ProxyBus, System } from '../case/system.js';
import type { Transaction, TransactionEnd } from '../case/timeline.js';
import type { Edition } from '../editions.js';
import type { Prices } from '../results/clearing.js';

/** What a price taker is deemed to bid: just inside the $1,000 bid cap, so that it yields to any limit. */
export const PRICE_TAKER = 999;

/** The position of the proxy bus at this end, if it is one. */
export function proxyAt(system: System, end: TransactionEnd): number | undefined {
  return end.kind === 'proxy' ? lookupOf(system).proxy(end.id) : undefined;
}

export function proxiesOf(system: System, { source, sink }: Transaction): ProxyBus[] {
  return [source, sink].flatMap((end) =>
    end.kind === 'proxy' ? [system.proxies[lookupOf(system).proxy(end.id)]] : [],
  );
}

/** An internal bilateral only moves money; the others move power across the border. */
export function isExternal({ source, sink }: Transaction): boolean {
  return source.kind === 'proxy' || sink.kind === 'proxy';
}

export function isImport({ source, sink }: Transaction): boolean {
  return source.kind === 'proxy' && sink.kind !== 'proxy';
}

/** What one MW of it injects into the network. */
export function spreadOf(system: System, { source, sink }: Transaction): Spread {
  const at = (end: TransactionEnd): Spread => lookupOf(system).proxySpreads[proxyAt(system, end) ?? -1] ?? NOWHERE;
  return transfer(at(source), at(sink));
}

/** What one MW of it adds to the net import over a set of proxy buses. */
export function netImport({ source, sink }: Transaction, counts: (proxy: string) => boolean): number {
  return Number(source.kind === 'proxy' && counts(source.id)) - Number(sink.kind === 'proxy' && counts(sink.id));
}

/** Its bid as a cost for each MWh: an export or wheel is a bid to buy. */
export function bidCost(transaction: Transaction): number {
  if (transaction.price === null) return -PRICE_TAKER;
  return isImport(transaction) ? transaction.price : -transaction.price;
}

/** Only the 2013 text and later know of anything but hourly schedules. */
export function schedulingOf(proxy: ProxyBus, edition: Edition): ProxyBus['scheduling'] {
  return edition.proxyPricing === 'rules-1-52' ? proxy.scheduling : 'hourly';
}

/** A transaction is scheduled as often as the slower of its ends allows, and hourly if it has a minimum run. */
export function scheduledBy(system: System, edition: Edition, transaction: Transaction): ProxyBus['scheduling'] {
  const kinds =
    transaction.minRunHours > 1 ? [] : proxiesOf(system, transaction).map((proxy) => schedulingOf(proxy, edition));
  return (['hourly', 'variable', 'cts', 'dynamic'] as const).find((kind) => kinds.includes(kind)) ?? 'hourly';
}

/** The congestion component where it is withdrawn, less that where it is injected. The LBMP market is at the Reference Bus. */
export function congestionRent(system: System, { source, sink }: Transaction, prices: Prices): number {
  const lookup = lookupOf(system);
  const congestionAt = ({ kind, id }: TransactionEnd): number => {
    if (kind === 'market') return 0;
    if (kind === 'proxy') return prices.proxies[lookup.proxy(id)].congestion;
    if (kind === 'generator') return prices.buses[lookup.bus(system.generators[lookup.generator(id)].bus)].congestion;
    return prices.zones[lookup.zone(kind === 'hub' ? id : system.loads[lookup.load(id)].zone)].congestion;
  };
  return congestionAt(sink) - congestionAt(source);
}

/** Less than half a cent is no rent. */
export function paysCongestionRent(system: System, transaction: Transaction, prices: Prices): boolean {
  return congestionRent(system, transaction, prices) >= 0.005;
}
