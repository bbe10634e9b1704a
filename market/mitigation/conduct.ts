import type { Settings } from '../case/settings.js';
import type { Generator, LoadPocket, Offer, OfferStep, ReferenceLevels } from '../case/system.js';
import { startUpCostAfter } from '../model/problem.js';

export type Thresholds = Settings['mitigation'];

const HOURS_PER_YEAR = 8760;
const ANCILLARY = [
  ['regulationPrice', 'regulation'],
  ['spinningPrice', 'spinning reserve'],
  ['nonSynchronizedPrice', 'non-synchronized reserve'],
  ['thirtyMinutePrice', 'thirty-minute reserve'],
] as const;

/** The tighter threshold of a constrained load pocket, in $/MWh. Infinity outside one. */
export function pocketThreshold(pockets: readonly LoadPocket[], { pocketShare }: Thresholds): number {
  return Math.min(...pockets.map((p) => (pocketShare * p.averagePrice * HOURS_PER_YEAR) / p.constrainedHoursPerYear));
}

function exceeds(bid: number, reference: number, share: number, dollars: number, exemptBelow: number): boolean {
  return bid >= exemptBelow && bid - reference > Math.min(share * Math.abs(reference), dollars);
}

/** Steps split wherever either curve has a break, with each failing piece at its reference. */
function mitigatedSteps(
  offer: Offer,
  reference: OfferStep[],
  fails: (bid: number, level: number) => boolean,
): OfferStep[] | undefined {
  const topMw = offer.steps.at(-1)?.upToMw ?? 0;
  const breaks = [...offer.steps, ...reference]
    .map(({ upToMw }) => upToMw)
    .filter((mw) => mw > offer.minGenMw && mw <= topMw);
  const priceAt = (steps: OfferStep[], mw: number): number =>
    (steps.find(({ upToMw }) => upToMw >= mw) ?? steps[steps.length - 1]).price;
  let failed = false;
  const steps = [...new Set(breaks)]
    .sort((a, b) => a - b)
    .map((upToMw) => {
      const bid = priceAt(offer.steps, upToMw);
      const level = priceAt(reference, upToMw);
      failed ||= fails(bid, level);
      return { upToMw, price: fails(bid, level) ? level : bid };
    });
  // A curve may not fall, so a mitigated step is never priced under a lower step that passed.
  for (let k = 1; k < steps.length; k++) steps[k].price = Math.max(steps[k].price, steps[k - 1].price);
  return failed ? steps : undefined;
}

export interface ConductFailure {
  components: string[];
  /** With reference levels in place of the components that failed. */
  offer: Offer;
}

/** The conduct test. `pockets` are the generator's load pockets that are constrained at the time. */
export function conductFailure(
  generator: Generator,
  bid: Offer,
  pockets: readonly LoadPocket[],
  limits: Thresholds,
): ConductFailure | undefined {
  const reference: ReferenceLevels = generator.reference ?? {};
  const energyDollars = Math.min(limits.energyDollars, pocketThreshold(pockets, limits));
  const failsEnergy = (price: number, level: number): boolean =>
    exceeds(price, level, limits.energyShare, energyDollars, limits.energyExemptBelow);
  const offer = { ...bid };
  const components: string[] = [];

  const steps = reference.steps?.length ? mitigatedSteps(bid, reference.steps, failsEnergy) : undefined;
  if (steps) {
    offer.steps = steps;
    components.push('energy');
  }
  const { minGenCostPerHour } = reference;
  if (minGenCostPerHour !== undefined && bid.minGenMw > 0) {
    // The reference is for the standing minimum, so the two are compared by the MWh.
    const level = minGenCostPerHour / (generator.offer.minGenMw || bid.minGenMw);
    if (failsEnergy(bid.minGenCostPerHour / bid.minGenMw, level)) {
      offer.minGenCostPerHour = level * bid.minGenMw;
      components.push('minimum generation');
    }
  }
  if (reference.startUp?.length) {
    const share = pockets.length > 0 ? limits.constrainedStartUpShare : limits.startUpShare;
    let highest = -Infinity;
    const startUp = bid.startUp.map(({ offlineHours, cost }) => {
      const level = startUpCostAfter(reference.startUp ?? [], offlineHours * 3600);
      highest = Math.max(highest, exceeds(cost, level, share, Infinity, 0) ? level : cost);
      return { offlineHours, cost: highest };
    });
    if (startUp.some(({ cost }, k) => cost !== bid.startUp[k].cost)) {
      offer.startUp = startUp;
      components.push('start-up');
    }
  }
  for (const [key, name] of ANCILLARY) {
    const [price, level] = [bid[key], reference[key]];
    if (price === undefined || level === undefined) continue;
    if (!exceeds(price, level, limits.ancillaryShare, limits.ancillaryDollars, limits.ancillaryExemptBelow)) continue;
    offer[key] = level;
    components.push(name);
  }
  return components.length > 0 ? { components, offer } : undefined;
}
