import type { Product, Requirement, Zone } from '../market/case/system.js';

type DemandCurve = Requirement['demandCurve'];

function flat(price: number): DemandCurve {
  return [{ upToMw: null, price }];
}

/** What a shortage of each product costs across the whole control area. */
export const SHORTAGE_CURVES: Record<Product, DemandCurve> = {
  regulation: [{ upToMw: 25, price: 25 }, { upToMw: 80, price: 525 }, ...flat(775)],
  spinning: flat(775),
  'ten-minute': flat(750),
  'thirty-minute': [{ upToMw: 300, price: 25 }, { upToMw: 655, price: 100 }, { upToMw: 955, price: 200 }, ...flat(750)],
};

const REGIONS = { NYCA: '', East: 'FGHIJK', SENY: 'GHIJK', 'Long-Island': 'K' };

const NESTED: [region: keyof typeof REGIONS, product: Product, mw: number, price?: number][] = [
  ['NYCA', 'regulation', 200],
  ['NYCA', 'spinning', 655],
  ['NYCA', 'ten-minute', 1310],
  ['NYCA', 'thirty-minute', 2620],
  ['East', 'spinning', 330, 25],
  ['East', 'ten-minute', 1200, 775],
  ['East', 'thirty-minute', 1200, 25],
  ['SENY', 'thirty-minute', 1300, 500],
  ['Long-Island', 'ten-minute', 120, 25],
  ['Long-Island', 'thirty-minute', 270, 25],
];

function lettered(zones: readonly Zone[], letters: string): string[] {
  return zones.filter(({ letter }) => letter && letters.includes(letter)).map(({ id }) => id);
}

/** New York's nested requirements, for the regions that have a zone. */
export function newYorkRequirements(zones: readonly Zone[]): Requirement[] {
  return NESTED.map(([region, product, mw, price]) => ({
    id: `${region}-${product}`,
    product,
    zones: lettered(zones, REGIONS[region]),
    mw,
    demandCurve: price === undefined ? SHORTAGE_CURVES[product] : flat(price),
  })).filter((requirement, k) => NESTED[k][0] === 'NYCA' || requirement.zones.length > 0);
}

/** Long Island is paid the price of the rest of southeast New York. */
export function withLongIslandPaidAsSeny(zones: readonly Zone[]): Zone[] {
  const [seny] = lettered(zones, 'GHIJ');
  return zones.map((zone) =>
    zone.letter === 'K' ? { ...zone, reservePriceZone: zone.reservePriceZone ?? seny } : zone,
  );
}
