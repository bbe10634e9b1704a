import { contains } from '../calendar/time.js';
import type { Generator, System } from '../case/system.js';
import { total } from './arithmetic.js';
import type { Facts } from './facts.js';
import type { Range } from './findings.js';

/** An external interface, or a single proxy bus, with the limits on its net import. */
export interface Border {
  id: string;
  proxies: string[];
  range: Range;
  rampMw: number | null;
}

export function bordersOf({ externalInterfaces, proxies }: System, facts: Facts): Border[] {
  const whole = externalInterfaces.map(({ id, importMw, exportMw, rampMw }): Border => {
    const [inMw, outMw] = facts.transferMw('external-interface', id, importMw, exportMw);
    const members = proxies.filter(({ externalInterface }) => externalInterface === id);
    return { id, proxies: members.map((proxy) => proxy.id), range: [-outMw, inMw], rampMw };
  });
  const single = proxies
    .filter(({ importMw, exportMw, rampMw }) => [importMw, exportMw, rampMw].some((mw) => mw !== undefined))
    .map(
      ({ id, importMw = Infinity, exportMw = Infinity, rampMw = null }): Border => ({
        id,
        proxies: [id],
        range: [-exportMw, importMw],
        rampMw,
      }),
    );
  return [...whole, ...single];
}

/** The proxy bus whose limits hold a generator outside the control area. */
export function proxyOf({ proxies, buses }: System, { bus }: Generator): string | undefined {
  const proxy = proxies.find((one) => one.bus === bus);
  return proxy && buses.find(({ id }) => id === bus)?.zone === null ? proxy.id : undefined;
}

/** The most that a generator could send in, if every export bid at its border flowed. */
export function roomAtBorderMw(system: System, facts: Facts, generator: Generator): number {
  const proxy = proxyOf(system, generator);
  if (proxy === undefined) return Infinity;
  const bids = facts.slice.transactions.filter((bid) => contains(bid, facts.span.start));
  const roomsMw = bordersOf(system, facts)
    .filter(({ proxies }) => proxies.includes(proxy))
    .map(({ proxies, range }) => {
      const isHere = ({ kind, id }: { kind: string; id: string }): boolean => kind === 'proxy' && proxies.includes(id);
      return range[1] + total(bids, ({ source, sink, mw }) => (isHere(sink) && !isHere(source) ? mw : 0));
    });
  return Math.min(...roomsMw);
}
