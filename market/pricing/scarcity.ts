import { inZones, lookupOf } from '../case/lookup.js';
import type { DemandResponseResource, Product, Requirement, System } from '../case/system.js';
import type { Edition } from '../editions.js';
import { posted, sumOf } from '../numbers.js';
import type { Clearing, LocationPrice, Prices } from '../results/clearing.js';
import type { Scarcity } from '../results/real-time.js';
import { priceSetTo } from './lbmp.js';

const EAST_LETTERS = ['F', 'G', 'H', 'I', 'J', 'K'];

function eastOfCentralEast(system: System): string[] {
  return system.zones.filter(({ letter }) => letter !== undefined && EAST_LETTERS.includes(letter)).map(({ id }) => id);
}

export interface ScarcityFacts {
  system: System;
  /** As they stand in the interval. */
  requirements: Requirement[];
  /** Available Reserves, by generator. */
  availableReservesMw: number[];
  /** The recallable exports that are flowing, each with the zone that it comes from where that is known. */
  recallable?: { zone?: string; mw: number }[];
  called: DemandResponseResource[];
  shortfallPrice: number;
}

/** The "called and needed" test of 17.1.2 for one area, and the offer that meets the need. */
function calledAndNeeded(
  facts: ScarcityFacts,
  rule: Scarcity['rule'],
  zones: string[],
  product: Product,
): Scarcity | undefined {
  const { system } = facts;
  const { load, zoneOfGenerator } = lookupOf(system);
  const within = (resource: DemandResponseResource): boolean => zones.includes(system.loads[load(resource.load)].zone);
  const sameArea = (r: Requirement): boolean =>
    system.zones.every(({ id }) => inZones(r.zones, id) === zones.includes(id));
  const requirementMw = Math.max(
    0,
    ...facts.requirements.filter((r) => r.product === product && sameArea(r)).map((r) => r.mw),
  );
  const expectedLoadReductionMw = sumOf(facts.called.filter(within), ({ mw }) => mw);
  const availableReservesMw = posted(
    sumOf(facts.availableReservesMw, (mw, i) => (zones.includes(system.zones[zoneOfGenerator[i]]?.id) ? mw : 0)) +
      sumOf(facts.recallable ?? [], ({ zone, mw }) =>
        (zone === undefined ? rule === 'A' : zones.includes(zone)) ? mw : 0,
      ),
  );
  const neededMw = posted(requirementMw - (availableReservesMw - expectedLoadReductionMw));
  if (expectedLoadReductionMw <= 0 || neededMw <= 0) return undefined;

  const offers = system.demandResponse
    .filter((r) => r.program === 'scr' && within(r))
    .sort((a, b) => a.price - b.price);
  const marginal = offers.find((_, k) => sumOf(offers.slice(0, k + 1), ({ mw }) => mw) >= neededMw);
  const offerPrice = marginal?.price ?? facts.shortfallPrice;
  return { rule, requirementMw, availableReservesMw, expectedLoadReductionMw, neededMw, offerPrice };
}

/** The table of 17.1.2: the whole control area gives rule A; the East alone gives rule B. */
export function scarcityOf(facts: ScarcityFacts): Scarcity | undefined {
  const everywhere = facts.system.zones.map(({ id }) => id);
  return (
    calledAndNeeded(facts, 'A', everywhere, 'thirty-minute') ??
    calledAndNeeded(facts, 'B', eastOfCentralEast(facts.system), 'ten-minute')
  );
}

/** Rules A (17.1.2.2) and B (17.1.2.3), neither of which lowers a price. Without a zone J its factor is taken as 1. */
export function scarcityPrices(
  system: System,
  edition: Edition,
  { prices, deliveryFactors }: Pick<Clearing, 'prices' | 'deliveryFactors'>,
  { rule, offerPrice }: Pick<Scarcity, 'rule' | 'offerPrice'>,
): Prices {
  const cityFactor = deliveryFactors.zones[system.zones.findIndex(({ letter }) => letter === 'J')] ?? 1;
  const dispatchEnergy = prices.buses[0].energy;
  const east = eastOfCentralEast(system);
  const name = `${edition.name} ${rule === 'A' ? edition.sections.scarcityA : edition.sections.scarcityB}`;

  const reprice = (price: LocationPrice, factor: number, zone: string | null): LocationPrice => {
    if (rule === 'A') {
      const scarce = offerPrice / cityFactor;
      const energy = Math.max(scarce, dispatchEnergy);
      const losses = energy * (factor - 1);
      const lbmp = energy === scarce ? posted(energy) + posted(losses) : scarce * factor;
      return priceSetTo(Math.max(lbmp, price.lbmp), energy, losses, name);
    }
    if (zone === null || !east.includes(zone)) return price;
    const congestion = offerPrice - dispatchEnergy * cityFactor;
    return priceSetTo(
      Math.max(dispatchEnergy * factor + congestion, price.lbmp),
      dispatchEnergy,
      dispatchEnergy * (factor - 1),
      name,
    );
  };
  const { bus } = lookupOf(system);
  return {
    ...prices,
    buses: prices.buses.map((price, k) => reprice(price, deliveryFactors.buses[k], system.buses[k].zone)),
    zones: prices.zones.map((price, k) => reprice(price, deliveryFactors.zones[k], system.zones[k].id)),
    proxies: prices.proxies.map((price, k) =>
      reprice(price, deliveryFactors.proxies[k], system.buses[bus(system.proxies[k].bus)].zone),
    ),
  };
}
