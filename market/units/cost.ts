import type { Offer } from '../case/system.js';
import type { AncillarySchedule } from '../results/clearing.js';
import { bidCostPerHour } from './treatments.js';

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
