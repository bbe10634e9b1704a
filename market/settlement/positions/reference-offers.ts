import { lookupOf } from '../../case/lookup.js';
import { settingsSchema } from '../../case/settings.js';
import type { Generator, LoadPocket, Offer } from '../../case/system.js';
import { constrainedPockets, pocketsOf } from '../../mitigation/amp.js';
import { conductFailure, type Thresholds } from '../../mitigation/conduct.js';
import type { BindingConstraint } from '../../results/clearing.js';
import type { ByMarket, ReferenceOffers } from '../inputs/positions.js';
import { ensure } from '../ledger/ledger.js';
import type { SettledDay } from './market-day.js';

/** A cost of being on at no output has no price by the MWh, so only its share above the reference is tested. */
function failingAtReference(generator: Generator, bid: Offer, pockets: LoadPocket[], limits: Thresholds): Offer {
  const offer = conductFailure(generator, bid, pockets, limits)?.offer ?? bid;
  const level = generator.reference?.minGenCostPerHour;
  const fails = level !== undefined && bid.minGenMw === 0 && bid.minGenCostPerHour > (1 + limits.energyShare) * level;
  return fails ? { ...offer, minGenCostPerHour: level } : offer;
}

/** The conduct test of a unit's offers through the day. For a guarantee it needs no arming. */
export function referenceOffers(day: SettledDay, id: string, offers: ByMarket<Offer>): ReferenceOffers | undefined {
  const { system } = day;
  const g = lookupOf(system).generator(id);
  // A run stored before a setting existed has its default.
  const limits = { ...settingsSchema.parse({}).mitigation, ...day.mitigation };
  if (!limits.enabled) return undefined;
  const tested = new Map<Offer, Map<string, Offer>>();
  const test = (bid: Offer, period: { constraints: BindingConstraint[] }): Offer => {
    const pockets = constrainedPockets(system, g, period, limits);
    const byPockets = ensure(tested, bid, () => new Map<string, Offer>());
    const key = JSON.stringify(pockets.map((pocket) => pocket.id));
    return ensure(byPockets, key, () => failingAtReference(system.generators[g], bid, pockets, limits));
  };
  return {
    dayAhead: offers.dayAhead.map((bid, h) => test(bid, day.dayAhead.hours[h])),
    realTime: offers.realTime.map((bid, i) => test(bid, day.intervals[i])),
    impactShare: pocketsOf(system, g).length > 0 ? limits.pocketGuaranteeShare : limits.guaranteeShare,
  };
}
