import { expect } from 'vitest';
import { contains, dispatchDay, HOUR, split } from '../../../market/calendar/time.js';
import { intervalsOfHour } from '../../../market/calendar/timetable.js';
import { NO_BILLING } from '../../../market/case/billing.js';
import { EDITIONS } from '../../../market/editions.js';
import { sum } from '../../../market/numbers.js';
import { billMonth, MonthToDate } from '../../../market/settlement/billing/month.js';
import { settleDay } from '../../../market/settlement/billing/settle-day.js';
import { centsOf, imbalanceCents } from '../../../market/settlement/ledger/ledger.js';
import { aCase, border, DATE, during, line } from '../../support/cases.js';
import { auditMonths, auditPostedDay } from '../audit/bills.js';

// A day's results written by hand, with no solver. Zones A and J, and proxy buses P and Q, begin at $0 with nothing flowing.

const NO_SERVICES = { regulationMw: 0, spinningMw: 0, nonSynchronizedMw: 0, thirtyMinuteMw: 0 };
export const MARKET = { kind: 'market', id: '' };
export const end = (kind, id) => ({ kind, id });
export const aLoad = (id, zone = 'A') => ({ id, customer: id, zone });

/** `parts` gives losses and congestion by zone or proxy bus, as { J: [2, 10] }. */
function pricesOf(energy, parts = {}, services = {}) {
  const at = (id) => {
    const [losses, congestion] = parts[id] ?? [0, 0];
    return { lbmp: energy + losses + congestion, energy, losses, congestion, rule: 'test' };
  };
  const ancillary = { regulation: 0, spinning: 0, nonSynchronized: 0, thirtyMinute: 0, ...services };
  return {
    buses: ['A', 'J'].map(at),
    zones: ['A', 'J'].map(at),
    proxies: ['P', 'Q'].map(at),
    ancillary: [ancillary, ancillary],
  };
}

/** The audit's own tally of each day that was settled here, by the settlement's billing units. */
const tallies = new WeakMap();

export class PostedDay {
  constructor({
    date = DATE,
    generators = [],
    loads = [aLoad('Town')],
    calls = [],
    tariff = '2013',
    billing = {},
    ...more
  } = {}) {
    const borders = [border('P'), border('Q')];
    this.system = aCase({ load: {}, branches: [line('A', 'J')], borders, generators, loads, ...more }).system;
    this.tariff = tariff;
    this.edition = EDITIONS[tariff];
    this.billing = { ...NO_BILLING, ...billing };
    const common = () => ({
      prices: pricesOf(0),
      loadsMw: loads.map(() => 0),
      transactions: [],
      offers: {},
      lossesMw: 0,
      constraints: [],
      interfaceFlowsMw: [],
    });
    const hours = split(dispatchDay(date), HOUR);
    const idle = { ...NO_SERVICES, startUpCost: 0 };
    this.dayAhead = {
      date,
      hours: hours.map((hour) => ({
        ...hour,
        ...common(),
        bids: [],
        imbalanceMw: 0,
        units: generators.map(() => ({ ...idle, outputMw: 0 })),
      })),
    };
    const off = { ...idle, treatment: 'off', on: false, basePointMw: 0, signalMw: 0, actualMw: 0 };
    this.intervals = hours
      .flatMap(({ start }) => intervalsOfHour(start, calls))
      .map((span) => ({
        ...span,
        ...common(),
        demandResponseMw: {},
        units: generators.map((g) => ({ ...off, upperLimitMw: g.normalUpperMw })),
      }));
  }

  /** Sets the day-ahead hours from `from` to `to`. Units are by id, as MW or as fields. */
  ahead(from, to, { units = {}, transactions = [], ...rest }) {
    for (const hour of this.dayAhead.hours.filter(({ start }) => contains(during(from, to), start))) {
      this.set(hour, rest, units, (mw) => ({ outputMw: mw, committed: 'economic' }));
      hour.transactions.push(...transactions.map(([transaction, scheduledMw]) => ({ transaction, scheduledMw })));
    }
    return this;
  }

  /** Sets the intervals likewise. A transaction is [itself, MW that flowed, other outcomes]. */
  real(from, to, { units = {}, transactions = [], ...rest }) {
    for (const interval of this.intervals.filter(({ start }) => contains(during(from, to), start))) {
      this.set(interval, rest, units, (mw) => ({
        on: true,
        treatment: 'dispatchable',
        basePointMw: mw,
        signalMw: mw,
        actualMw: mw,
      }));
      const usual = { failedMw: 0, curtailedMw: 0, withinCustomerControl: false };
      interval.transactions.push(
        ...transactions.map(([transaction, actualMw, more]) => ({
          transaction,
          actualMw,
          scheduledMw: actualMw,
          ...usual,
          ...more,
        })),
      );
    }
    return this;
  }

  set(period, { price, parts, services, loads = {}, ...fields }, units, running) {
    if (price !== undefined) period.prices = pricesOf(price, parts, services);
    for (const [id, mw] of Object.entries(loads))
      period.loadsMw[this.system.loads.findIndex((load) => load.id === id)] = mw;
    for (const [id, given] of Object.entries(units)) {
      const { mw, ...own } = typeof given === 'number' ? { mw: given } : given;
      Object.assign(
        period.units[this.system.generators.findIndex((g) => g.id === id)],
        mw === undefined ? {} : running(mw),
        own,
      );
    }
    Object.assign(period, fields);
  }

  /** Settles, and checks that the ledger balances, that the residual's parts explain it and that the audit agrees. */
  settle() {
    const settlement = settleDay(this);
    expect(imbalanceCents(settlement)).toBe(0);
    const { cents, parts } = settlement.residual;
    for (const [h, pool] of cents.entries())
      expect(sum(Object.values(parts).map((part) => part[h]))).toBeCloseTo(pool / 100, 2);
    const { tally, failures } = auditPostedDay(this, settlement.lines);
    expect(failures).toEqual([]);
    tallies.set(settlement.units, tally);
    return { ...settlement, ...readers(settlement.lines), part: (name) => sum(parts[name]) };
  }
}

function readers(lines) {
  return {
    /** Dollars paid to an account under a charge. */
    paid: (account, charge) => centsOf(lines.filter((one) => one.account === account && one.charge === charge)) / 100,
    /** Dollars by account under a charge. */
    shares: (charge) => {
      const own = lines.filter((one) => one.charge === charge);
      return Object.fromEntries(
        own.map(({ account }) => [account, centsOf(own.filter((one) => one.account === account)) / 100]),
      );
    },
  };
}

/** Bills some settled days as a month, and checks that it balances and that the audit agrees. */
export function billed(settlements, billing = {}, before = undefined, firstBilled = undefined) {
  const days = new MonthToDate(before?.carried);
  for (const settlement of settlements) days.add(settlement);
  const bill = billMonth(days, { ...NO_BILLING, ...billing }, firstBilled?.lines);
  expect(imbalanceCents(bill)).toBe(0);
  const own = [bill, { ...NO_BILLING, ...billing }, settlements.map(({ units }) => tallies.get(units))];
  const months = [...(before?.months ?? []), own];
  // Days whose totals were written by hand have nothing behind them to audit.
  if (!firstBilled && months.every(([, , some]) => some.every(Boolean))) expect(auditMonths(months)).toEqual([]);
  return { ...bill, ...readers(bill.lines), months };
}

export function aTransaction(id, source, sink, mw, fields = {}) {
  return {
    id,
    customer: 'Trader',
    market: 'both',
    source,
    sink,
    mw,
    price: null,
    firm: true,
    ...during('0:00', '24:00'),
    ...fields,
  };
}

export const outsideTariff = (id) => ({ id, servicesTariff: false, rentShare: 0 });
