import type { Case } from '../market/case/case.js';
import type { Branch, System } from '../market/case/system.js';

/** Each copy's reference bus is tied to the next one's, in a ring, by a line like the case's strongest. */
function ties({ branches, referenceBus }: System, count: number): Branch[] {
  const strongest = branches.reduce((a, b) => ((b.normalMw ?? 0) > (a.normalMw ?? 0) ? b : a));
  return Array.from({ length: count }, (_, k) => ({
    ...strongest,
    id: `tie ${k}`,
    from: `${k}.${referenceBus}`,
    to: `${(k + 1) % count}.${referenceBus}`,
  }));
}

/** Copies of a case that has only a network, generators, loads, reserves and their series, as one system. */
export function linkedCopies(kase: Case, count: number): Case {
  const { system, timeline } = kase;
  const copies = <T extends { id: string }>(
    items: T[],
    more?: (item: T, of: (id: string) => string) => Partial<T>,
  ): T[] =>
    Array.from({ length: count }, (_, k) => {
      const of = (id: string): string => `${k}.${id}`;
      return items.map((item) => ({ ...item, id: of(item.id), ...more?.(item, of) }));
    }).flat();
  const allZones = system.zones.map(({ id }) => id);
  return {
    ...kase,
    system: {
      ...system,
      referenceBus: `0.${system.referenceBus}`,
      zones: copies(system.zones, () => ({ letter: undefined })),
      buses: copies(system.buses, ({ zone }, of) => ({ zone: zone && of(zone) })),
      branches: [
        ...copies(system.branches, ({ from, to }, of) => ({ from: of(from), to: of(to) })),
        ...ties(system, count),
      ],
      dcLines: copies(system.dcLines, ({ from, to }, of) => ({ from: of(from), to: of(to) })),
      contingencies: copies(system.contingencies, ({ branches }, of) => ({ branches: branches.map(of) })),
      generators: copies(system.generators, ({ bus, customer }, of) => ({ bus: of(bus), customer: of(customer) })),
      loads: copies(system.loads, ({ zone, bus, customer }, of) => ({
        zone: of(zone),
        bus: bus && of(bus),
        customer: of(customer),
      })),
      requirements: copies(system.requirements, ({ zones }, of) => ({
        zones: (zones.length > 0 ? zones : allZones).map(of),
      })),
    },
    timeline: { ...timeline, series: copies(timeline.series) },
  };
}
