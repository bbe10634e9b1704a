import { lookupOf } from '../../case/lookup.js';
import type { Model } from '../model.js';
import type { Problem } from '../problem.js';
import { localReliability } from './local-reliability.js';

/** Every family of limits on groups of units. The builder and the search both read this list. */
const FAMILIES = { localReliability };

/** Slack columns by family, then limit, then point. */
export type GroupSlacks = Record<keyof typeof FAMILIES, number[][]>;

export function addGroupLimits(model: Model): GroupSlacks {
  return Object.fromEntries(Object.entries(FAMILIES).map(([name, { add }]) => [name, add(model)])) as GroupSlacks;
}

export function isInGroup(problem: Problem, unit: number): boolean {
  const isImport = lookupOf(problem.system).externalGenerators.some(({ generator }) => generator === unit);
  return isImport || Object.values(FAMILIES).some(({ covers }) => covers(problem, unit));
}
