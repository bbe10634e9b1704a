import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Findings } from '../../../market/audit/findings.js';
import { checkLedgerSum } from '../../../market/audit/ledger/ledger.js';
import { sum } from '../../../market/numbers.js';
import { settleDay, traceDay } from '../../../market/settlement/billing/settle-day.js';
import { allocate, instalment } from '../../../market/settlement/ledger/allocate.js';
import { CHARGES } from '../../../market/settlement/ledger/charges.js';
import { centsOf, ISO } from '../../../market/settlement/ledger/ledger.js';
import { during, unit } from '../../support/cases.js';
import { aTransaction, billed, end, MARKET, outsideTariff, PostedDay } from './posted-day.js';

const seed = 2010;
const decimal = (min, max) => fc.integer({ min: min * 1e4, max: max * 1e4 }).map((n) => n / 1e4);
const several = (arbitrary, length) => fc.array(arbitrary, { minLength: length, maxLength: length });
const shares = fc
  .array(fc.oneof(fc.constantFrom(0, 1), decimal(0, 1e5)), { maxLength: 30 })
  .map((weights) => weights.map((weight, k) => ({ account: `C${k}`, weight })));

test('an allocation sums to its pool, is within a cent of each share, and ignores order', () => {
  const property = fc.property(fc.integer({ min: -1e12, max: 1e12 }), shares, (pool, some) => {
    const [parts, total] = [allocate(pool, some), sum(some.map(({ weight }) => weight))];
    if (total === 0) return void expect(parts).toBeUndefined();
    expect(sum(parts)).toBe(pool);
    for (const [k, { weight }] of some.entries())
      expect(Math.abs(parts[k] - (pool * weight) / total)).toBeLessThan(1.001);
    expect(allocate(pool, some.toReversed()).toReversed()).toEqual(parts);
  });
  fc.assert(property, { seed });
});

test("a month's instalments sum to its amount", () => {
  const property = fc.property(fc.integer(), fc.integer({ min: 1, max: 745 }), (cents, count) => {
    expect(sum(Array.from({ length: count }, (_, k) => instalment(cents, k, count)))).toBe(cents);
  });
  fc.assert(property, { seed });
});

const customer = fc.constantFrom('A', 'B', '__proto__', 'Outside');
const mw = fc.oneof(fc.constant(0), decimal(-20, 200));
const part = fc.tuple(decimal(-5, 5), decimal(-80, 80));
const period = fc.record({
  price: decimal(-100, 400),
  parts: fc.record({ J: part, P: part, Q: part }, { noNullPrototype: true }),
  services: fc.record({ regulation: decimal(0, 50), spinning: decimal(0, 50) }),
  lossesMw: decimal(0, 9),
  mws: several(mw, 20),
});
const ENDS = [MARKET, end('proxy', 'P'), end('hub', 'J')];
const path = fc.tuple(
  fc.constantFrom(...ENDS, end('generator', 'G0'), end('generator', 'G1')),
  fc.constantFrom(...ENDS, end('proxy', 'Q'), end('load', 'L0'), end('load', 'L1')),
);
const scenario = fc.record({
  owners: several(customer, 11),
  periods: several(period, 4),
  paths: several(path, 3),
  firm: fc.boolean(),
});

/** Two hours of arbitrary results, under most of the rules at once. `arrange` puts each list in its order. */
function dayOf({ owners, periods, paths, firm }, arrange = (list) => list) {
  const kinds = [
    {},
    { kind: 'wind' },
    { kind: 'storage', reservoir: { capacityMwh: 1 } },
    { kind: 'demand-side', reducesLoad: 'L0' },
  ];
  const generators = kinds.map((kind, k) =>
    unit(`G${k}`, [[200, 45]], {
      customer: owners[k],
      bus: 'JA'[k % 2],
      minGenMw: 10,
      minGenCostPerHour: 700,
      ...kind,
    }),
  );
  const loads = [0, 1, 2, 3].map((k) => ({ id: `L${k}`, customer: owners[4 + k], zone: 'JA'[k % 2] }));
  const deals = paths.map(([source, sink], k) =>
    aTransaction(`T${k}`, source, sink, 90, { customer: owners[8 + k], firm, price: 20 }),
  );
  const billing = {
    customers: arrange([
      outsideTariff('Outside'),
      ...['A', 'B'].map((id) => ({ id, servicesTariff: true, rentShare: 1 })),
    ]),
    loads: [{ id: 'L2', stationPower: true }],
    generators: [{ id: 'G1', scheduleClass: 'renewable' }],
    events: [{ kind: 'local-reliability', target: 'G0', ...during('1:00', '2:00') }],
    tccs: [
      {
        id: 'C',
        customer: 'B',
        injection: end('proxy', 'P'),
        withdrawal: end('zone', 'J'),
        mw: 33.3,
        ...during('0:00', '9:00'),
      },
    ],
    amounts: ['non-iso-facilities', 'dispute', 'reliability-penalty'].map((kind) => ({
      month: '2019-07',
      kind,
      cents: 1_000_003,
    })),
  };
  const day = new PostedDay({ generators: arrange(generators), loads: arrange(loads), billing });
  const settings = ({ mws, ...prices }, unitOf, transactionOf) => ({
    ...prices,
    units: Object.fromEntries(
      generators.map(({ id }, k) => [id, { mw: mws[k], spinningMw: Math.abs(mws[4 + k]), ...unitOf(mws[8 + k]) }]),
    ),
    loads: Object.fromEntries(loads.map(({ id }, k) => [id, mws[12 + k]])),
    transactions: arrange(deals.map((deal, k) => transactionOf(deal, Math.abs(mws[16 + k])))),
  });
  day.ahead(
    '0:00',
    '2:00',
    settings(
      periods[0],
      () => ({}),
      (deal, flow) => [deal, flow],
    ),
  );
  const outcome = { failedMw: 7, curtailedMw: 3, withinCustomerControl: true, rtcSourceLbmp: 41.3, rtcSinkLbmp: 39.9 };
  for (const [k, span] of [
    ['0:00', '0:25'],
    ['0:25', '1:10'],
    ['1:10', '2:00'],
  ].entries()) {
    day.real(
      ...span,
      settings(
        periods[k + 1],
        (actualMw) => ({ actualMw }),
        (deal, flow) => [deal, flow, outcome],
      ),
    );
  }
  return day;
}

function audited(lines) {
  const findings = new Findings();
  checkLedgerSum(findings.at('ledger', 0), lines);
  return findings.failures.map(({ subject }) => subject);
}

test('the audit catches an uplift that the residual pays for, though the ledger sums to zero', () => {
  const lines = (...charges) => charges.map((charge, k) => ({ account: 'A', charge, item: '', cents: [k ? -5 : 5] }));
  expect(audited(lines('real-time-guarantee', 'local-guarantee-cost'))).toEqual([]);
  expect(audited(lines('real-time-guarantee', 'residual'))).toEqual(['guarantees and demand reductions']);
});

test('any day and its month balance, with a residual that its parts explain and little rounding', () => {
  const property = fc.property(scenario, (some) => {
    const day = dayOf(some);
    const settlement = day.settle();
    for (const dollars of settlement.residual.parts.rounding)
      expect(Math.abs(dollars)).toBeLessThan(0.005 * settlement.lines.length);
    const total = (...charges) =>
      centsOf(settlement.lines.filter(({ charge }) => charges.some((start) => charge.startsWith(start))));
    expect(total('residual')).toBe(sum(settlement.residual.cents));
    expect(total('tcc-payment', 'congestion-rent')).toBe(sum(settlement.residual.congestionRentCents));
    expect(audited(settlement.lines)).toEqual([]);
    const bill = billed([settlement], day.billing);
    expect(centsOf([...bill.dayTotals, ...bill.lines].filter(({ account }) => account === ISO.financialImpact))).toBe(
      0,
    );
  });
  fc.assert(property, { seed, numRuns: 40 });
});

test('the order of customers changes nothing', () => {
  const property = fc.property(scenario, (some) => {
    const [forwards, backwards] = [dayOf(some), dayOf(some, (list) => list.toReversed())];
    const [first, second] = [settleDay(forwards), settleDay(backwards)];
    expect(second.lines).toEqual(first.lines);
    expect(billed([second], backwards.billing).lines).toEqual(billed([first], forwards.billing).lines);
  });
  fc.assert(property, { seed, numRuns: 25 });
});

test("a customer's line opens to entries that add up to it, each with the inputs that its charge names", () => {
  const property = fc.property(scenario, (some) => {
    for (const { account, charge, cents, entries } of traceDay(dayOf(some), () => true).lines) {
      if (account.startsWith('ISO: ')) continue;
      expect(Math.abs(sum(entries.map(({ amount }) => amount)) * 100 - sum(cents)), charge).toBeLessThanOrEqual(1.001);
      expect(new Set(entries.map(({ inputs }) => inputs.length)), charge).toEqual(
        new Set([CHARGES[charge].inputs.length]),
      );
    }
  });
  fc.assert(property, { seed, numRuns: 15 });
});
