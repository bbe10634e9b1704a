import { HOUR } from '../../calendar/time.js';
import type { LoadPocket, Offer } from '../../case/system.js';
import type { BindingConstraint } from '../../results/clearing.js';
import { total } from '../arithmetic.js';
import type { Layout } from '../layout.js';
import { ANCILLARY_PRODUCTS } from '../solve/prices.js';
import { offerPriceAt, startUpBid } from '../units.js';
import type { Bids, Supplier } from './supplier.js';

/** Whether a limit holds back flow into the pocket, or lies within it or outside it. */
function constrains({ system, branch }: Layout, pocket: LoadPocket, limit: BindingConstraint): boolean {
  if (!pocket.facilities.includes(limit.facility)) return false;
  const members =
    limit.kind === 'branch'
      ? [{ branch: limit.facility, sign: 1 }]
      : (system.interfaces.find(({ id }) => id === limit.facility)?.branches ?? []);
  const isInside = (bus: string): number => Number(pocket.buses.includes(bus));
  const entering = total(members, (member) => {
    const { from, to } = system.branches[branch(member.branch)];
    return member.sign * (isInside(to) - isInside(from));
  });
  return limit.direction * entering >= 0;
}

/** The offer with its reference level in place of each component that fails conduct. `tight` pockets are constrained. */
function tested({ day, generator }: Supplier, offer: Offer, tight: LoadPocket[]): Offer {
  const limits = day.settings.mitigation;
  const reference = generator.reference ?? {};
  const kept = (bid: number, level: number, share: number, most: number, exempt: number): number =>
    bid >= exempt && bid - level > Math.min(share * Math.abs(level), most) ? level : bid;
  const most = Math.min(
    limits.energyDollars,
    ...tight.map((pocket) => (limits.pocketShare * pocket.averagePrice * 8760) / pocket.constrainedHoursPerYear),
  );
  const energy = (bid: number, level: number): number =>
    kept(bid, level, limits.energyShare, most, limits.energyExemptBelow);
  const result = { ...offer };
  const { steps = [], startUp = [], minGenCostPerHour } = reference;
  if (steps.length > 0) {
    const topMw = offer.steps.at(-1)?.upToMw ?? 0;
    const edges = [...offer.steps, ...steps]
      .map(({ upToMw }) => upToMw)
      .filter((mw) => mw > offer.minGenMw && mw <= topMw);
    let price = -Infinity;
    const pieces = edges
      .sort((a, b) => a - b)
      .map((upToMw) => {
        price = Math.max(price, energy(offerPriceAt(offer, upToMw), offerPriceAt({ ...offer, steps }, upToMw)));
        return { upToMw, price };
      });
    if (pieces.length > 0) result.steps = pieces;
  }
  if (minGenCostPerHour !== undefined) {
    const { minGenMw, minGenCostPerHour: bid } = offer;
    if (minGenMw > 0)
      result.minGenCostPerHour =
        minGenMw * energy(bid / minGenMw, minGenCostPerHour / (generator.offer.minGenMw || minGenMw));
    else if (bid > (1 + limits.energyShare) * minGenCostPerHour) result.minGenCostPerHour = minGenCostPerHour;
  }
  if (startUp.length > 0) {
    const share = tight.length > 0 ? limits.constrainedStartUpShare : limits.startUpShare;
    let cost = -Infinity;
    result.startUp = offer.startUp.map(({ offlineHours, cost: bid }) => {
      cost = Math.max(cost, kept(bid, startUpBid({ ...offer, startUp }, offlineHours * HOUR), share, Infinity, 0));
      return { offlineHours, cost };
    });
  }
  for (const service of ANCILLARY_PRODUCTS) {
    const [bid, level] = [offer[`${service}Price`], reference[`${service}Price`]];
    if (bid === undefined || level === undefined) continue;
    result[`${service}Price`] = kept(
      bid,
      level,
      limits.ancillaryShare,
      limits.ancillaryDollars,
      limits.ancillaryExemptBelow,
    );
  }
  return result;
}

/** A unit's bids after the conduct test, and the share by which what fails may raise a guarantee. */
export function afterConduct(unit: Supplier, bids: Bids): { bids: Bids; impactShare: number } | undefined {
  const { layout, settings, hours, steps } = unit.day;
  // Runs stored before guarantees were mitigated have no settings for it.
  const { enabled, pocketShadowPrice, guaranteeShare = 2, pocketGuaranteeShare = 0.5 } = settings.mitigation;
  if (!enabled || !unit.generator.reference) return undefined;
  const pockets = layout.system.loadPockets.filter(({ buses }) => buses.includes(unit.generator.bus));
  const test = (offer: Offer, { constraints }: { constraints: BindingConstraint[] }): Offer => {
    const binding = constraints.filter(({ shadowPrice }) => shadowPrice > pocketShadowPrice);
    return tested(
      unit,
      offer,
      pockets.filter((pocket) => binding.some((limit) => constrains(layout, pocket, limit))),
    );
  };
  const [ahead, live] = [
    bids.ahead.map((offer, h) => test(offer, hours[h])),
    bids.live.map((offer, i) => test(offer, steps[i])),
  ];
  const sameTier = (starts: number[], before: Offer[], after: Offer[]): number[] =>
    starts.map((usd, k) => {
      const tier = before[k].startUp.findLastIndex(({ cost }) => cost === usd);
      return usd > 0 && tier >= 0 ? Math.min(usd, after[k].startUp[tier].cost) : usd;
    });
  const [startsAhead, startsLive] = [
    sameTier(bids.startsAhead, bids.ahead, ahead),
    sameTier(bids.startsLive, bids.live, live),
  ];
  return {
    bids: { ahead, live, startsAhead, startsLive },
    impactShare: pockets.length > 0 ? pocketGuaranteeShare : guaranteeShare,
  };
}
