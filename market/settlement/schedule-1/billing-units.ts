import { HOUR, overlapSeconds } from '../../calendar/time.js';
import { roundTo, sum, sumOf } from '../../numbers.js';
import { type Area, integrated, type Positions, type Transfer } from '../inputs/positions.js';
import { type BillingUnits, ensure, ISO, sortedBy } from '../ledger/ledger.js';

/** Withdrawal Billing Units of one load or transaction, by hour. */
export interface Withdrawal {
  customer: string;
  kind: 'load' | 'station-power' | 'export';
  area?: Area;
  mwh: number[];
}

/** Rounded, so that a sum does not depend on the order of its terms. */
export function exactMwh(mwh: number): number {
  return roundTo(mwh, 6);
}

function flowedMwh(positions: Positions, { realTime }: Transfer): number[] {
  return integrated(positions, (i) => realTime[i]?.actualMw ?? 0).map(exactMwh);
}

/** 1.23: metered load, and exports and wheels as finally scheduled. */
export function withdrawalsOf(positions: Positions): Withdrawal[] {
  return [
    ...positions.consumers.map(
      ({ customer, area, stationPower, realTime }): Withdrawal => ({
        customer,
        area,
        kind: stationPower ? 'station-power' : 'load',
        mwh: integrated(positions, (i) => Math.max(realTime[i], 0)).map(exactMwh),
      }),
    ),
    ...positions.transfers
      .filter(({ sink, customer }) => sink.kind === 'proxy' && customer !== ISO.payback)
      .map(
        (transfer): Withdrawal => ({
          customer: transfer.customer,
          kind: 'export',
          mwh: flowedMwh(positions, transfer),
        }),
      ),
  ];
}

type Measure = Exclude<keyof BillingUnits, 'customer'>;

/** Adds up customers' units. */
export class UnitCounter {
  private readonly units = new Map<string, BillingUnits>();

  add(customer: string, measure: Measure, mwh: number): void {
    const units = ensure(this.units, customer, () => noUnits(customer));
    units[measure] = exactMwh(units[measure] + exactMwh(mwh));
  }

  addAll({ customer, ...measures }: BillingUnits): void {
    for (const [measure, mwh] of Object.entries(measures)) this.add(customer, measure as Measure, mwh);
  }

  get all(): BillingUnits[] {
    return sortedBy(this.units.values(), ({ customer }) => customer);
  }
}

export function noUnits(customer: string): BillingUnits {
  const physical = { injection: 0, withdrawal: 0, exported: 0, city: 0, negativeInjection: 0, negativeWithdrawal: 0 };
  return { customer, ...physical, virtual: 0, tcc: 0, demandResponse: 0 };
}

/** Each customer's units for the day (1.1, 1.9, 1.23, 6.1.2.4). */
export function billingUnitsOf(positions: Positions, withdrawals = withdrawalsOf(positions)): BillingUnits[] {
  const counter = new UnitCounter();
  const positive = (mw: (i: number) => number): number => sum(integrated(positions, (i) => Math.max(mw(i), 0)));
  for (const { customer, kind, area, mwh } of withdrawals) {
    counter.add(customer, 'withdrawal', sum(mwh));
    if (kind === 'export') counter.add(customer, 'exported', sum(mwh));
    if (area?.city) counter.add(customer, 'city', sum(mwh));
  }
  for (const { customer, realTime } of positions.consumers)
    counter.add(
      customer,
      'negativeWithdrawal',
      positive((i) => -realTime[i]),
    );
  for (const { customer, kind, realTime } of positions.suppliers) {
    counter.add(
      customer,
      'injection',
      positive((i) => realTime[i].actualMw),
    );
    if (kind === 'reservoir')
      counter.add(
        customer,
        'negativeInjection',
        positive((i) => -realTime[i].actualMw),
      );
  }
  for (const transfer of positions.transfers) {
    if (transfer.customer === ISO.payback) continue;
    counter.add(
      transfer.customer,
      'injection',
      transfer.source.kind === 'proxy' ? sum(flowedMwh(positions, transfer)) : 0,
    );
  }
  for (const { customer, clearedMw } of positions.virtuals) counter.add(customer, 'virtual', sum(clearedMw));
  for (const { customer, reductionsMw } of positions.responders)
    counter.add(
      customer,
      'demandResponse',
      positive((i) => reductionsMw[i]),
    );
  for (const tcc of positions.tccs) {
    const hours = sumOf(positions.hours, (hour) => overlapSeconds(tcc, hour)) / HOUR;
    counter.add(tcc.customer, 'tcc', tcc.createdBefore2010 ? 0 : tcc.mw * hours);
  }
  return counter.all;
}
