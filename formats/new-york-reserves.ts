import type { Product, Requirement } from '../market/case/system.js';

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
