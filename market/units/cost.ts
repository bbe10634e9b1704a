import type { Offer } from '../case/system.js';
import type { AncillarySchedule } from '../results/clearing.js';
import { bidCostPerHour } from './treatments.js';

const HALF_CENT = 0.005;

/** The bid production cost of a unit's energy, reserves and regulation, without its starts. */
export function productionCostPerHour(
  offer: Offer,
  on: boolean,
  outputMw: number,
  services: AncillarySchedule,
): number {
  return (
    (on || outputMw > 0 ? bidCostPerHour(offer, Math.max(outputMw, 0)) : 0) +
    services.regulationMw * (offer.regulationPrice ?? 0) +
    services.spinningMw * (offer.spinningPrice ?? 0) +
    services.nonSynchronizedMw * (offer.nonSynchronizedPrice ?? 0) +
    services.thirtyMinuteMw * (offer.thirtyMinutePrice ?? 0)
  );
}

/** The least and the most that a running unit would choose to make at a price. They differ where a step is marginal. */
export function economicRange({ minGenMw, steps }: Offer, lbmp: number): [leastMw: number, mostMw: number] {
  const upTo = (limit: number): number => steps.findLast(({ price }) => price <= limit)?.upToMw ?? minGenMw;
  return [upTo(lbmp - HALF_CENT), upTo(lbmp + HALF_CENT)];
}
