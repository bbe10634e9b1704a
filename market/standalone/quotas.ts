import { PENALTY } from './parts.js';
import type { HourlyPrices, Schedule } from './self-scheduling.js';

/** In one hour, the weights of the units that run add up to at least `neededMw`. Negative ones make it a ceiling. */
export interface Quota {
  hour: number;
  /** By thermal unit. */
  weightsMw: number[];
  neededMw: number;
  /** Whether it follows from the load and reserve, so that each MW of them left unmet excuses a MW of it. */
  implied: boolean;
}

/** With a price for each quota. */
export interface Prices extends HourlyPrices {
  quota: number[];
}

export type Product = 'energy' | 'reserve' | 'quota';

export function byProduct(values: (product: Product) => number[]): Prices {
  return { energy: values('energy'), reserve: values('reserve'), quota: values('quota') };
}

export function givenMw({ hour, weightsMw }: Quota, i: number, { on }: Schedule): number {
  return on[hour] ? weightsMw[i] : 0;
}

/** The prices as unit `i` meets them: the quotas pay it, or charge it, for running. */
export function pricesFor(i: number, { energy, reserve, quota }: Prices, quotas: Quota[]): HourlyPrices {
  let running: number[] | undefined;
  for (const [q, { hour, weightsMw }] of quotas.entries()) {
    if (quota[q] * weightsMw[i] === 0) continue;
    running ??= energy.map(() => 0);
    running[hour] += quota[q] * weightsMw[i];
  }
  return { energy, reserve, running };
}

/** Prices give a bound only while leaving a MW unmet costs more than it would save, on implied quotas too. */
export function isWithinPenalties({ energy, reserve, quota }: Prices, quotas: Quota[]): boolean {
  const excused = energy.map(() => 0);
  for (const [q, { hour, implied }] of quotas.entries()) if (implied) excused[hour] += quota[q];
  return excused.every((price, t) => price === 0 || price + Math.max(energy[t], reserve[t]) <= PENALTY);
}
