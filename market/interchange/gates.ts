import { contains, type Span } from '../calendar/time.js';
import type { Conditions } from '../case/conditions.js';
import { lookupOf } from '../case/lookup.js';
import type { System } from '../case/system.js';
import { sumOf } from '../numbers.js';
import { netImport } from './transactions.js';

/** Proxy buses that share transfer and ramp limits: those of an external interface, or one with its own (17.1.6.1). */
export interface Gate {
  name: string;
  counts(proxy: string): boolean;
  importMw: number;
  exportMw: number;
  rampMw: number | null;
}

/** A single proxy bus goes before its interface, since a cut for the first also relieves the second. */
export function gatesOf(conditions: Conditions, span: Span): Gate[] {
  const { system } = conditions;
  const limited = system.proxies.filter(
    ({ importMw, exportMw, rampMw }) => (importMw ?? exportMw ?? rampMw) !== undefined,
  );
  return [
    ...limited.map(({ id, importMw = Infinity, exportMw = Infinity, rampMw = null }) => ({
      name: `proxy bus ${id}`,
      counts: (proxy: string) => proxy === id,
      ...{ importMw, exportMw, rampMw },
    })),
    ...system.externalInterfaces.map(({ id, importMw, exportMw, rampMw }) => {
      const deratedMw = conditions.deratedMw('external-interface', id, span);
      return {
        name: id,
        counts: (proxy: string) => system.proxies[lookupOf(system).proxy(proxy)].externalInterface === id,
        importMw: Math.min(conditions.mw('forward-limit', id, span) ?? importMw ?? Infinity, deratedMw),
        exportMw: Math.min(conditions.mw('reverse-limit', id, span) ?? exportMw ?? Infinity, deratedMw),
        rampMw,
      };
    }),
  ];
}

/** The external generators whose output is an import at these proxy buses. */
export function generatorsAt(system: System, counts: Gate['counts']): number[] {
  return lookupOf(system).externalGenerators.flatMap(({ generator, proxy }) => (counts(proxy) ? generator : []));
}

/** The most that a generator could bring in: the import limit, and all that is bid to go out there. */
export function borderRoomMw(conditions: Conditions, generator: number, span: Span): number {
  const external = lookupOf(conditions.system).externalGenerators.find((one) => one.generator === generator);
  if (!external) return Infinity;
  const bids = conditions.sliceAt(span.start).transactions.filter((bid) => contains(bid, span.start));
  const roomsMw = gatesOf(conditions, span)
    .filter(({ counts }) => counts(external.proxy))
    .map(({ counts, importMw }) => importMw + sumOf(bids, (bid) => (netImport(bid, counts) < 0 ? bid.mw : 0)));
  return Math.min(...roomsMw);
}
