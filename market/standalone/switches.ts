import { HOUR } from '../calendar/time.js';
import { startUpCostAfter } from '../model/problem.js';
import type { ThermalUnit } from './commitment-case.js';

/** A unit's statuses, as the hours in which each differs from the one before, in order. */
export type Switches = readonly number[];

export function switchesOf({ initial }: ThermalUnit, on: boolean[]): Switches {
  return on.flatMap((status, t) => (status === (on[t - 1] ?? initial.on) ? [] : [t]));
}

export function isOnAt({ initial }: ThermalUnit, switches: Switches, hour: number): boolean {
  let on = initial.on;
  for (let k = 0; k < switches.length && switches[k] <= hour; k++) on = !on;
  return on;
}

/** With one status from hour `from` up to hour `to`. */
export function withStatus(
  unit: ThermalUnit,
  switches: Switches,
  on: boolean,
  from: number,
  to: number,
  hours: number,
): Switches {
  if (Math.max(from, 0) >= Math.min(to, hours)) return switches;
  const changed: number[] = [];
  let k = 0;
  while (k < switches.length && switches[k] < from) changed.push(switches[k++]);
  if ((k % 2 === 0) === unit.initial.on ? !on : on) changed.push(Math.max(from, 0));
  while (k < switches.length && switches[k] <= to) k++;
  if (to < hours && ((k % 2 === 0) === unit.initial.on ? !on : on)) changed.push(to);
  while (k < switches.length) changed.push(switches[k++]);
  return changed;
}

/** With another unit's statuses from hour `from` up to hour `to`. */
export function withStatusesOf(
  unit: ThermalUnit,
  switches: Switches,
  other: ThermalUnit,
  others: Switches,
  from: number,
  to: number,
  hours: number,
): Switches {
  let on = isOnAt(other, others, from);
  let changed = withStatus(unit, switches, on, from, to, hours);
  for (const hour of others) {
    if (hour <= from || hour >= to) continue;
    on = !on;
    changed = withStatus(unit, changed, on, hour, to, hours);
  }
  return changed;
}

/** What the starts cost. Infinity where a minimum time is broken, or the first stop comes before the ramp allows. */
export function startsCost(unit: ThermalUnit, switches: Switches): number {
  const { initial } = unit;
  if (initial.on && initial.outputMw - switches[0] * unit.rampDownMwPerHour > unit.stopMw + 1e-6) return Infinity;
  let on = initial.on;
  let since = -initial.hours;
  let cost = 0;
  for (const hour of switches) {
    if (hour - since < (on ? unit.minRunHours : unit.minDownHours)) return Infinity;
    if (!on) cost += startUpCostAfter(unit.startUp, (hour - since) * HOUR);
    on = !on;
    since = hour;
  }
  return cost;
}
