import { lookupOf } from '../../market/case/lookup.js';
import { constraintName } from '../../market/explain/congestion.js';
import type { Params } from './address.js';
import type { Catalog } from './catalog.js';
import { momentOf, postedPeriodAt } from './places.js';

export interface NetworkView {
  buses: { id: string; zone: string | null; lbmp: number; latitude?: number; longitude?: number }[];
  /** Ends are positions among the buses. `binding` names the limits with a shadow price that the link counts in. */
  links: { id: string; from: number; to: number; out: boolean; binding: string[] }[];
}

export async function networkView(catalog: Catalog, params: Params): Promise<NetworkView> {
  const { conditions, prices, pricing, sample } = await postedPeriodAt(await momentOf(catalog, params));
  const { system } = conditions;
  const { bus } = lookupOf(system);
  const limits = pricing.constraints.map((limit) => {
    const face = limit.kind === 'interface' ? system.interfaces.find(({ id }) => id === limit.facility) : undefined;
    return { name: constraintName(limit), branches: face?.branches.map(({ branch }) => branch) ?? [limit.facility] };
  });
  const linksOf = (kind: 'branch' | 'dc-line'): NetworkView['links'] =>
    (kind === 'branch' ? system.branches : system.dcLines).map(({ id, from, to, inService }) => ({
      ...{ id, from: bus(from), to: bus(to), out: !inService || conditions.isOut(kind, id, sample) },
      binding: limits.filter(({ branches }) => kind === 'branch' && branches.includes(id)).map(({ name }) => name),
    }));
  return {
    buses: system.buses.map(({ id, zone, latitude, longitude }, k) => ({
      id,
      zone,
      lbmp: prices.buses[k].lbmp,
      latitude,
      longitude,
    })),
    links: [...linksOf('branch'), ...linksOf('dc-line')],
  };
}
