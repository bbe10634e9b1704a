import { HOUR, type Instant } from '../../calendar/time.js';
import type { UnitDispatch } from '../../results/clearing.js';
import type { Log, Range } from '../findings.js';
import { AT_LIMIT_MW } from '../tolerances.js';
import type { Unit } from '../units.js';
import type { Before } from './views.js';

/** A start or stop comes after the minimum time, unless an outage, the unit itself or an instruction compels it. */
export function checkSwitch(log: Log, { generator }: Unit, starts: boolean, since: Instant): void {
  const hours = (log.at - since) / HOUR;
  if (starts) log.atLeast('run-times', generator.id, 'it starts, and its time off', hours, generator.minDownHours, 0);
  else log.atLeast('run-times', generator.id, 'it stops, and its time on', hours, generator.minRunHours, 0);
}

/** A neighbouring time point: how far the unit is above its level there, and how far it may be above and below. */
export interface Neighbour {
  aboveMw: number;
  allowedMw: Range;
}

export function isHeldDown(neighbours: Neighbour[]): boolean {
  return neighbours.some(({ aboveMw, allowedMw }) => aboveMw >= allowedMw[1] - AT_LIMIT_MW);
}

/** The hours before and after, in which the unit is on at a known level. */
export function hoursAround(unit: Unit, outputMw: number, statuses: Before[]): Neighbour[] {
  const rampMw = 60 * unit.rateMwPerMinute;
  return statuses.flatMap(({ on, outputMw: thenMw }): Neighbour[] =>
    on && thenMw !== undefined ? [{ aboveMw: outputMw - thenMw, allowedMw: [-rampMw, rampMw] }] : [],
  );
}

/** A ramp value raises a unit's cost only where a neighbouring point holds it down, and lowers it only in reverse. */
export function checkRampPrice(log: Log, id: string, dispatch: UnitDispatch, neighbours: Neighbour[]): void {
  const { rampPrice, outputMw, lowerMw, upperMw } = dispatch;
  // At the limit that it pushes the unit away from, a ramp value cannot make a price look supported.
  if (rampPrice === undefined || (rampPrice > 0 ? outputMw >= upperMw : outputMw <= lowerMw)) return;
  const heldUp = neighbours.some(({ aboveMw, allowedMw }) => aboveMw <= allowedMw[0] + AT_LIMIT_MW);
  const range: Range = [heldUp ? -Infinity : 0, isHeldDown(neighbours) ? Infinity : 0];
  log.within('shadow-prices', id, 'with no ramp binding that way, its ramp value', rampPrice, range, 0);
}
