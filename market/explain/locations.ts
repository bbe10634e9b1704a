import { lookupOf } from '../case/lookup.js';
import type { System } from '../case/system.js';
import type { LocationPrice, Prices } from '../results/clearing.js';

export const LOCATION_KINDS = ['zone', 'proxy', 'bus'] as const;
export type LocationKind = (typeof LOCATION_KINDS)[number];

export interface Location {
  kind: LocationKind;
  id: string;
  /** In the system's list of its kind. */
  index: number;
}

export const LIST_OF = { zone: 'zones', proxy: 'proxies', bus: 'buses' } as const;

export function priceAt(prices: Prices, { kind, index }: Location): LocationPrice {
  return prices[LIST_OF[kind]][index];
}

export function nameOf({ kind, id }: Location): string {
  return `${kind === 'proxy' ? 'proxy bus' : kind} ${id}`;
}

export function busOfGenerator(system: System, generator: number): Location {
  const { bus } = system.generators[generator];
  return { kind: 'bus', id: bus, index: lookupOf(system).bus(bus) };
}

export interface LocationName {
  name: string;
  /** What the name is posted as. An external zone has its proxy bus's price (17.1.5). */
  kinds: LocationKind[];
  location: Location;
}

/** Every name that a location answers to. Ids come first, and of those zones, then proxy buses, then buses. */
export function locationNames(system: System): LocationName[] {
  const of = (kind: LocationKind, index: number): Location => ({ kind, id: system[LIST_OF[kind]][index].id, index });
  const also = (location: Location, ...names: (string | number | undefined)[]): LocationName[] =>
    names.flatMap((name) => (name === undefined ? [] : { name: String(name), kinds: [location.kind], location }));
  const ids = (kind: LocationKind): LocationName[] =>
    system[LIST_OF[kind]].flatMap(({ id }, k) => also(of(kind, k), id));
  const externalZones = (field: 'id' | 'ptid'): LocationName[] =>
    system.proxies
      .flatMap(({ externalZone }, k) => also(of('proxy', k), externalZone?.[field]))
      .map((named) => ({ ...named, kinds: ['zone', 'proxy'] }));
  return [
    ...[ids('zone'), externalZones('id'), ids('proxy'), ids('bus')].flat(),
    ...system.zones.flatMap(({ letter, ptid }, k) => also(of('zone', k), letter, ptid)),
    ...externalZones('ptid'),
    ...system.proxies.flatMap(({ ptid }, k) => also(of('proxy', k), ptid)),
    ...system.buses.flatMap(({ ptid }, k) => also(of('bus', k), ptid)),
    ...system.generators.flatMap(({ id, ptid }, i) => also(busOfGenerator(system, i), id, ptid)),
  ];
}

/** The zone with the highest LBMP. */
export function highestPricedZone(system: System, { zones }: Prices): Location {
  const index = zones.reduce((best, { lbmp }, k) => (lbmp > zones[best].lbmp ? k : best), 0);
  return { kind: 'zone', id: system.zones[index].id, index };
}
