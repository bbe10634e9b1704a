import { z } from 'zod';
import { LIMITS } from '../../limits.js';
import { amount, price } from '../../table/common-columns.js';

/** Pairs of numbered columns that spell a curve in one row. `N` in a name stands for the number, from 1. */
export interface Numbered {
  most: number;
  /** What rises from pair to pair. */
  position: { name: string; schema: z.ZodNumber };
  /** What never falls. */
  cost: { name: string; schema: z.ZodNumber };
}

export const STEPS: Numbered = {
  most: LIMITS.offerSteps,
  position: {
    name: 'step_N_mw',
    schema: amount.describe('Output at the top of the step; blank last: the upper limit'),
  },
  cost: { name: 'step_N_usd_per_mwh', schema: price.describe("The step's price") },
};

export const START_UPS: Numbered = {
  most: LIMITS.startUpCosts,
  position: { name: 'start_up_N_offline_hours', schema: amount.describe('Time offline from which the cost applies') },
  cost: { name: 'start_up_N_usd', schema: amount.describe('Cost of a start') },
};

export const SHORTAGES: Numbered = {
  most: LIMITS.shortageSteps,
  position: {
    name: 'shortage_N_mw',
    schema: z.number().positive().describe('Shortfall at the top of the step; blank for the last'),
  },
  cost: { name: 'shortage_N_usd_per_mw', schema: price.min(0).describe('Price of a shortfall in the step') },
};

export function nameOf({ name }: Numbered['cost'], index: number): string {
  return name.replace('N', String(index + 1));
}

/** The columns are read by `pairsIn`, so a row's type need not name them. */
export function numberedColumns({ most, position, cost }: Numbered): Record<never, never> {
  const pairs = Array.from({ length: most }, (_, k) =>
    [position, cost].map((half) => [nameOf(half, k), half.schema.optional().describe(half.schema.description ?? '')]),
  );
  return Object.fromEntries(pairs.flat());
}
