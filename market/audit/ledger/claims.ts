import { total } from '../arithmetic.js';
import type { StoredClaim } from '../tables.js';
import type { Bill } from './bill.js';
import type { Supplier } from './supplier.js';

function claimsOf({ day, generator }: Supplier): StoredClaim[] {
  return day.billing.claims.filter((claim) => claim.date === day.dayAhead.date && claim.generator === generator.id);
}

/** 4.1.8: what it claims, if it produced under a commitment for reliability beyond its day-ahead schedule. */
export function reliabilityClaimUsd(unit: Supplier): number {
  const { day, generator, ahead, live } = unit;
  const usd = total(claimsOf(unit), ({ kind, cents }) => (kind === 'reliability' ? cents : 0)) / 100;
  if (usd === 0) return 0;
  const relieved = day.steps.some(({ relief }) =>
    relief?.some(({ step, target }) => step === 3 && target === generator.id),
  );
  const qualifies = day.steps.some((step) => {
    const [{ on, actualMw, instructed }, { committed, committedWithoutSchedule }] = [live[step.i], ahead[step.h]];
    if (!on || actualMw <= 0 || committed) return false;
    const onPrice = instructed === 'rtd' && !relieved && !day.isDesignated('local-reliability', generator.id, step);
    return !!committedWithoutSchedule || (!!instructed && !onPrice);
  });
  return qualifies ? usd : 0;
}

/** 4.1.9: for a unit under the rule that ran, up to what the alternate fuel can have added to its costs. */
export function billFuelClaims(bill: Bill, unit: Supplier): void {
  const { day, generator, live, zone } = unit;
  let paid = 0;
  for (const { kind, cents, alternateFuelCost, gasCost = 0 } of claimsOf(unit)) {
    if (kind === 'reliability') continue;
    const [letter, district] = kind === 'I-R3' ? ['J', 'con-edison'] : ['K', 'lipa'];
    const isUnderRule = day.letterOf(zone)
      ? day.letterOf(zone) === letter
      : day.layout.system.loads.some((load) => load.zone === zone && day.areasOf(load).district === district);
    if (!isUnderRule || !live.some(({ actualMw }) => actualMw > 0) || (alternateFuelCost ?? 0) < gasCost) continue;
    const levels = generator.reference?.steps ?? [];
    const extraUsd = (fuelCost: number): number =>
      day.overDay(({ i }) => {
        const mw = Math.max(live[i].actualMw, 0);
        const level = (levels.find(({ upToMw }) => upToMw >= mw) ?? levels.at(-1))?.price ?? -Infinity;
        return mw * Math.max(fuelCost - Math.max(gasCost, level), 0);
      });
    const mostUsd = alternateFuelCost === undefined ? Infinity : extraUsd(alternateFuelCost);
    const usd = Math.min(cents / 100, Math.max(mostUsd - paid, 0));
    paid += usd;
    bill.line(generator.customer, 'local-rule-claim', generator.id, ['local-rule-cost', district]).add(0, usd);
  }
}
