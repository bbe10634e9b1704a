import { HOUR, hoursIn, overlapSeconds } from '../../calendar/time.js';
import { total } from '../arithmetic.js';
import { addTo, ISO, toPlaces } from './bill.js';
import type { BilledDay } from './day.js';
import type { Deliveries } from './deliveries.js';
import type { Supplier } from './supplier.js';

/** One load's or one customer's exports' Withdrawal Billing Units (1.23), by hour. An export has no areas. */
export interface Withdrawal {
  customer: string;
  areas?: Record<'zone' | 'subzone' | 'district', string>;
  isStationPower?: boolean;
  mwh: number[];
  /** The day's energy that ran backwards. */
  negativeMwh?: number;
}

const MEASURES = [
  'injection',
  'pumping',
  'load',
  'exports',
  'negativeLoad',
  'city',
  'virtual',
  'tcc',
  'demandResponse',
] as const;
export type Measure = (typeof MEASURES)[number];

/** MWh by measure and customer. */
export type Units = Record<Measure, Map<string, number>>;

export function sumOfUnits(all: Units[]): Units {
  const sum = Object.fromEntries(MEASURES.map((measure) => [measure, new Map()])) as Units;
  for (const units of all)
    for (const measure of MEASURES) for (const [customer, mwh] of units[measure]) addTo(sum[measure], customer, mwh);
  return sum;
}

export function withdrawalsOf(day: BilledDay, { live }: Deliveries): Withdrawal[] {
  const loads = day.layout.system.loads.map((load, k): Withdrawal => {
    const reducers = day.reducersOf(load);
    const netMw = day.steps.map(({ loadsMw, units }) => loadsMw[k] - total(reducers, (g) => units[g].actualMw));
    return {
      customer: load.customer,
      areas: day.areasOf(load),
      isStationPower: day.billing.loads.some(({ id, stationPower }) => id === load.id && stationPower),
      mwh: day.hours.map((_, h) =>
        toPlaces(
          day.overHour(h, ({ i }) => Math.max(netMw[i], 0)),
          6,
        ),
      ),
      negativeMwh: day.overDay(({ i }) => Math.max(-netMw[i], 0)),
    };
  });
  const exports = new Map<string, Withdrawal>();
  for (const { i, h, length } of day.steps)
    for (const { transaction, account, sentMw } of live[i]) {
      if (transaction.sink.kind !== 'proxy' || account === ISO.payback) continue;
      const own = exports.get(account) ?? { customer: account, mwh: day.hours.map(() => 0) };
      exports.set(account, own);
      own.mwh[h] += sentMw * length;
    }
  return [...loads, ...exports.values()];
}

/** The day's units for the monthly charges (1.1, 1.9, 1.23, 6.1.2.4), but for demand response. Every customer is listed. */
export function unitsOf(
  day: BilledDay,
  suppliers: Supplier[],
  { ahead, live }: Deliveries,
  withdrawals: Withdrawal[],
): Units {
  const units = sumOfUnits([]);
  for (const { customer, areas, mwh, negativeMwh = 0 } of withdrawals) {
    const dayMwh = total(mwh, (one) => one);
    addTo(areas ? units.load : units.exports, customer, dayMwh);
    addTo(units.negativeLoad, customer, negativeMwh);
    if (areas && day.letterOf(areas.zone) === 'J') addTo(units.city, customer, dayMwh);
  }
  for (const unit of suppliers) {
    const { customer, reservoir } = unit.generator;
    const mwh = (sign: number): number => day.overDay(({ i }) => Math.max(sign * unit.live[i].actualMw, 0));
    addTo(units.injection, customer, mwh(1));
    if (reservoir && !unit.isLimitedStorage) addTo(units.pumping, customer, mwh(-1));
  }
  for (const { i, length } of day.steps)
    for (const { transaction, account, sentMw } of live[i])
      if (account !== ISO.payback)
        addTo(units.injection, account, transaction.source.kind === 'proxy' ? sentMw * length : 0);
  for (const { account } of ahead.flat()) if (account !== ISO.payback) addTo(units.injection, account, 0);
  for (const { customer } of day.layout.system.demandResponse) addTo(units.injection, customer, 0);
  for (const hour of day.hours) {
    for (const { bid, clearedMw } of hour.bids)
      if (bid.kind !== 'price-capped-load') addTo(units.virtual, bid.customer, clearedMw * hoursIn(hour));
    for (const tcc of day.billing.tccs) {
      const hours = overlapSeconds(tcc, hour) / HOUR;
      if (hours > 0) addTo(units.tcc, tcc.customer, tcc.createdBefore2010 ? 0 : tcc.mw * hours);
    }
  }
  return units;
}
