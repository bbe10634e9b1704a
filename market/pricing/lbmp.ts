import { addSpread, inProportion, inZones, lookupOf, type Spread, weighted } from '../case/lookup.js';
import type { Product, System } from '../case/system.js';
import type { Solved } from '../commitment/solved.js';
import type { Edition } from '../editions.js';
import { evaluate } from '../model/program-builder.js';
import { posted, roundTo, sumOf } from '../numbers.js';
import type {
  AncillaryPrices,
  Clearing,
  LocationPrice,
  ProxyConstraint,
  RequirementOutcome,
} from '../results/clearing.js';

/** Rounds each component, so that the posted LBMP is exactly their sum. */
export function locationPrice(energy: number, losses: number, congestion: number, rule: string): LocationPrice {
  const price = {
    lbmp: Number.NaN,
    energy: posted(energy),
    losses: posted(losses),
    congestion: posted(congestion),
    rule,
  };
  price.lbmp = posted(price.energy + price.losses + price.congestion);
  return price;
}

/** A price that a rule has set whole: congestion is what energy and losses leave of it. */
export function priceSetTo(lbmp: number, energy: number, losses: number, rule: string): LocationPrice {
  return locationPrice(energy, losses, posted(lbmp) - posted(energy) - posted(losses), rule);
}

/** 17.1.5: by the load buses' MW, or by the weights set beforehand where the edition says so or there is no load. */
export function zoneWeights(system: System, edition: Edition, busLoadsMw: Float64Array): Spread[] {
  const { busesOfZone, zoneSpreads } = lookupOf(system);
  if (edition.zonalWeights === 'predetermined') return zoneSpreads;
  return busesOfZone.map((buses, zone) => inProportion(buses, (bus) => busLoadsMw[bus]) ?? zoneSpreads[zone]);
}

/** By bus: fixed load, and the price-capped load that cleared. */
function clearedLoadsMw({ model, values }: Solved, t: number): Float64Array {
  const loadsMw = model.problem.points[t].busLoadsMw.slice();
  for (const [k, { isLoad, first, spread }] of model.problem.blocks.entries())
    if (isLoad && first === t) addSpread(loadsMw, spread, -posted(evaluate(model.blocks[k], values)));
  return loadsMw;
}

function proxyConstraintsAt({ model, duals }: Solved, t: number): ProxyConstraint[] {
  const { system, blockLimits } = model.problem;
  const totals = new Map<string, ProxyConstraint>();
  for (const [k, { kind, counts }] of blockLimits.entries()) {
    const dual = duals[model.blockLimitRows[k]] ?? 0;
    for (const { proxy, weight } of counts.filter(({ point }) => point === t)) {
      const key = `${kind} ${proxy}`;
      const congestion = (totals.get(key)?.congestion ?? 0) + (dual * weight) / model.hours[t];
      totals.set(key, { proxy: system.proxies[proxy].id, kind, congestion });
    }
  }
  return [...totals.values()]
    .map((c) => ({ ...c, congestion: posted(c.congestion) }))
    .filter((c) => c.congestion !== 0);
}

/** A product is paid the shadow prices of every requirement that it can meet there. */
function ancillaryPrices(system: System, outcomes: RequirementOutcome[]): AncillaryPrices[] {
  return system.zones.map((zone) => {
    const of = (product: Product, at: string): number =>
      sumOf(system.requirements, (r, k) =>
        r.product === product && inZones(r.zones, at) ? outcomes[k].shadowPrice : 0,
      );
    const paidAs = zone.reservePriceZone ?? zone.id;
    const thirtyMinute = of('thirty-minute', paidAs);
    const nonSynchronized = thirtyMinute + of('ten-minute', paidAs);
    return {
      regulation: posted(of('regulation', zone.id)),
      spinning: posted(nonSynchronized + of('spinning', paidAs)),
      nonSynchronized: posted(nonSynchronized),
      thirtyMinute: posted(thirtyMinute),
    };
  });
}

/**
 * 17.1.1: LBMP = λ + (DF − 1)·λ − Σ GF·μ, each a dual divided by the point's hours. Another island has a λ of its
 * own, and the difference from the Reference Bus's counts as congestion.
 */
export function pricesAt(
  solved: Solved,
  t: number,
  edition: Edition,
  requirements: RequirementOutcome[],
  withBuses = true,
): Pick<Clearing, 'prices' | 'deliveryFactors' | 'proxyConstraints'> {
  const { model, duals } = solved;
  const { system, points } = model.problem;
  const network = model.networks[t];
  const priceOf = (row: number): number => duals[row] / model.hours[t];
  const energy = priceOf(network.islands[0].row);
  const islandPrices = network.islands.map(({ row, idle }) => (idle ? energy : priceOf(row)));
  const { islandOf } = points[t].grid;
  const lossFactors = network.lossFactors(duals);
  const losses = lossFactors.map((factor, bus) => -factor * islandPrices[islandOf[bus]]);
  const congestion = losses.map((_, bus) => islandPrices[islandOf[bus]] - energy);
  for (const { row, shiftFactors } of network.flowRows.rows.values()) {
    const shadowPrice = -priceOf(row);
    if (shadowPrice !== 0)
      for (let bus = 0; bus < congestion.length; bus++) congestion[bus] -= shiftFactors[bus] * shadowPrice;
  }

  const busRule = `${edition.name} ${edition.sections.bus}`;
  const zoneRule = `${edition.name} ${edition.sections.zone}`;
  const zones = zoneWeights(system, edition, clearedLoadsMw(solved, t));
  const { proxySpreads, externalGenerators } = lookupOf(system);
  const proxyConstraints = proxyConstraintsAt(solved, t);
  const atProxy = (id: string): number => sumOf(proxyConstraints, (c) => (c.proxy === id ? c.congestion : 0));
  // An external generator is held back by its proxy bus's limits, so the price at its own bus has them too.
  const atGenerators = new Map(externalGenerators.map(({ bus, proxy }) => [bus, atProxy(proxy)]));
  const spreadPrice = (spread: Spread, rule: string, extra = 0): LocationPrice =>
    locationPrice(energy, weighted(spread, losses), weighted(spread, congestion) + extra, rule);
  const deliveryFactor = (lossFactor: number): number => roundTo(1 - lossFactor, 8);
  return {
    prices: {
      buses: withBuses
        ? system.buses.map((_, bus) =>
            locationPrice(energy, losses[bus], congestion[bus] + (atGenerators.get(bus) ?? 0), busRule),
          )
        : [],
      zones: zones.map((spread) => spreadPrice(spread, zoneRule)),
      proxies: system.proxies.map(({ id }, k) => spreadPrice(proxySpreads[k], busRule, atProxy(id))),
      ancillary: ancillaryPrices(system, requirements),
    },
    deliveryFactors: {
      buses: withBuses ? system.buses.map((_, bus) => deliveryFactor(lossFactors[bus])) : [],
      zones: zones.map((spread) => deliveryFactor(weighted(spread, lossFactors))),
      proxies: proxySpreads.map((spread) => deliveryFactor(weighted(spread, lossFactors))),
    },
    proxyConstraints,
  };
}
