import { contains } from '../../calendar/time.js';
import type { Reservoir } from '../../case/system.js';
import type { UnitDispatch } from '../../results/clearing.js';
import type { Range } from '../findings.js';
import { servicesMw } from '../solve/reserves.js';
import { checkLimitsAreWhole } from '../solve/unit-limits.js';
import { AT_LIMIT_MW, rounding } from '../tolerances.js';
import type { Unit } from '../units.js';
import { checkRampPrice, checkSwitch, hoursAround } from './unit-history.js';
import type { PassInView } from './views.js';

/** Whether something other than its bids decides that a unit runs in an hour, and if so which way. */
function compelled({ scenes, result }: PassInView, i: number, t: number): boolean | undefined {
  const { facts, units } = scenes[t];
  const { available, commits, selfOn, generator } = units[i];
  if (!available) return false;
  const forReliability = facts.events.some((e) => e.kind === 'reliability-commitment' && e.generator === generator.id);
  const told = result.longStarts.some((order) => order.generator === generator.id && contains(order, facts.span.start));
  return !commits || forReliability || told || selfOn;
}

/** The most that it gives in its first and last hours on: one figure for the horizon, within the hour's range. */
function switchingMw({ scenes }: PassInView, i: number, { lowerMw, upperMw }: Unit): number {
  return Math.min(Math.max(lowerMw, ...scenes.map(({ units }) => units[i].switchingMw)), upperMw);
}

function rangeOf({ heldMw, lowerMw, upperMw }: Unit): Range {
  return heldMw === undefined ? [lowerMw, upperMw] : [heldMw, heldMw];
}

/** A derate, a new minimum or the unit's own schedule overrides its response rate, but by no more than it must. */
function checkRamp(view: PassInView, i: number, t: number): void {
  const { log, units, clearing } = view.scenes[t];
  const { on, outputMw: beforeMw } = view.histories[i][t];
  const { id } = units[i].generator;
  const { outputMw } = clearing.units[i];
  const [lowerMw, upperMw] = rangeOf(units[i]);
  const rampMw = 60 * units[i].rateMwPerMinute;
  if (!on) {
    const mostMw = Math.max(switchingMw(view, i, units[i]), lowerMw);
    log.atMost('ramps', id, 'in its first hour, its output', outputMw, mostMw, rounding(1));
  } else if (beforeMw !== undefined) {
    const range: Range = [
      Math.min(beforeMw - rampMw, clearing.units[i].upperMw, upperMw),
      Math.max(beforeMw + rampMw, lowerMw),
    ];
    log.within('ramps', id, `from ${beforeMw} MW, its output`, outputMw, range, rounding(2));
  }
}

function checkRunning(view: PassInView, i: number, t: number): void {
  const scene = view.scenes[t];
  const [unit, dispatch] = [scene.units[i], scene.clearing.units[i]];
  const [before, , after] = view.histories[i].slice(t, t + 3);
  const { id, kind } = unit.generator;
  const switches = unit.commits && (!before.on || !after.on);
  const [lowerMw, upperMw] = rangeOf(unit);
  const blockIsFlexible = kind === 'fixed-block' && unit.isoCommitted && view.pass !== '6';
  const range: Range = [blockIsFlexible ? 0 : lowerMw, upperMw];
  const leastMw = dispatch.storedMwh === 0 ? Math.min(range[0], 0) : range[0];
  scene.log.within(
    'unit-limits',
    id,
    'while committed, its output',
    dispatch.outputMw,
    [leastMw, upperMw],
    rounding(1),
  );
  const switchMw = Math.max(switchingMw(view, i, unit), lowerMw);
  checkLimitsAreWhole(scene, id, dispatch, [range[0], switches ? Math.min(switchMw, upperMw) : upperMw]);
  if (!unit.commits) return;

  checkRamp(view, i, t);
  if (!after.on && compelled(view, i, t + 1) === undefined)
    scene.log.atMost('ramps', id, 'in its last hour, its output', dispatch.outputMw, switchMw, rounding(1));
  const neighbours = hoursAround(unit, dispatch.outputMw, [before, after]);
  if (view.pass !== '2' && view.pass !== '3') checkRampPrice(scene.log, id, dispatch, neighbours);
}

function isEmptyOrFull(dispatch: UnitDispatch, { capacityMwh }: Reservoir): boolean {
  const { storedMwh = 0, regulationMw } = dispatch;
  return storedMwh <= servicesMw(dispatch) + AT_LIMIT_MW || storedMwh >= capacityMwh - regulationMw - AT_LIMIT_MW;
}

/** Stored energy is worth the same from hour to hour, unless the reservoir is full or has nothing to spare. */
function checkStoredValue({ scenes }: PassInView, i: number, t: number): void {
  const { id, reservoir } = scenes[t].units[i].generator;
  const [now, next] = [scenes[t].clearing.units[i], scenes[t + 1].clearing.units[i]];
  if (!reservoir || now.storedMwh === undefined || next.storedEnergyPrice === undefined) return;
  // Each hour is priced at its own next MW, and for a unit at a corner that leaves the value open.
  const isAtLimit = ({ outputMw, lowerMw, upperMw }: UnitDispatch): boolean =>
    [lowerMw, 0, upperMw].some((mw) => Math.abs(outputMw - mw) <= AT_LIMIT_MW);
  if ([now, next].some(isAtLimit) && [now, next].some((dispatch) => isEmptyOrFull(dispatch, reservoir))) return;
  const range: Range = [
    now.storedMwh + now.regulationMw >= reservoir.capacityMwh - AT_LIMIT_MW ? -Infinity : next.storedEnergyPrice,
    now.storedMwh <= servicesMw(now) + rounding(4) ? Infinity : next.storedEnergyPrice,
  ];
  const what = 'beside the next hour, the value of its stored energy';
  scenes[t].log.within('shadow-prices', id, what, now.storedEnergyPrice ?? NaN, range, rounding(2));
}

/** One unit in one hour, against the hours around it. */
export function checkDayAheadUnit(view: PassInView, i: number, t: number): void {
  const { log, units, clearing } = view.scenes[t];
  const [before, { on }] = view.histories[i].slice(t, t + 2);
  const { id } = units[i].generator;
  const must = compelled(view, i, t);
  log.holds('unit-limits', id, on === (clearing.units[i].treatment !== 'off'), 'its treatment and commitment disagree');
  if (must !== undefined) log.holds('unit-limits', id, on === must, `it must be ${must ? 'on' : 'off'}, and is not`);
  else if (on !== before.on) checkSwitch(log, units[i], on, before.since);
  if (on) checkRunning(view, i, t);
  checkStoredValue(view, i, t);
}
