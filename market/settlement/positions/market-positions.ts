import type { District, Location, ScheduleClass } from '../../case/billing.js';
import { lookupOf } from '../../case/lookup.js';
import type { Generator, Offer, System } from '../../case/system.js';
import { clamp, entryOf, posted, sumOf } from '../../numbers.js';
import { priceColumns } from '../../results/interval-columns.js';
import { isIntermittent } from '../../units/traits.js';
import {
  type Area,
  type Consumer,
  type Period,
  type Place,
  type Positions,
  type Price,
  periodsOf,
  type Supplier,
} from '../inputs/positions.js';
import { ensure } from '../ledger/ledger.js';
import type { SettledDay } from './market-day.js';
import { transfersOf, virtualsOf } from './market-transfers.js';
import { packPrices, packUnits } from './packed.js';
import { referenceOffers } from './reference-offers.js';

/** 4.5 (ii) has its own cap, which no edition changes. */
const STEAM_CAP_MW = 499;
/** An assumption: a reduction under this share of its load is lost in the error of the forecast, and is taken as made. */
const MEASURABLE_SHARE = 0.02;
const DISTRICT_OF_LETTER: Record<string, District> = { H: 'con-edison', I: 'con-edison', J: 'con-edison', K: 'lipa' };
const LISTS = { bus: 'buses', zone: 'zones', proxy: 'proxies' } as const;

export function priceIndex(system: System, { kind, id }: Location): [(typeof LISTS)[Location['kind']], number] {
  return [LISTS[kind], lookupOf(system)[kind](id)];
}

function placesOf({ system, dayAhead, intervals }: SettledDay): (location: Location) => Place {
  const places = new Map<string, Place>();
  const packed = new Map<string, (k: number) => Price[]>();
  return (location) => {
    const [list, k] = priceIndex(system, location);
    return ensure(places, `${list} ${k}`, () => ({
      dayAhead: dayAhead.hours.map(({ prices }) => prices[list][k]),
      realTime: ensure(packed, list, () =>
        packPrices(intervals.map(({ prices }) => (list === 'buses' ? prices.buses : priceColumns(prices[list])))),
      )(k),
    }));
  };
}

/** A zone is one subzone unless the billing tables divide it. */
function areaOf(system: System, zoneIndex: number, terms?: { subzone?: string; district?: District }): Area {
  const { id = '', letter = '' } = system.zones[zoneIndex] ?? {};
  const district = terms?.district ?? entryOf(DISTRICT_OF_LETTER, letter) ?? 'other';
  return { zone: id, subzone: terms?.subzone ?? id, district, letter, city: letter === 'J' };
}

/** The units of a class that fit whole under its cap, taken in the order listed. */
function admitted({ system, billing }: SettledDay, caps: Partial<Record<ScheduleClass, number>>): Set<string> {
  const roomMw = { ...caps };
  const ids = new Set<string>();
  for (const { id, scheduleClass } of billing.generators) {
    if (!scheduleClass) continue;
    const leftMw = (roomMw[scheduleClass] ?? -1) - system.generators[lookupOf(system).generator(id)].normalUpperMw;
    if (leftMw < 0) continue;
    roomMw[scheduleClass] = leftMw;
    ids.add(id);
  }
  return ids;
}

function kindOf(generator: Generator, limited?: boolean): Supplier['kind'] {
  const { kind, reservoir, normalUpperMw } = generator;
  if (limited ?? (kind === 'storage' && (reservoir?.capacityMwh ?? Infinity) < normalUpperMw)) return 'limited-storage';
  if (reservoir) return 'reservoir';
  return isIntermittent(generator) ? 'intermittent' : 'ordinary';
}

function offersOf(changed: Map<string, Offer>[], { id, offer }: Generator): Offer[] {
  return changed.map((offers) => offers.get(id) ?? offer);
}

function suppliersOf(day: SettledDay, placeOf: (location: Location) => Place): Supplier[] {
  const { system, dayAhead, intervals, billing } = day;
  const { steam, extraRenewables } = day.edition.scheduleSetToActualMw;
  const schedules = admitted(day, { 'pre-1999-contract': Infinity, 'district-steam': STEAM_CAP_MW });
  const services = admitted(day, {
    'pre-1999-contract': Infinity,
    'district-steam': steam,
    'pre-1999-renewable': Infinity,
    renewable: extraRenewables,
  });
  const termsOf = new Map(billing.generators.map((terms) => [terms.id, terms]));
  const servicePrices = system.zones.map((_, z) => ({
    dayAhead: dayAhead.hours.map(({ prices }) => prices.ancillary[z]),
    realTime: intervals.map(({ prices }) => prices.ancillary[z]),
  }));
  const changed = [dayAhead.hours, intervals].map((periods) =>
    periods.map(({ offers }) => new Map(Object.entries(offers))),
  );
  const actions = intervals.flatMap(({ relief = [] }) => relief);
  const relieving = new Set(actions.map(({ step, target }) => step === 3 && target));
  const outcomesOf = packUnits(intervals.map(({ units }) => units));
  return system.generators.map((generator, g) => {
    const { id, customer, bus, normalUpperMw } = generator;
    const zone = lookupOf(system).zoneOfGenerator[g];
    const offers = { dayAhead: offersOf(changed[0], generator), realTime: offersOf(changed[1], generator) };
    return {
      id,
      customer,
      normalUpperMw,
      place: placeOf({ kind: 'bus', id: bus }),
      area: areaOf(system, zone, termsOf.get(id)),
      kind: kindOf(generator, termsOf.get(id)?.limitedStorage),
      reduces: generator.kind === 'demand-side' ? generator.reducesLoad : undefined,
      setToActual: { schedule: schedules.has(id), service: services.has(id) },
      servicePrices: servicePrices[zone],
      dayAhead: dayAhead.hours.map(({ units }) => units[g]),
      realTime: outcomesOf(g),
      offers,
      referenceOffers: generator.reference && (() => referenceOffers(day, id, offers)),
      referenceSteps: generator.reference?.steps,
      startedForSecurity: relieving.has(id),
      openedOn: dayAhead.opening?.[g].on,
    };
  });
}

function consumersOf(day: SettledDay, placeOf: (location: Location) => Place, suppliers: Supplier[]): Consumer[] {
  const { system, dayAhead, intervals, billing } = day;
  const termsOf = new Map(billing.loads.map((terms) => [terms.id, terms]));
  return system.loads.map(({ id, customer, zone }, k) => {
    const reducers = suppliers.filter(({ reduces }) => reduces === id);
    return {
      id,
      customer,
      place: placeOf({ kind: 'zone', id: zone }),
      area: areaOf(system, lookupOf(system).zone(zone), termsOf.get(id)),
      stationPower: termsOf.get(id)?.stationPower ?? false,
      dayAhead: dayAhead.hours.map(
        ({ loadsMw }, h) => loadsMw[k] - sumOf(reducers, (unit) => unit.dayAhead[h].outputMw),
      ),
      realTime: intervals.map(({ loadsMw }, i) => loadsMw[k] - sumOf(reducers, (unit) => unit.realTime[i].actualMw)),
    };
  });
}

/** By hour, how much of the reduction called from a load shows on its meter, against its forecast. */
function deliveredShares({ system, dayAhead, intervals }: SettledDay, periods: Period[], load: string): number[] {
  const k = lookupOf(system).load(load);
  const resources = system.demandResponse.filter((resource) => resource.load === load);
  const totals = dayAhead.hours.map(() => ({ baseline: 0, called: 0, metered: 0 }));
  for (const [i, { baselinesMw, demandResponseMw, loadsMw }] of intervals.entries()) {
    const baselineMw = baselinesMw && entryOf(baselinesMw, load);
    if (baselineMw === undefined) continue;
    const { hour, length } = periods[i];
    totals[hour].baseline += baselineMw * length;
    totals[hour].called += sumOf(resources, ({ id }) => entryOf(demandResponseMw, id) ?? 0) * length;
    totals[hour].metered += loadsMw[k] * length;
  }
  return totals.map(({ baseline, called, metered }) =>
    called <= Math.max(MEASURABLE_SHARE * baseline, 0) ? 1 : clamp(posted((baseline - metered) / called), 0, 1),
  );
}

/** Every customer's positions, from the market's results. */
export function positionsOf(day: SettledDay): Positions {
  const { system, dayAhead, intervals, billing } = day;
  const placeOf = placesOf(day);
  const suppliers = suppliersOf(day, placeOf);
  const consumers = consumersOf(day, placeOf, suppliers);
  const hours = periodsOf('day-ahead', dayAhead.hours);
  const periods = periodsOf('real-time', intervals);
  return {
    date: dayAhead.date,
    hours,
    intervals: periods,
    billing,
    suppliers,
    consumers,
    virtuals: virtualsOf(day, placeOf),
    transfers: transfersOf(day, placeOf),
    responders: system.demandResponse.map(({ id, customer, program, price, load }) => {
      const { place, area } = consumers[lookupOf(system).load(load)];
      const calledMw = intervals.map(({ demandResponseMw }) => entryOf(demandResponseMw, id) ?? 0);
      const shares = deliveredShares(day, periods, load);
      const reductionsMw = calledMw.map((mw, i) => mw * shares[periods[i].hour]);
      return { id, customer, program, price, place, area, calledMw, reductionsMw };
    }),
    tccs: billing.tccs
      .filter(({ start, end }) => end > hours[0].start && start < hours[hours.length - 1].end)
      .map((tcc) => ({ ...tcc, injection: placeOf(tcc.injection), withdrawal: placeOf(tcc.withdrawal) })),
  };
}
