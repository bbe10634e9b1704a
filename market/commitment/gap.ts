import type { SolveReport } from '../results/clearing.js';

export function gapOf(cost: number, bound: number): number {
  return Math.max(0, cost - bound) / Math.max(Math.abs(cost), 1);
}

export function isWithinGap(cost: number, bound: number, gap: number): boolean {
  return gapOf(cost, bound) <= gap + 1e-9;
}

export function reportOf(cost: number, bound: number): SolveReport {
  return { cost, bound: Math.min(bound, cost), gap: gapOf(cost, bound) };
}
