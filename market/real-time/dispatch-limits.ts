import { MINUTE, type Span } from '../calendar/time.js';
import { clamp } from '../numbers.js';
import type { UnitState } from './state.js';

export interface Limits {
  lowerMw: number;
  upperMw: number;
}

export function minutesIn({ start, end }: Span): number {
  return (end - start) / MINUTE;
}

/** Limits that have spread for a while at the response rate. */
export function spread({ lowerMw, upperMw }: Limits, rampMw: number): Limits {
  return { lowerMw: lowerMw - rampMw, upperMw: upperMw + rampMw };
}

/**
 * What ramping allows, within the operating range. Where the two do not meet, a unit under its minimum climbs as fast
 * as it can, and one over a lowered upper limit is taken to be at that limit.
 */
export function withinRange(reach: Limits, range: Limits): Limits {
  const upperMw = Math.min(reach.upperMw, range.upperMw);
  return { lowerMw: Math.min(Math.max(reach.lowerMw, range.lowerMw), upperMw), upperMw };
}

/** 17.1.2.1.2.1.1: the previous base point if the unit could reach it from its metered output, or else the nearest it could. */
export function reachableMw(meteredMw: number, basePointMw: number, rampMw: number): number {
  return clamp(basePointMw, meteredMw - rampMw, meteredMw + rampMw);
}

/**
 * 17.1.2.1.2.2.1, at the first time point: the wider of the first pass's limits and those around the prior pricing
 * base point. From 2013 the latter are drawn in by however far the unit missed the base point of two runs ago.
 */
export function pricingLimits(
  firstPass: Limits,
  range: Limits,
  state: UnitState,
  rampMw: number,
  corrected: boolean,
): Limits {
  const shortMw = corrected ? state.priorBasePointMw - state.priorOutputMw : 0;
  const within = (mw: number): number => clamp(mw, range.lowerMw, range.upperMw);
  return {
    lowerMw: Math.min(firstPass.lowerMw, within(state.pricingBasePointMw - rampMw) + Math.max(0, -shortMw)),
    upperMw: Math.max(firstPass.upperMw, within(state.pricingBasePointMw + rampMw) - Math.max(0, shortMw)),
  };
}
