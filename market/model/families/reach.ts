import { clamp } from '../../numbers.js';
import type { Model, UnitVariables } from '../model.js';
import type { UnitProblem } from '../problem.js';
import { ONE, ZERO } from '../program-builder.js';

/** What a unit can do at one point if it is running, once starts, stops and ramps are allowed for. */
export interface Reach {
  lowerMw: number;
  upperMw: number;
  startMw: number;
  stopMw: number;
  /** Since the point before. */
  rampUpMw: number;
  rampDownMw: number;
}

/** A reservoir that runs dry cannot keep to its self-schedule, so that gives way to what is left. */
function sustainedMinimumsMw(
  { points }: UnitProblem,
  reservoir: NonNullable<UnitProblem['reservoir']>,
  hours: number[],
): number[] {
  let mostMwh = reservoir.initialMwh;
  return points.map(({ lowerMw, inflowMw = 0 }, t) => {
    const mw = Math.min(lowerMw, Math.max(0, mostMwh / hours[t] + inflowMw));
    const drawnMw = mw < 0 ? mw * reservoir.roundTripEfficiency : mw;
    mostMwh = Math.min(mostMwh + (inflowMw - drawnMw) * hours[t], reservoir.capacityMwh);
    return mw;
  });
}

/**
 * Follows the lowest and highest path that the unit can take. Where a derate, an outage or a new minimum lies
 * beyond both, the ramp or stop limit gives way by just enough: the limit wins, and the problem stays feasible.
 * This is an assumption: the tariff does not say which gives way.
 */
export function reachOf({ problem, hours }: Model, unit: UnitProblem, variables: UnitVariables[]): Reach[] {
  const { ramp, commitment } = unit;
  let lowest = commitment?.initial?.on === false ? undefined : ramp?.initialMw;
  let highest = lowest;
  let mayBeOff = commitment?.initial?.on === false;
  const sustainedMw = unit.reservoir && sustainedMinimumsMw(unit, unit.reservoir, hours);
  return unit.points.map((point, t) => {
    const lowerMw = sustainedMw?.[t] ?? point.lowerMw;
    const { on, start } = variables[t];
    const minutes = problem.points[t].rampMinutes;
    const startMw = clamp(commitment?.startMw ?? Infinity, lowerMw, point.upperMw);
    let stopMw = clamp(commitment?.stopMw ?? Infinity, lowerMw, point.upperMw);
    let upperMw = start === ONE ? startMw : point.upperMw;
    let rampUpMw = ramp ? ramp.upMwPerMinute * minutes : Infinity;
    let rampDownMw = ramp ? ramp.downMwPerMinute * minutes : Infinity;
    if (on === ZERO) {
      lowest = highest = undefined;
      mayBeOff = true;
      return { lowerMw, upperMw, startMw, stopMw, rampUpMw, rampDownMw };
    }
    if (lowest === undefined || highest === undefined) {
      lowest = lowerMw;
      highest = mayBeOff ? startMw : upperMw;
    } else {
      rampUpMw = Math.max(rampUpMw, lowerMw - highest);
      rampDownMw = Math.max(rampDownMw, lowest - upperMw);
      lowest = Math.max(lowerMw, lowest - rampDownMw);
      highest = Math.min(upperMw, highest + rampUpMw);
    }
    if (variables[t + 1]?.on === ZERO) stopMw = Math.max(stopMw, lowest);
    if (variables[t + 1]?.stop === ONE) upperMw = Math.min(upperMw, stopMw);
    return { lowerMw, upperMw, startMw, stopMw, rampUpMw, rampDownMw };
  });
}
