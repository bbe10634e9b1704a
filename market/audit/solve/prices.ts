import type { System } from '../../case/system.js';
import type { AncillaryPrices, Clearing, LocationPrice, Prices } from '../../results/clearing.js';
import { total } from '../arithmetic.js';
import type { Log } from '../findings.js';
import { covers, meanAt, type Place } from '../layout.js';
import { FACTOR_ROUNDING, lossToleranceMw, rounding } from '../tolerances.js';
import type { Recomputed } from './balance.js';
import type { Scene } from './scene.js';

export const LOCATIONS = ['buses', 'zones', 'proxies'] as const;
export const ANCILLARY_PRODUCTS = ['regulation', 'spinning', 'nonSynchronized', 'thirtyMinute'] as const;

/** 17.1.1. The parts are rounded before they are added, so only binary noise is allowed. */
export function checkSums(log: Log, system: System, prices: Prices): void {
  for (const kind of LOCATIONS) {
    for (const [k, { id }] of system[kind].entries()) {
      const { lbmp, energy, losses, congestion } = prices[kind][k];
      log.equal('components', id, 'its LBMP', lbmp, energy + losses + congestion, 1e-8);
    }
  }
}

/** 2003 text, I.E: a bus outside takes the factors of the points where its power enters, weighted by the tie flows. */
function externalFactors({ system, clearing }: Scene, { network }: Recomputed): Float64Array | undefined {
  const outside = (bus: number): boolean => system.buses[bus].zone === null;
  if (!system.buses.some((_, bus) => outside(bus))) return undefined;
  const lossFactor = (bus: number): number => 1 - clearing.deliveryFactors.buses[bus];
  const weights = Float64Array.from(network.from, (from, k) => {
    const to = network.to[k];
    if (outside(from) === outside(to)) return 0;
    return outside(from) ? lossFactor(to) : -lossFactor(from);
  });
  return network.shiftFactors(weights);
}

/** What a proxy bus's limits add to the congestion at a bus: nothing, unless an external generator stands there. */
function atGenerator({ layout, clearing }: Scene, bus: number): number {
  const external = layout.externalGenerators.find(({ generator }) => layout.generatorBuses[generator] === bus);
  return external
    ? total(clearing.proxyConstraints, ({ proxy, congestion }) => (proxy === external.proxy ? congestion : 0))
    : 0;
}

/** Each bus's components, from its island's price, the shadow prices and the flows. */
function checkBuses(scene: Scene, recomputed: Recomputed, priceByBranch: Float64Array): void {
  const { system, clearing, log } = scene;
  const { network, flowsMw, lossesMw } = recomputed;
  const { buses } = clearing.prices;
  const islandPrices = network.islands.map(([root]) => buses[root].lbmp - atGenerator(scene, root));
  const referencePrice = islandPrices[0];
  const relief = clearing.constraints.length > 0 ? network.shiftFactors(priceByBranch) : undefined;
  const congestionTolerance = rounding(clearing.constraints.length + 3);
  const marginal = network.marginalLosses(flowsMw);
  const external = externalFactors(scene, recomputed);
  for (const [bus, { id, zone }] of system.buses.entries()) {
    const island = network.islandOf[bus];
    const islandPrice = islandPrices[island];
    const { energy, losses, congestion } = buses[bus];
    log.equal('components', id, 'its energy component', energy, referencePrice, 1e-8);
    const expected = islandPrice - referencePrice - (relief?.[bus] ?? 0) + atGenerator(scene, bus);
    log.equal('congestion', id, 'its congestion component', congestion, expected, congestionTolerance);

    const stated = (clearing.deliveryFactors.buses[bus] - 1) * islandPrice;
    const tolerance = rounding(2) + 2 * FACTOR_ROUNDING * Math.abs(islandPrice);
    log.equal('components', id, 'beside its delivery factor, its loss component', losses, stated, tolerance);
    const factor = external && zone === null ? external[bus] : marginal[bus];
    const leeway = zone === null ? 0 : network.marginalLossTolerance(bus, lossToleranceMw(lossesMw[island]));
    const within = tolerance + leeway * Math.abs(islandPrice);
    log.equal('loss-components', id, 'its loss component', losses, -factor * islandPrice, within);
  }
}

function checkMean(scene: Scene, id: string, price: LocationPrice, place: Place, extras: number[] = []): void {
  const { buses } = scene.clearing.prices;
  const tolerance = rounding(1 + total(place, ([, share]) => Math.abs(share)) + extras.length);
  const mean = (part: 'losses' | 'congestion'): number => meanAt(place, (bus) => buses[bus][part]);
  const congestion =
    mean('congestion') - meanAt(place, (bus) => atGenerator(scene, bus)) + total(extras, (extra) => extra);
  scene.log.equal('derived-prices', id, 'its energy component', price.energy, buses[0].energy, 0);
  scene.log.equal('derived-prices', id, 'its loss component', price.losses, mean('losses'), tolerance);
  scene.log.equal('derived-prices', id, 'its congestion component', price.congestion, congestion, tolerance);
}

/** What each service is worth in a zone: the shadow prices of all the requirements that it meets there. */
export function ancillaryValues(system: System, clearing: Clearing, zone: string | null): AncillaryPrices {
  const worth = (...products: string[]): number =>
    total(system.requirements, ({ product, zones }, r) =>
      products.includes(product) && covers(zones, zone) ? clearing.requirements[r].shadowPrice : 0,
    );
  return {
    regulation: worth('regulation'),
    spinning: worth('spinning', 'ten-minute', 'thirty-minute'),
    nonSynchronized: worth('ten-minute', 'thirty-minute'),
    thirtyMinute: worth('thirty-minute'),
  };
}

export function checkPrices(scene: Scene, recomputed: Recomputed, priceByBranch: Float64Array): void {
  const { system, layout, clearing, log } = scene;
  const { prices } = clearing;
  checkSums(log, system, prices);
  checkBuses(scene, recomputed, priceByBranch);
  for (const [k, { id, reservePriceZone }] of system.zones.entries()) {
    checkMean(scene, id, prices.zones[k], recomputed.zonePlaces[k]);
    const { regulation } = ancillaryValues(system, clearing, id);
    const paid = { ...ancillaryValues(system, clearing, reservePriceZone ?? id), regulation };
    for (const product of ANCILLARY_PRODUCTS)
      log.equal('derived-prices', id, `its ${product} price`, prices.ancillary[k][product], paid[product], rounding(1));
  }
  for (const [k, { id }] of system.proxies.entries()) {
    const extras = clearing.proxyConstraints.filter(({ proxy }) => proxy === id).map(({ congestion }) => congestion);
    checkMean(scene, id, prices.proxies[k], layout.proxyPlaces[k], extras);
  }
}
