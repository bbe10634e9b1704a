import { lookupOf } from '../case/lookup.js';
import { clamp, posted } from '../numbers.js';
import type { Clearing } from '../results/clearing.js';
import { economicRange } from '../units/cost.js';
import { minutesIn, spread, withinRange } from './dispatch-limits.js';
import type { Metered } from './metering.js';
import type { PhysicalUnit } from './physical-units.js';
import type { RtdRun } from './rtd-run.js';
import { isFollowing } from './state.js';

// RTD ramps a unit from where it is (17.1.2.1.2.1.1), so a unit that misses base points drags the next ones after it.
// Those are not the ISO's instructions (4.5.3.1). This tracks the base point that it would have had by following.

const SAME_MW = 0.01;

function differ(a: number, b: number): boolean {
  return Math.abs(a - b) > SAME_MW;
}

/** The next step from `pathMw`: toward the base point where RTD was free to choose it, and else the economic level. */
function nextOnPath(run: RtdRun, unit: PhysicalUnit, i: number, physical: Clearing, pathMw: number): number {
  const { system } = run.conditions;
  const before = run.state.units[i];
  const { outputMw, regulationMw, spinningMw, thirtyMinuteMw } = physical.units[i];
  const fromMw = run.interval.cam ? before.outputMw : before.reachableMw;
  if (!differ(fromMw, pathMw)) return outputMw;
  const [range] = unit.ranges;
  const rampMw = unit.rateMwPerMinute * minutesIn(run.points[0]);
  const { lbmp } = physical.prices.buses[lookupOf(system).bus(system.generators[i].bus)];
  const [leastMw, mostMw] = economicRange(unit.views[0].offer, lbmp).map((mw) =>
    clamp(mw, range.lowerMw + regulationMw, range.upperMw - regulationMw - spinningMw - thirtyMinuteMw),
  );
  const economicMw = clamp(pathMw, leastMw, mostMw);
  let targetMw = outputMw;
  if (unit.scheduleMw !== undefined) {
    // RTC, which schedules a fixed unit, also starts from its meter.
    targetMw = clamp(unit.scheduleMw, Math.min(pathMw, leastMw), Math.max(pathMw, mostMw));
  } else if (outputMw <= fromMw - rampMw + SAME_MW) targetMw = Math.min(outputMw, economicMw);
  else if (outputMw >= fromMw + rampMw - SAME_MW) targetMw = Math.max(outputMw, economicMw);
  const limits = withinRange(spread({ lowerMw: pathMw, upperMw: pathMw }, rampMw), range);
  return posted(clamp(targetMw, limits.lowerMw, limits.upperMw));
}

/** The unit's base point had it followed all before. Undefined while no miss can bear on this one or the next. */
export function obedientBasePoint(
  run: RtdRun,
  unit: PhysicalUnit,
  i: number,
  physical: Clearing,
  metered: Metered,
): number | undefined {
  if (unit.rateMwPerMinute === Infinity || !unit.ranges[0]) return undefined;
  const before = run.state.units[i];
  const { outputMw: basePointMw } = physical.units[i];
  const pathMw = isFollowing(before) ? before.obedientMw : undefined;
  const mw = pathMw === undefined ? basePointMw : nextOnPath(run, unit, i, physical, pathMw);
  const isDragged = pathMw !== undefined && (differ(mw, basePointMw) || differ(metered.reachableMw, basePointMw));
  return isDragged || metered.missed ? mw : undefined;
}
