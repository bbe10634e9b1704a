import { dispatchDay, FIVE_MINUTES, HOUR, type Span, split } from '../market/calendar/time.js';
import { type Billing, NO_BILLING } from '../market/case/billing.js';
import type { Generator, System } from '../market/case/system.js';
import type { Transaction } from '../market/case/timeline.js';
import { posted } from '../market/numbers.js';
import type { AncillarySchedule, LocationPrice, Prices } from '../market/results/clearing.js';
import type { DayAheadHour } from '../market/results/day-ahead.js';
import type { IntervalResult } from '../market/results/real-time.js';

// Made-up results for a market of New York's size. Every unit and load is off its schedule in every interval.

export const CUSTOMERS = 400;
export const UNITS = 700;

function listOf<T>(count: number, item: (k: number) => T): T[] {
  return Array.from({ length: count }, (_, k) => item(k));
}

/** From 0 to 1, with no pattern that matters here. */
function scatter(k: number, { start }: Span): number {
  return ((k + 1) * (start % 100_003) * 0.618_033_988_75) % 1;
}

const customer = (k: number): string => `Customer ${k % CUSTOMERS}`;
const zones = [...'ABCDEFGHIJK'].map((letter) => ({ id: letter, letter }));
const zone = (k: number): string => zones[k % zones.length].id;

function generator(k: number): Generator {
  const steps = [60, 80, 100].map((upToMw, step) => ({ upToMw, price: 20 + (k % 30) + 5 * step }));
  return {
    ...{ id: `Unit ${k}`, bus: `Bus ${k}`, customer: customer(k), kind: 'conventional', fuel: 'gas' },
    ...{ normalUpperMw: 100, emergencyUpperMw: 100, responseMwPerMinute: 5, emergencyResponseMwPerMinute: 5 },
    ...{ minRunHours: 1, minDownHours: 1, startMinutes: 60 },
    offer: {
      mode: 'iso-committed-flexible',
      minGenMw: 30,
      minGenCostPerHour: 1200,
      steps,
      startUp: [],
      spinningPrice: 1,
    },
  };
}

export const system: System = {
  ...{ baseMva: 100, referenceBus: 'Bus 0', zones, branches: [], dcLines: [], interfaces: [], contingencies: [] },
  ...{
    unscheduledFlows: [],
    requirements: [],
    loadPockets: [],
    localReliabilityRules: [],
    demandResponse: [],
    externalInterfaces: [],
  },
  buses: listOf(UNITS, (k) => ({ id: `Bus ${k}`, zone: zone(k), loadShare: 1, shuntMw: 0 })),
  generators: listOf(UNITS, generator),
  loads: listOf(CUSTOMERS, (k) => ({ id: `Load ${k}`, customer: customer(k), zone: zone(k) })),
  proxies: [
    {
      id: 'Proxy',
      bus: 'Bus 0',
      externalInterface: '',
      scheduling: 'hourly',
      nonCompetitive: false,
      designatedScheduledLine: false,
      advanceReservations: false,
      ties: [],
    },
  ],
};

export const billing: Billing = {
  ...NO_BILLING,
  loads: listOf(20, (k) => ({ id: `Load ${k}`, stationPower: true })),
  tccs: listOf(200, (k) => ({
    ...{ id: `TCC ${k}`, customer: customer(k), mw: 25, createdBefore2010: false, start: 0, end: 2 ** 32 },
    ...{ injection: { kind: 'bus', id: `Bus ${k}` }, withdrawal: { kind: 'zone', id: zone(k + 5) } },
  })),
  amounts: (['non-iso-facilities', 'nerc', 'dispute'] as const).map((kind) => ({
    month: '2019-07',
    kind,
    cents: 25_000_000,
  })),
  years: [{ year: 2019, isoCosts: 150e6, estimatedWithdrawalMwh: 160e6, rates: {}, revenueRequirements: {} }],
};

function pricesIn(span: Span): Prices {
  const energy = posted(25 + 30 * scatter(0, span));
  const price = (k: number): LocationPrice => {
    const [losses, congestion] = [posted(2 * scatter(k, span)), posted((k % 11) * scatter(1, span))];
    return { lbmp: posted(energy + losses + congestion), energy, losses, congestion, rule: '2013 17.1.1' };
  };
  const ancillary = zones.map(() => ({ regulation: 9, spinning: 5, nonSynchronized: 2, thirtyMinute: 1 }));
  return { buses: listOf(UNITS, price), zones: listOf(zones.length, price), proxies: [price(3)], ancillary };
}

function servicesOf(k: number, span: Span): AncillarySchedule {
  const mw = posted(10 * scatter(k + 7, span));
  return {
    regulationMw: k % 20 === 0 ? mw : 0,
    spinningMw: k % 5 === 0 ? mw : 0,
    nonSynchronizedMw: 0,
    thirtyMinuteMw: 0,
  };
}

function commonTo(span: Span): Omit<DayAheadHour, 'units' | 'bids' | 'transactions' | 'imbalanceMw'> {
  const loadsMw = listOf(CUSTOMERS, (k) => posted(90 + 30 * scatter(k, span)));
  return { ...span, prices: pricesIn(span), loadsMw, offers: {}, lossesMw: 800, interfaceFlowsMw: [], constraints: [] };
}

/** Imports, and bilaterals from units to loads. */
function transactionsIn(span: Span): Transaction[] {
  return listOf(100, (k) => ({
    start: span.start,
    end: span.end,
    id: `Deal ${k}`,
    customer: customer(k),
    market: 'both',
    mw: 20,
    price: null,
    firm: true,
    nercPriority: 7,
    minRunHours: 1,
    source: k % 2 ? { kind: 'proxy', id: 'Proxy' } : { kind: 'generator', id: `Unit ${k}` },
    sink: k % 2 ? { kind: 'market', id: '' } : { kind: 'load', id: `Load ${k}` },
  }));
}

export function hoursOf(date: string): DayAheadHour[] {
  return split(dispatchDay(date), HOUR).map((hour) => ({
    ...commonTo(hour),
    imbalanceMw: 0,
    units: listOf(UNITS, (k) => ({
      committed: 'economic',
      outputMw: posted(30 + 60 * scatter(k, hour)),
      startUpCost: 0,
      ...servicesOf(k, hour),
    })),
    bids: listOf(100, (k) => ({
      bid: {
        ...hour,
        id: `Bid ${k}`,
        customer: customer(3 * k),
        kind: k % 2 ? 'virtual-load' : 'virtual-supply',
        zone: zone(k),
        mw: 10,
        price: 40,
      },
      clearedMw: 10,
    })),
    transactions: transactionsIn(hour).map((transaction) => ({ transaction, scheduledMw: 20 })),
  }));
}

export function* intervalsOf(date: string): Iterable<IntervalResult> {
  for (const span of split(dispatchDay(date), FIVE_MINUTES)) {
    yield {
      ...commonTo(span),
      ...{
        rtcPostedAt: span.start,
        demandResponseMw: {},
        mitigation: [],
        shedMw: 0,
        overgenerationMw: 0,
        requirements: [],
        cost: 0,
        notices: [],
      },
      units: listOf(UNITS, (k) => {
        const mw = posted(30 + 60 * scatter(k, span));
        const actualMw = posted(mw + 8 * scatter(k + 1, span) - 4);
        return {
          treatment: 'dispatchable',
          on: true,
          startUpCost: 0,
          basePointMw: mw,
          signalMw: mw,
          actualMw,
          upperLimitMw: 100,
          ...servicesOf(k, span),
        };
      }),
      transactions: transactionsIn(span).map((transaction, k) => {
        const curtailedMw = scatter(k, span) < 0.02 ? 5 : 0;
        return {
          transaction,
          scheduledMw: 20,
          actualMw: 20 - curtailedMw,
          failedMw: 0,
          withinCustomerControl: false,
          curtailedMw,
        };
      }),
    };
  }
}
