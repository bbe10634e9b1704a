import type { Product } from '../../case/system.js';
import type { AncillarySchedule, UnitDispatch } from '../../results/clearing.js';
import { total } from '../arithmetic.js';
import { figure, type Range } from '../findings.js';
import { covers } from '../layout.js';
import { rounding } from '../tolerances.js';
import { startsWithin } from '../units.js';
import { penaltyRange } from './penalties.js';
import { ANCILLARY_PRODUCTS } from './prices.js';
import type { Scene, UnitInPass } from './scene.js';

export type Service = (typeof ANCILLARY_PRODUCTS)[number];

export const SERVICE_NAMES: Record<Service, string> = {
  regulation: 'regulation',
  spinning: 'spinning reserve',
  nonSynchronized: 'non-synchronized reserve',
  thirtyMinute: 'thirty-minute reserve',
};

const MEETS: Record<Product, Service[]> = {
  regulation: ['regulation'],
  spinning: ['spinning'],
  'ten-minute': ['spinning', 'nonSynchronized'],
  'thirty-minute': ['spinning', 'nonSynchronized', 'thirtyMinute'],
};

export function servicesMw(schedule: AncillarySchedule, services: readonly Service[] = ANCILLARY_PRODUCTS): number {
  return total(services, (service) => schedule[`${service}Mw`]);
}

/** The most of a service that a unit has offered and can give, before its energy takes a share. */
export function capabilityMw(unit: UnitInPass, service: Service): number {
  const { offer, generator } = unit;
  if (offer[`${service}Price`] === undefined) return 0;
  if (unit.canStart) {
    const minutes = { regulation: -1, spinning: -1, nonSynchronized: 10, thirtyMinute: 30 }[service];
    return offer.mode === 'iso-committed-flexible' && startsWithin(unit, minutes) ? unit.upperMw : 0;
  }
  if (!unit.responsive || !offer.mode.endsWith('-flexible') || service === 'nonSynchronized') return 0;
  const rangeMw = unit.upperMw - unit.lowerMw;
  const rate = generator.responseMwPerMinute ?? Infinity;
  if (service === 'regulation') return Math.min(offer.regulationMw ?? Infinity, 5 * rate, rangeMw / 2);
  return Math.min(rangeMw, (service === 'spinning' ? 10 : 20) * rate);
}

/** The room that a unit which can charge has left in its reservoir. */
export function unfilledMwh({ generator: { reservoir }, lowerMw }: UnitInPass, { storedMwh }: UnitDispatch): number {
  return reservoir && lowerMw < 0 && storedMwh !== undefined ? reservoir.capacityMwh - storedMwh : Infinity;
}

function checkCapability({ log }: Scene, unit: UnitInPass, dispatch: UnitDispatch): void {
  const { id } = unit.generator;
  for (const service of ANCILLARY_PRODUCTS) {
    const range: Range = [0, capabilityMw(unit, service)];
    log.within('capability', id, SERVICE_NAMES[service], dispatch[`${service}Mw`], range, rounding(1));
  }
  const { outputMw, regulationMw, storedMwh } = dispatch;
  const heldMw = servicesMw(dispatch);
  if (heldMw === 0) return;
  log.atMost('capability', id, 'output with its reserves', outputMw + heldMw, unit.ceilingMw, rounding(4));
  if (regulationMw > 0)
    log.atLeast('capability', id, 'output less regulation', outputMw - regulationMw, unit.floorMw, rounding(2));
  // A unit held at its meter has no stored energy in the pass.
  if (unit.meteredMw !== undefined) return;
  if (unit.generator.reservoir)
    log.atMost('capability', id, 'an hour of its reserves', heldMw, storedMwh ?? NaN, rounding(4));
  log.atMost('capability', id, 'an hour of regulating down', regulationMw, unfilledMwh(unit, dispatch), rounding(2));
}

/** Each unit can give what it is scheduled for, and each requirement is met or priced on its demand curve. */
export function checkReserves(scene: Scene): void {
  const { system, layout, clearing, facts, log } = scene;
  for (const [i, unit] of scene.units.entries()) checkCapability(scene, unit, clearing.units[i]);
  for (const [r, { id, product, zones, mw, demandCurve }] of system.requirements.entries()) {
    const { requiredMw, shortMw, shadowPrice } = clearing.requirements[r];
    const neededMw = product === 'regulation' && scene.regulationSuspended ? 0 : (facts.mw('requirement', id) ?? mw);
    log.equal('inputs', id, 'the requirement', requiredMw, neededMw, rounding(1));
    const suppliers = clearing.units
      .filter((_, i) => covers(zones, layout.zoneOf(i)))
      .map((dispatch) => servicesMw(dispatch, MEETS[product]))
      .filter((suppliedMw) => suppliedMw !== 0);
    const toleranceMw = rounding(MEETS[product].length * suppliers.length + 1);
    const metMw = total(suppliers, (suppliedMw) => suppliedMw) + shortMw;
    log.atLeast('requirements', id, 'what is scheduled or reported short', metMw, neededMw, toleranceMw);

    const spareMw = metMw - neededMw;
    const [least, most] = penaltyRange(demandCurve, shortMw);
    const what = `with ${figure(spareMw)} MW to spare and ${figure(shortMw)} MW short, its shadow price`;
    const binds = neededMw > 0 && spareMw <= toleranceMw;
    log.within('shadow-prices', id, what, shadowPrice, [least, binds ? most : 0], rounding(1));
  }
}
