import { isoTime, type Span } from '../calendar/time.js';
import type { Conditions } from '../case/conditions.js';
import { inZones, zoneIdOf } from '../case/lookup.js';
import type { Product, System } from '../case/system.js';
import { netImport } from '../interchange/transactions.js';
import { posted, remembered, roundTo, sum, sumOf } from '../numbers.js';
import type { AncillarySchedule, BindingConstraint } from '../results/clearing.js';
import type { DayAheadHour } from '../results/day-ahead.js';
import type { IntervalResult } from '../results/real-time.js';
import { hundredths } from '../words.js';
import { constraintName } from './congestion.js';

/** The few figures of an hour or interval that a chart of its day needs. Lists are in the order of the system's. */
export interface PricePoint extends Span {
  time: string;
  zoneLbmps: number[];
  loadMw: number;
  /** Zonal LBMPs weighted by load. */
  meanLbmp: number;
  constraints: { name: string; shadowPrice: number }[];
}

export interface DispatchPoint extends PricePoint {
  fuelsMw: number[];
  netImportMw: number;
  shedMw: number;
  reserves: [heldMw: number, requiredMw: number, shadowPrice: number][];
  /** A limit of `null` is no limit. */
  interfaces: [flowMw: number, forwardMw: number | null, reverseMw: number | null, shadowPrice: number][];
}

const cents = (price: number): number => hundredths(price) / 100;
const tenths = (mw: number): number => roundTo(mw, 1);

const HELD_MW: Record<Product, (unit: AncillarySchedule) => number> = {
  regulation: (unit) => unit.regulationMw,
  spinning: (unit) => unit.spinningMw,
  'ten-minute': (unit) => unit.spinningMw + unit.nonSynchronizedMw,
  'thirty-minute': (unit) => unit.spinningMw + unit.nonSynchronizedMw + unit.thirtyMinuteMw,
};

export function fuelsOf({ generators }: System): string[] {
  return [...new Set(generators.map(({ fuel }) => fuel))];
}

const groupsOf = remembered((system: System) => {
  const positions = [...system.generators.keys()];
  return {
    byFuel: fuelsOf(system).map((fuel) => positions.filter((i) => system.generators[i].fuel === fuel)),
    byRequirement: system.requirements.map(({ zones }) => positions.filter((i) => inZones(zones, zoneIdOf(system, i)))),
    zoneOfLoad: system.loads.map(({ zone }) => system.zones.findIndex(({ id }) => id === zone)),
  };
});

export function pricePoint(system: System, result: DayAheadHour | IntervalResult): PricePoint {
  const { start, end, prices, loadsMw, constraints } = result;
  const loadMw = sum(loadsMw);
  const paid = sumOf(loadsMw, (mw, k) => mw * prices.zones[groupsOf(system).zoneOfLoad[k]].lbmp);
  return {
    ...{ start, end, time: isoTime(start), loadMw: tenths(loadMw) },
    zoneLbmps: prices.zones.map(({ lbmp }) => lbmp),
    meanLbmp: posted(loadMw > 0 ? paid / loadMw : prices.buses[0].energy),
    constraints: constraints.map((limit) => ({ name: constraintName(limit), shadowPrice: cents(limit.shadowPrice) })),
  };
}

/** Ratings as they stood in the interval, before any constraint reliability margin. */
function interfacesOf(conditions: Conditions, result: IntervalResult): DispatchPoint['interfaces'] {
  return conditions.system.interfaces.map(({ id, forwardMw, reverseMw }, k) => {
    const limit = (quantity: 'forward-limit' | 'reverse-limit', ratedMw: number | null): number | null => {
      const mw = Math.min(
        conditions.mw(quantity, id, result) ?? ratedMw ?? Infinity,
        conditions.deratedMw('interface', id, result),
      );
      return mw === Infinity ? null : tenths(mw);
    };
    const isOwn = ({ kind, facility }: BindingConstraint): boolean => kind === 'interface' && facility === id;
    const shadowPrice = cents(sumOf(result.constraints.filter(isOwn), (one) => one.shadowPrice));
    return [
      tenths(result.interfaceFlowsMw[k]),
      limit('forward-limit', forwardMw),
      limit('reverse-limit', reverseMw),
      shadowPrice,
    ];
  });
}

export function dispatchPoint(conditions: Conditions, result: IntervalResult): DispatchPoint {
  const { system } = conditions;
  const { byFuel, byRequirement } = groupsOf(system);
  const { units, transactions, requirements } = result;
  return {
    ...pricePoint(system, result),
    fuelsMw: byFuel.map((members) => tenths(sumOf(members, (i) => units[i].actualMw))),
    netImportMw: tenths(
      sumOf(transactions, ({ transaction, actualMw }) => actualMw * netImport(transaction, () => true)),
    ),
    shedMw: tenths(result.shedMw),
    reserves: requirements.map(({ requiredMw, shadowPrice }, r) => [
      tenths(sumOf(byRequirement[r], (i) => HELD_MW[system.requirements[r].product](units[i]))),
      tenths(requiredMw),
      cents(shadowPrice),
    ]),
    interfaces: interfacesOf(conditions, result),
  };
}
