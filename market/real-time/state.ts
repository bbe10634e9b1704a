import type { Instant, Span } from '../calendar/time.js';
import type { System } from '../case/system.js';
import type { Flowing } from '../interchange/limits.js';
import type { Treatment } from '../results/clearing.js';
import type { DayAheadResult } from '../results/day-ahead.js';

/** A unit at the moment when one interval ends and the next begins. */
export interface UnitState {
  /** As the ISO believes: a unit that has just tripped is on until a run learns of it. */
  on: boolean;
  since: Instant;
  /** In the last physical pass. Absent before a run's first interval when the case gives no output to ramp from. */
  treatment?: Treatment;
  /** Metered now, and one interval ago, which is when the next regular run was initialized. */
  outputMw: number;
  priorOutputMw: number;
  /** The physical base points for now and for one interval ago. */
  basePointMw: number;
  priorBasePointMw: number;
  /** The base point, or the level nearest to it that the unit could reach from its prior metered output. */
  reachableMw: number;
  /** The base point that it would have had by following, kept while its misses still bear on its dispatch. */
  obedientMw?: number;
  signalMw: number;
  pricingBasePointMw: number;
  storedMwh?: number;
  /** RTD or an RTD-CAM call started it, at this start-up bid, or put off its stop. It stays on between these times. */
  instructed?: { by: 'rtd' | 'rtd-cam'; from: Instant; until: Instant; startUpCost: number };
  /** Decommitted in overgeneration until then. */
  heldOffUntil?: Instant;
}

/** A curtailment that is still in force. */
export interface Cap extends Span {
  kind: 'transaction' | 'unscheduled-flow';
  id: string;
  limitMw: number;
}

/** All that one interval hands to the next. */
export interface RealTimeState {
  at: Instant;
  /** The last run knew of forced events up to this moment. */
  knownAt: Instant;
  units: UnitState[];
  caps: Cap[];
  /** External transactions in the interval just ended. */
  flowing?: Flowing[];
  /** How many more intervals count as part of a pick-up. */
  pickUp?: { zones: string[]; intervalsLeft: number };
}

/** The state that a run's first day begins in: the case's, or else the first day-ahead hour's with output left open. */
export function openingState(system: System, dayAhead: DayAheadResult): RealTimeState {
  const { start } = dayAhead.hours[0];
  const units = dayAhead.opening.map(({ on, since, outputMw, storedMwh }, i): UnitState => {
    const { initial } = system.generators[i];
    const outputKnown = initial !== undefined && (!on || initial.outputMw !== undefined);
    const treatment = on ? 'dispatchable' : 'off';
    const levels = { outputMw, priorOutputMw: outputMw, basePointMw: outputMw, priorBasePointMw: outputMw };
    return {
      on,
      since,
      treatment: outputKnown ? treatment : undefined,
      ...levels,
      reachableMw: outputMw,
      signalMw: outputMw,
      pricingBasePointMw: outputMw,
      storedMwh,
    };
  });
  return { at: start, knownAt: start, units, caps: [] };
}

/** Whether the unit has been following base points at its response rate, so that the next must be within reach. */
export function isFollowing({ treatment }: UnitState): boolean {
  return treatment === 'dispatchable' || treatment === 'fixed';
}
