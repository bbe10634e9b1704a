import type { System } from '../case/system.js';
import type { Transaction } from '../case/timeline.js';
import { total } from './arithmetic.js';
import { proxyOf } from './borders.js';

/** Buses by position, each with its share of a MW. */
export type Place = [bus: number, share: number][];

export function meanAt(place: Place, byBus: (bus: number) => number): number {
  return total(place, ([bus, share]) => share * byBus(bus));
}

export function inject(byBus: Float64Array, place: Place, mw: number): void {
  for (const [bus, share] of place) byBus[bus] += share * mw;
}

/** Undefined when the weights come to nothing. */
export function sharedBy(buses: number[], weightOf: (bus: number) => number): Place | undefined {
  const sum = total(buses, weightOf);
  return sum > 0 ? buses.filter((bus) => weightOf(bus) !== 0).map((bus) => [bus, weightOf(bus) / sum]) : undefined;
}

function positionsIn(items: { id: string }[]): (id: string) => number {
  const positions = new Map(items.map(({ id }, position) => [id, position]));
  return (id) => positions.get(id) ?? -1;
}

/** Where everything in a system lies. An unknown id is at position −1. */
export class Layout {
  readonly bus: (id: string) => number;
  readonly branch: (id: string) => number;
  readonly zone: (id: string) => number;
  readonly load: (id: string) => number;
  readonly generator: (id: string) => number;
  readonly proxy: (id: string) => number;
  readonly zoneBuses: number[][];
  readonly zonePlaces: Place[];
  readonly loadPlaces: Place[];
  readonly proxyPlaces: Place[];
  readonly generatorBuses: number[];
  readonly externalGenerators: { generator: number; proxy: string }[];

  constructor(readonly system: System) {
    const { buses } = system;
    this.bus = positionsIn(buses);
    this.branch = positionsIn(system.branches);
    this.zone = positionsIn(system.zones);
    this.load = positionsIn(system.loads);
    this.generator = positionsIn(system.generators);
    this.proxy = positionsIn(system.proxies);
    this.generatorBuses = system.generators.map(({ bus }) => this.bus(bus));
    this.externalGenerators = system.generators.flatMap((unit, generator) => {
      const proxy = proxyOf(system, unit);
      return proxy === undefined ? [] : { generator, proxy };
    });
    this.zoneBuses = system.zones.map(({ id }) => [...buses.keys()].filter((bus) => buses[bus].zone === id));
    this.zonePlaces = this.zoneBuses.map(
      (members) => sharedBy(members, (bus) => buses[bus].loadShare) ?? sharedBy(members, () => 1) ?? [],
    );
    this.loadPlaces = system.loads.map(({ bus, zone }) =>
      bus === undefined ? this.zonePlaces[this.zone(zone)] : [[this.bus(bus), 1]],
    );
    this.proxyPlaces = system.proxies.map(({ bus, ties }) => [
      ...ties.map((tie): Place[number] => [this.bus(tie.bus), tie.share]),
      [this.bus(bus), 1 - total(ties, ({ share }) => share)],
    ]);
  }

  zoneOf(generator: number): string | null {
    return this.system.buses[this.generatorBuses[generator]].zone;
  }

  /** The proxy buses at a transaction's ends: 1 where it enters, −1 where it leaves. */
  crossings({ source, sink }: Transaction): { proxy: number; sign: number }[] {
    return [source, sink].flatMap((end, k) =>
      end.kind === 'proxy' ? [{ proxy: this.proxy(end.id), sign: k === 0 ? 1 : -1 }] : [],
    );
  }
}

/** An empty list means every zone. */
export function covers(zones: string[], zone: string | null): boolean {
  return zones.length === 0 || (zone !== null && zones.includes(zone));
}
