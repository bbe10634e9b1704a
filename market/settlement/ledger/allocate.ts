import { sum } from '../../numbers.js';
import { compareText } from './ledger.js';

export interface Share {
  account: string;
  weight: number;
}

const WEIGHT_SCALE = 1e6;

/**
 * Divides whole cents by largest remainder, in exact integer arithmetic, so that the parts sum to the pool. A tie
 * goes to the first account by name, whatever the order given. Undefined when nobody has any weight.
 */
export function allocate(cents: number, shares: readonly Share[]): number[] | undefined {
  const weights = shares.map(({ weight }) => BigInt(Math.round(weight * WEIGHT_SCALE)));
  const total = weights.reduce((a, b) => a + b, 0n);
  if (total === 0n) return undefined;
  const pool = BigInt(Math.abs(cents));
  const exact = weights.map((weight) => pool * weight);
  const parts = exact.map((product) => Number(product / total));
  const remainders = exact.map((product) => product % total);
  const ranked = [...shares.keys()].sort((a, b) => {
    if (remainders[a] === remainders[b]) return compareText(shares[a].account, shares[b].account);
    return remainders[a] > remainders[b] ? -1 : 1;
  });
  for (const k of ranked.slice(0, Math.abs(cents) - sum(parts))) parts[k]++;
  return parts.map((part) => Math.sign(cents) * part + 0);
}

/** The `k`th of `count` instalments, from 0. They differ by a cent at most and sum to the whole. */
export function instalment(cents: number, k: number, count: number): number {
  return Math.round((cents * (k + 1)) / count) - Math.round((cents * k) / count);
}
