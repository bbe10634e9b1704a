import type { Span } from '../calendar/time.js';
import type { Conditions } from '../case/conditions.js';
import { lookupOf } from '../case/lookup.js';
import type { LoadPocket, System } from '../case/system.js';
import type { MitigatedBid } from '../case/timeline.js';
import { sumOf } from '../numbers.js';
import type { BindingConstraint, Clearing } from '../results/clearing.js';
import { conductFailure, pocketThreshold, type Thresholds } from './conduct.js';

/** The part of a clearing that arming and impact read. */
export type PricedPoint = Pick<Clearing, 'start' | 'end' | 'prices' | 'constraints'>;

export function pocketsOf(system: System, generator: number): LoadPocket[] {
  return system.loadPockets.filter(({ buses }) => buses.includes(system.generators[generator].bus));
}

/** A limit on flow out of the pocket lowers its prices. A facility that is not on the pocket's edge counts either way. */
function limitsExports(
  system: System,
  { buses }: LoadPocket,
  { kind, facility, direction }: BindingConstraint,
): boolean {
  const members =
    kind === 'branch' ? [{ branch: facility, sign: 1 }] : system.interfaces.find(({ id }) => id === facility)?.branches;
  const inward = sumOf(members ?? [], ({ branch, sign }) => {
    const { from, to } = system.branches[lookupOf(system).branch(branch)];
    return sign * (Number(buses.includes(to)) - Number(buses.includes(from)));
  });
  return direction * inward < 0;
}

export function constrainedPockets(
  system: System,
  generator: number,
  point: Pick<PricedPoint, 'constraints'>,
  limits: Thresholds,
): LoadPocket[] {
  const binding = point.constraints.filter(({ shadowPrice }) => shadowPrice > limits.pocketShadowPrice);
  return pocketsOf(system, generator).filter((pocket) =>
    binding.some((limit) => pocket.facilities.includes(limit.facility) && !limitsExports(system, pocket, limit)),
  );
}

/** Mitigation reasons are stored in results, so their form is fixed: no thousands separators. */
const plainPrice = (price: number): string => `$${price.toFixed(2)}`;

/** The bids that would fail conduct if every load pocket were constrained: all that mitigation could ever touch. */
export function suspectBids(conditions: Conditions, hour: Span, limits: Thresholds): MitigatedBid[] {
  const { system } = conditions;
  return system.generators.flatMap((generator, i) => {
    if (!limits.enabled || !generator.reference) return [];
    // Mitigation holds to the end of the hour, so that is where a bid already dealt with shows.
    const failure = conductFailure(generator, conditions.offer(i, hour.end - 1), pocketsOf(system, i), limits);
    return failure ? [{ ...hour, generator: generator.id, ...failure, reason: 'Could fail conduct.' }] : [];
  });
}

/** Arming and conduct: a generator is tested while its pocket is constrained or its zone's price is high. */
export function failingBids(conditions: Conditions, point: PricedPoint, limits: Thresholds): MitigatedBid[] {
  const { system } = conditions;
  return system.generators.flatMap((generator, i) => {
    if (!limits.enabled || !generator.reference) return [];
    const pockets = constrainedPockets(system, i, point, limits);
    const zonePrice = point.prices.zones[lookupOf(system).zoneOfGenerator[i]]?.lbmp ?? -Infinity;
    if (pockets.length === 0 && zonePrice <= limits.armingPrice) return [];
    const failure = conductFailure(generator, conditions.offer(i, point.start), pockets, limits);
    if (!failure) return [];
    const armed =
      pockets.length > 0
        ? `congestion into ${pockets.map(({ id }) => id).join(' and ')}`
        : `a zonal price of ${plainPrice(zonePrice)}`;
    const reason = `Armed by ${armed}. Failed conduct: ${failure.components.join(', ')}.`;
    return [{ start: point.start, end: point.end, generator: generator.id, ...failure, reason }];
  });
}

/** The failing bids that also have impact: in their zone, or at their own bus inside a constrained pocket. */
export function bidsWithImpact(
  conditions: Conditions,
  asBid: PricedPoint,
  mitigated: PricedPoint,
  limits: Thresholds,
): MitigatedBid[] {
  const { system } = conditions;
  const { generator, bus, zoneOfGenerator } = lookupOf(system);
  return failingBids(conditions, asBid, limits).flatMap((bid) => {
    const i = generator(bid.generator);
    const pockets = constrainedPockets(system, i, asBid, limits);
    const priceIn = ({ prices }: PricedPoint): number =>
      (pockets.length > 0 ? prices.buses[bus(system.generators[i].bus)] : prices.zones[zoneOfGenerator[i]]).lbmp;
    const [before, after] = [priceIn(asBid), priceIn(mitigated)];
    const threshold = Math.min(
      limits.impactShare * Math.abs(after),
      limits.impactDollars,
      pocketThreshold(pockets, limits),
    );
    if (before - after <= threshold) return [];
    const impact = `Impact: ${plainPrice(before)} as bid against ${plainPrice(after)} mitigated, over a threshold of ${plainPrice(threshold)}.`;
    return [{ ...bid, reason: `${bid.reason} ${impact}` }];
  });
}
