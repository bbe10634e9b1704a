import { hoursIn } from '../../calendar/time.js';
import type { Reservoir } from '../../case/system.js';
import type { UnitDispatch } from '../../results/clearing.js';
import { alike, own } from '../arithmetic.js';
import type { Range } from '../findings.js';
import { rounding } from '../tolerances.js';
import { startsWithin } from '../units.js';
import type { Scene, UnitInPass } from './scene.js';

/** Where the case lets a unit be under the treatment that the pass gave it. Undefined if it may not be so treated. */
function operatingRange(
  { edition }: Scene,
  unit: UnitInPass,
  { treatment, storedMwh }: UnitDispatch,
): Range | undefined {
  const { upperMw, generator } = unit;
  // A self-schedule gives way to an empty reservoir.
  const lowerMw = storedMwh === 0 ? Math.min(unit.lowerMw, 0) : unit.lowerMw;
  if (unit.meteredMw !== undefined) return [unit.meteredMw, unit.meteredMw];
  if (treatment === 'off') return [0, 0];
  if (unit.commits && !unit.available) return undefined;
  const isBlock = generator.kind === 'fixed-block';
  switch (treatment) {
    case 'dispatchable':
      return isBlock || unit.heldMw !== undefined ? undefined : [lowerMw, upperMw];
    case 'blocked-on':
      return isBlock ? [upperMw, upperMw] : undefined;
    case 'flexible-block':
      return isBlock && unit.isoCommitted ? [0, upperMw] : undefined;
    case 'offline-flexible':
      return edition.startsTenMinuteUnitsInRtd && startsWithin(unit, 10) ? [0, upperMw] : undefined;
    case 'starting':
      return [0, unit.offer.minGenMw];
    case 'fixed':
    case 'stopping':
      return [0, upperMw];
  }
}

/** What a reservoir holds after a period at one level of output, before any spill. */
export function storedAfterMwh(
  reservoir: Reservoir,
  beforeMwh: number,
  inflowMw: number,
  mw: number,
  hours: number,
): number {
  return beforeMwh + hours * (inflowMw - (mw < 0 ? mw * reservoir.roundTripEfficiency : mw));
}

function checkStoredEnergy({ log, facts, clearing }: Scene, unit: UnitInPass, dispatch: UnitDispatch): void {
  const { id, reservoir } = unit.generator;
  if (!reservoir || unit.meteredMw !== undefined) return;
  const { outputMw, storedMwh = NaN, storedEnergyPrice = 0 } = dispatch;
  const hours = hoursIn(clearing);
  const inflowMw = facts.mw('inflow', id) ?? 0;
  const mostMwh = storedAfterMwh(reservoir, unit.storedBeforeMwh ?? NaN, inflowMw, outputMw, hours);
  // Energy may be thrown away only when it is worth nothing.
  const spillMw = storedEnergyPrice <= rounding(1) ? inflowMw : 0;
  const range: Range = [mostMwh - hours * spillMw, mostMwh];
  log.within('stored-energy', id, 'given its output, stored energy', storedMwh, range, rounding(3));
  log.within('stored-energy', id, 'stored energy', storedMwh, [0, reservoir.capacityMwh], rounding(1));
}

/** Each unit is on the offer in force, within the pass's limits and its own, with its stored energy accounted for. */
export function checkUnits(scene: Scene): void {
  const { clearing, log } = scene;
  for (const [i, unit] of scene.units.entries()) {
    const dispatch = clearing.units[i];
    const { id, offer: standing } = unit.generator;
    const { treatment, outputMw, lowerMw, upperMw } = dispatch;
    const offer = own(clearing.offers, id) ?? standing;
    log.holds('inputs', id, alike(offer, unit.offer), 'its offer is not the one in force');
    const range = operatingRange(scene, unit, dispatch);
    log.holds('unit-limits', id, !!range, `it cannot be ${treatment}${unit.available ? '' : ' while unavailable'}`);
    if (range) log.within('unit-limits', id, `as ${treatment}, its output`, outputMw, range, rounding(1));
    log.within('unit-limits', id, 'beside its dispatch limits, its output', outputMw, [lowerMw, upperMw], rounding(2));
    checkStoredEnergy(scene, unit, dispatch);
  }
}

/** Limits narrower than the unit's own would let any price look supported. */
export function checkLimitsAreWhole(
  { log }: Scene,
  id: string,
  dispatch: UnitDispatch,
  [lowerMw, upperMw]: Range,
  toleranceMw = rounding(2),
): void {
  // Storage may be held to charging or to discharging, but keeps the whole of that side.
  const leastMw = lowerMw < 0 && dispatch.lowerMw === 0 && upperMw > 0 ? 0 : lowerMw;
  const mostMw = lowerMw < 0 && dispatch.lowerMw < 0 && dispatch.upperMw === 0 ? 0 : upperMw;
  log.atMost('unit-limits', id, 'its lower dispatch limit', dispatch.lowerMw, leastMw, toleranceMw);
  log.atLeast('unit-limits', id, 'its upper dispatch limit', dispatch.upperMw, mostMw, toleranceMw);
}
