import { remembered, sum } from '../numbers.js';
import type { System } from './system.js';

/** Where a MW lands: buses by position, with their shares of it. */
export interface Spread {
  buses: number[];
  shares: number[];
}

export function atBus(bus: number): Spread {
  return { buses: [bus], shares: [1] };
}

/** A MW delivered at `to` and taken at `from`. */
export function transfer(to: Spread, from: Spread): Spread {
  return { buses: [...to.buses, ...from.buses], shares: [...to.shares, ...from.shares.map((share) => -share)] };
}

export const NOWHERE: Spread = { buses: [], shares: [] };

/** Spreads in proportion to the positive weights; `undefined` when there are none. */
export function inProportion(buses: readonly number[], weightOf: (bus: number) => number): Spread | undefined {
  const weighted = buses.filter((bus) => weightOf(bus) > 0);
  const total = sum(weighted.map(weightOf));
  return total > 0 ? { buses: weighted, shares: weighted.map((bus) => weightOf(bus) / total) } : undefined;
}

export function weighted(spread: Spread, byBus: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < spread.buses.length; i++) total += spread.shares[i] * byBus[spread.buses[i]];
  return total;
}

export function addSpread(byBus: Float64Array, spread: Spread, mw: number): void {
  for (let i = 0; i < spread.buses.length; i++) byBus[spread.buses[i]] += spread.shares[i] * mw;
}

type Position = (id: string) => number;

/** Positions in a system's lists, by id, and where its zones, loads and proxy buses lie on the network. */
export interface Lookup {
  bus: Position;
  branch: Position;
  zone: Position;
  generator: Position;
  load: Position;
  proxy: Position;
  busesOfZone: number[][];
  /** −1 for a generator outside the control area. */
  zoneOfGenerator: number[];
  /** The generators outside the control area that stand at a proxy bus. Of several on one bus, the first has them. */
  externalGenerators: { generator: number; bus: number; proxy: string }[];
  generatorSpreads: Spread[];
  zoneSpreads: Spread[];
  loadSpreads: Spread[];
  proxySpreads: Spread[];
}

function positions(kind: string, items: readonly { id: string }[]): Position {
  const byId = new Map(items.map((item, index) => [item.id, index]));
  return (id) => {
    const position = byId.get(id);
    if (position === undefined) throw new Error(`The system has no ${kind} ${JSON.stringify(id)}.`);
    return position;
  };
}

function zoneSpread(system: System, buses: number[]): Spread {
  const loaded = buses.filter((bus) => system.buses[bus].loadShare !== 0);
  const total = sum(loaded.map((bus) => system.buses[bus].loadShare));
  if (total <= 0) return inProportion(buses, () => 1) ?? NOWHERE;
  return { buses: loaded, shares: loaded.map((bus) => system.buses[bus].loadShare / total) };
}

export const lookupOf = remembered((system: System): Lookup => {
  const bus = positions('bus', system.buses);
  const zone = positions('zone', system.zones);
  const zoneOfBus = system.buses.map((b) => (b.zone === null ? -1 : zone(b.zone)));
  const busesOfZone = system.zones.map((): number[] => []);
  for (const [b, z] of zoneOfBus.entries()) if (z >= 0) busesOfZone[z].push(b);
  const zoneSpreads = busesOfZone.map((buses) => zoneSpread(system, buses));
  return {
    bus,
    zone,
    branch: positions('branch', system.branches),
    generator: positions('generator', system.generators),
    load: positions('load', system.loads),
    proxy: positions('proxy bus', system.proxies),
    busesOfZone,
    zoneOfGenerator: system.generators.map((generator) => zoneOfBus[bus(generator.bus)]),
    externalGenerators: system.generators.flatMap(({ bus: id }, generator) => {
      const proxy = zoneOfBus[bus(id)] < 0 && system.proxies.find((one) => one.bus === id);
      return proxy ? { generator, bus: bus(id), proxy: proxy.id } : [];
    }),
    generatorSpreads: system.generators.map((generator) => atBus(bus(generator.bus))),
    zoneSpreads,
    loadSpreads: system.loads.map((load) =>
      load.bus === undefined ? zoneSpreads[zone(load.zone)] : atBus(bus(load.bus)),
    ),
    // 17.1.1.1.2: the ties take their shares of a schedule, and the rest flows over the other interconnections.
    proxySpreads: system.proxies.map((proxy) => ({
      buses: [bus(proxy.bus), ...proxy.ties.map((tie) => bus(tie.bus))],
      shares: [1 - sum(proxy.ties.map((tie) => tie.share)), ...proxy.ties.map((tie) => tie.share)],
    })),
  };
});

/** An empty list of zones means every zone. */
export function inZones(zones: readonly string[], zone: string | undefined): boolean {
  return zones.length === 0 || (zone !== undefined && zones.includes(zone));
}

export function zoneIdOf(system: System, generator: number): string | undefined {
  return system.zones[lookupOf(system).zoneOfGenerator[generator]]?.id;
}
