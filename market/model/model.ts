import type { Spread } from '../case/lookup.js';
import { type ByService, NO_SERVICES, type Problem } from './problem.js';
import { type ProgramBuilder, type Sum, ZERO } from './program-builder.js';

/** A unit's variables at one point. What the problem fixes beforehand is a constant, not a column. */
export interface UnitVariables {
  /** The status that its point or its initial state decides. */
  given?: boolean;
  on: Sum;
  start: Sum;
  stop: Sum;
  output: Sum;
  /** The part of `output` that is drawn to charge, for storage. */
  charge?: number;
  services: ByService<number>;
  stored?: number;
  /** Rows that hold output back, with output's weight in each. Their duals explain a price that matches no offer. */
  rampRows: [row: number, weight: number][];
  reserveRows: [row: number, weight: number][];
  storageRow?: number;
}

/** With every field in place, since code that meets objects of many shapes runs several times slower. */
export function unitVariables(given: boolean | undefined, on: Sum, start: Sum, stop: Sum): UnitVariables {
  return {
    given,
    on,
    start,
    stop,
    output: ZERO,
    charge: undefined,
    services: NO_SERVICES,
    stored: undefined,
    rampRows: [],
    reserveRows: [],
    storageRow: undefined,
  };
}

export interface Injection {
  spread: Spread;
  mw: Sum;
}

/** What the constraint families share while they write a problem into a program. */
export interface Model {
  problem: Problem;
  program: ProgramBuilder;
  /** By point. */
  hours: number[];
  /** By unit, then point. */
  units: UnitVariables[][];
  /** By point: everything that puts power into the network or takes it out, but for fixed load. */
  injections: Injection[][];
}

/** A family of limits that tie several units together. */
export interface GroupFamily {
  /** The search's bound prices each unit alone, so it must not fix the statuses of a unit that a limit covers. */
  covers(problem: Problem, unit: number): boolean;
  /** Writes the rows. Gives the slack columns by limit, then point. */
  add(model: Model): number[][];
}
