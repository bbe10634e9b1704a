import { beforeAll, describe, expect, it } from 'vitest';
import { isoTime } from '../../../market/calendar/time.js';
import { aCase, anImport, at, border, during, line, mustRun, requirement, series, unit } from '../../support/cases.js';
import { audit, bid, described, runForAudit } from './support.js';

// Lossless, so that it can be followed by hand. Losing Twin leaves A-B to carry everything, which holds the two to
// 150 MW. Cheap sets $20 at A and Dear sets $50 at B. Peaker runs day-ahead from 02:00 to 05:00.
const kase = (losses = false) =>
  aCase({
    settings: { network: { losses }, dayAhead: { lookAheadHours: 4 } },
    branches: [
      line('A', 'B', 100, { emergencyMw: 150, resistancePu: 0.01 }),
      line('A', 'B', 100, { emergencyMw: 200, resistancePu: 0.01, id: 'Twin' }),
    ],
    interfaces: [{ id: 'Across', forwardMw: 400, reverseMw: null, branches: [{ branch: 'A-B', sign: 1 }] }],
    contingencies: [{ id: 'Twin out', branches: ['Twin'] }],
    borders: [border('PJM', { importMw: 30, rampMw: 100 })],
    generators: [
      mustRun('Cheap', [[400, 20]], { responseMwPerMinute: 4, spinningPrice: 1, regulationPrice: 2 }),
      mustRun('Dear', [[150, 50]], { bus: 'B' }),
      unit('Peaker', [[100, 80]], {
        bus: 'B',
        minGenMw: 20,
        minGenCostPerHour: 1600,
        minRunHours: 3,
        minDownHours: 2,
        initial: { on: false, hours: 9 },
      }),
      mustRun('Lake', [[10, 0]], {
        reservoir: { capacityMwh: 500, initialMwh: 200, finalMwh: 100, chargeMw: 0, roundTripEfficiency: 1 },
      }),
    ],
    requirements: [requirement('Spin', 'spinning', 20, 500), requirement('Regulation', 'regulation', 30, 400)],
    load: { A: 50, B: { '0:00': 200, '2:00': 340, '5:00': 200 } },
    realTimeLoad: { B: { '0:00': 200, '0:30': 210, '2:00': 340, '5:00': 200 } },
    bids: [bid('Long', 'virtual-load', 'B', 10, 30, during('0:00', '2:00'))],
    transactions: [anImport('In', 'PJM', 50, 10)],
    series: [
      series('requirement', 'Regulation', { '0:00': 10, '0:45': 30, '1:00': 10 }, 'real-time'),
      series('requirement', 'Regulation', 10),
    ],
  });

const [CHEAP, DEAR, PEAKER, LAKE] = [0, 1, 2, 3];
const runs = {};
beforeAll(async () => {
  runs.day = await runForAudit(kase());
  const [day] = runs.day.refs;
  runs.hour = {
    ...runs.day,
    refs: [{ ...day, intervals: day.intervals.slice(0, 12), settlement: undefined, finished: false }],
  };
  runs.lossy = await runForAudit(kase(true), { hours: 0 });
});

// Each of these makes a change to one kind of artifact, at one time.
const system = (change) => ({ system: change });
const pass = (change, hour = 1) => ({
  'day-ahead-pass': ({ solved }) => solved && change(solved.clearings[hour], solved),
});
const rtd = (change, clock = '0:30') => ({
  'rtd-pass': ({ solved }) => solved?.binding.start === at(clock) && change(solved.binding),
});
const posted = (change, clock = '0:30') => ({ interval: (result) => result.start === at(clock) && change(result) });
const postedHour = (change) => ({ 'day-ahead': ({ hours }) => change(hours[1]) });
const add = (target, amounts) => Object.entries(amounts).map(([field, amount]) => (target[field] += amount));
const set = Object.assign;
const everywhere = ({ prices }, amounts) =>
  [...prices.buses, ...prices.zones, ...prices.proxies].map((price) => add(price, amounts));
const shift = ({ units }, from, to, mw) => [add(units[from], { outputMw: -mw }), add(units[to], { outputMw: mw })];

const PLANTED = [
  ['a hundredth of a MW from nowhere', 'balance', 'system', '0:30', rtd((c) => add(c.units[DEAR], { outputMw: 0.01 }))],
  ['a load that is not the forecast', 'inputs', 'Load B', '0:30', rtd((c) => add(c.loadsMw, { 1: -1 }))],
  [
    'an offer that was not bid',
    'inputs',
    'Dear',
    '1:00',
    pass((c) => set(c.offers, { Dear: unit('', [[150, 49]]).offer })),
  ],
  ['a branch over its rating', 'flows', 'Twin', '0:00', system((s) => set(s.branches[1], { normalMw: 74.9 }))],
  ['an interface over its limit', 'flows', 'Across', '0:00', system((s) => set(s.interfaces[0], { forwardMw: 74.9 }))],
  [
    'an overload after a contingency',
    'contingencies',
    'A-B after Twin out',
    '0:30',
    rtd((c) => shift(c, DEAR, CHEAP, 0.1)),
  ],
  [
    'a contingency left unsecured',
    'contingencies',
    'Twin after Other',
    '0:00',
    system((s) => [s.contingencies.push({ id: 'Other', branches: ['A-B'] }), set(s.branches[1], { emergencyMw: 140 })]),
  ],
  [
    'output above the upper limit',
    'unit-limits',
    'Dear',
    '2:00',
    system((s) => set(s.generators[DEAR], { normalUpperMw: 149 })),
  ],
  ['output below minimum generation', 'unit-limits', 'Peaker', '2:00', pass((c) => shift(c, PEAKER, DEAR, 25), 2)],
  [
    'output in an outage',
    'unit-limits',
    'Dear',
    '0:00',
    {
      timeline: (t) =>
        t.events.push({
          kind: 'outage',
          equipment: { kind: 'generator', id: 'Dear' },
          forced: false,
          ...during('0:00', '1:00'),
        }),
    },
  ],
  [
    'limits narrowed to fit the price',
    'unit-limits',
    'Dear',
    '0:30',
    rtd((c) => set(c.units[DEAR], { upperMw: c.units[DEAR].outputMw })),
  ],
  [
    'a day-ahead ramp beyond the rate',
    'ramps',
    'Dear',
    '2:00',
    system((s) => set(s.generators[DEAR], { responseMwPerMinute: 1.6 })),
  ],
  [
    'a real-time ramp beyond the rate',
    'ramps',
    'Dear',
    '0:30',
    system((s) => set(s.generators[DEAR], { responseMwPerMinute: 1.9 })),
  ],
  [
    'a ramp from a level never posted',
    'ramps',
    'Cheap',
    '0:30',
    { 'real-time-state': (s) => s.at === at('0:30') && add(s.units[CHEAP], { reachableMw: 1 }) },
  ],
  [
    'a run that is too short',
    'run-times',
    'Peaker',
    '5:00',
    system((s) => set(s.generators[PEAKER], { minRunHours: 4 })),
  ],
  [
    'a start that is too soon',
    'run-times',
    'Peaker',
    '2:00',
    system((s) => set(s.generators[PEAKER], { minDownHours: 12 })),
  ],
  ['stored energy from nowhere', 'stored-energy', 'Lake', '1:00', pass((c) => add(c.units[LAKE], { storedMwh: 0.01 }))],
  [
    'stored energy lost in real time',
    'stored-energy',
    'Lake',
    '0:30',
    posted((r) => add(r.units[LAKE], { storedMwh: -0.01 })),
  ],
  [
    'reserve beyond ten minutes of ramp',
    'capability',
    'Cheap',
    '0:30',
    rtd((c) => set(c.units[CHEAP], { spinningMw: 41 })),
  ],
  ['reserve that was not offered', 'capability', 'Dear', '1:00', pass((c) => set(c.units[DEAR], { spinningMw: 1 }))],
  [
    'reserve with no headroom',
    'capability',
    'Cheap',
    '0:00',
    system((s) => set(s.generators[CHEAP], { normalUpperMw: 180 })),
  ],
  [
    'a shortage that is not reported',
    'requirements',
    'Regulation',
    '0:45',
    rtd((c) => set(c.requirements[1], { shortMw: 0 }), '0:45'),
  ],
  ['a shortage with no notice', 'slacks', 'Regulation', '0:45', posted((r) => set(r, { notices: [] }), '0:45')],
  [
    'imports over the transfer limit',
    'transactions',
    'PJM',
    '0:00',
    system((s) => set(s.externalInterfaces[0], { importMw: 29 })),
  ],
  ['interchange that ramps too fast', 'transactions', 'PJM', '1:00', pass((c) => set(c.transactionsMw, { In: 131 }))],
  [
    'a price that is not the sum of its parts',
    'components',
    'B',
    '0:30',
    posted((r) => add(r.prices.buses[1], { lbmp: 0.0001 })),
  ],
  [
    'congestion that the shadow prices do not give',
    'congestion',
    'B',
    '0:30',
    rtd((c) => add(c.constraints[0], { shadowPrice: 0.01 })),
  ],
  [
    'a zonal price apart from its buses',
    'derived-prices',
    'B',
    '1:00',
    pass((c) => add(c.prices.zones[1], { lbmp: 0.01, congestion: 0.01 })),
  ],
  [
    'a reserve price apart from its requirements',
    'derived-prices',
    'A',
    '1:00',
    pass((c) => add(c.prices.ancillary[0], { spinning: 0.01 })),
  ],
  [
    'a shadow price on a slack branch',
    'shadow-prices',
    'Twin',
    '0:30',
    rtd((c) =>
      c.constraints.push({
        kind: 'branch',
        facility: 'Twin',
        direction: 1,
        flowMw: 75,
        limitMw: 100,
        violationMw: 0,
        shadowPrice: 1,
      }),
    ),
  ],
  [
    'a violation at less than the shortage cost',
    'shadow-prices',
    'A-B',
    '0:30',
    rtd((c) => [shift(c, DEAR, CHEAP, 5), add(c.constraints[0], { violationMw: 5, flowMw: 5 })]),
  ],
  [
    'a shortage priced off its demand curve',
    'shadow-prices',
    'Regulation',
    '0:45',
    rtd((c) => set(c.requirements[1], { shadowPrice: 2 }), '0:45'),
  ],
  [
    'a ramp value with no ramp binding',
    'shadow-prices',
    'Dear',
    '0:30',
    rtd((c) => set(c.units[DEAR], { rampPrice: 1 })),
  ],
  [
    'a price on a slack transfer limit',
    'shadow-prices',
    'PJM',
    '0:00',
    system((s) => set(s.externalInterfaces[0], { importMw: 40 })),
  ],
  ['every price a cent too high', 'support', 'Dear', '0:30', rtd((c) => everywhere(c, { lbmp: 0.01, energy: 0.01 }))],
  [
    'every price a cent too low',
    'support',
    'Cheap',
    '1:00',
    pass((c) => everywhere(c, { lbmp: -0.01, energy: -0.01 })),
  ],
  [
    'a reserve price above the marginal offer',
    'support',
    'Cheap',
    '0:30',
    rtd((c) => add(c.requirements[0], { shadowPrice: 0.01 })),
  ],
  [
    'stored energy sold under its value',
    'support',
    'Lake',
    '1:00',
    pass((c) => [set(c.units[LAKE], { outputMw: 5 }), add(c.units[LAKE], { storedEnergyPrice: 1 })]),
  ],
  ['a bid cleared above its price', 'support', 'Long', '1:00', pass((c) => set(c.bidsMw, { Long: 5 }))],
  [
    'an import refused under the price',
    'support',
    'In',
    '1:00',
    pass((c) => add(c.prices.proxies[0], { lbmp: 1, congestion: 1 })),
  ],
  [
    'load shed at an ordinary price',
    'support',
    'load in the island of A',
    '0:30',
    rtd((c) => [add(c.units[DEAR], { outputMw: -1 }), set(c, { shedMw: 1 })]),
  ],
  [
    'a posted base point that no pass gave',
    'posted-schedules',
    'Dear',
    '0:30',
    posted((r) => add(r.units[DEAR], { basePointMw: 0.01 })),
  ],
  [
    'a posted schedule that no pass gave',
    'posted-schedules',
    'Load B',
    '1:00',
    postedHour((h) => add(h.loadsMw, { 1: 0.01 })),
  ],
  [
    'a posted price that no pass gave',
    'posted-prices',
    'B',
    '1:00',
    postedHour((h) => add(h.prices.zones[1], { lbmp: 1, energy: 1 })),
  ],
  [
    'a proxy price changed with no constraint',
    'posted-prices',
    'PJM',
    '0:30',
    {
      ...rtd((c) => set(c, { proxyConstraints: [] })),
      rtc: (r) => set(r, { proxyRecords: [] }),
      ...posted((r) => add(r.prices.proxies[0], { lbmp: 1, congestion: 1 })),
    },
  ],
  ['an interval that ends early', 'coverage', 'the interval', '0:35', posted((r) => add(r, { end: -1 }))],
  ['a figure that is missing', 'balance', 'system', '0:30', rtd((c) => set(c, { lossesMw: undefined }))],
  ['a list that is cut short', 'record', 'its artifacts', '0:30', rtd((c) => c.units.pop())],
];

const LOSSY = [
  [
    'losses that the flows do not have',
    'losses',
    'system',
    '1:00',
    pass((c) => [add(c, { lossesMw: 0.01 }), add(c.units[CHEAP], { outputMw: 0.01 })]),
  ],
  [
    'a loss component from the wrong factor',
    'loss-components',
    'B',
    '1:00',
    pass((c) => [add(c.deliveryFactors.buses, { 1: 0.001 }), add(c.prices.buses[1], { losses: 0.02, lbmp: 0.02 })]),
  ],
];

const lineOf = ({ lines }, charge, item) =>
  lines.find((one) => one.charge === charge && (item === undefined || one.item === item));
/** Moves cents to a line from the residual, so that the ledger still sums to zero. */
const overpaid = (charge, item, hour, cents = 2) => ({
  settlement: (ledger) => [
    add(lineOf(ledger, charge, item).cents, { [hour]: cents }),
    ledger.lines.push({ account: 'Utility A', charge: 'residual', item: '', cents: [-cents] }),
  ],
});

const IN_THE_DAY = [
  [
    'a cent left in the clearing account',
    'ledger',
    'the clearing account',
    '0:00',
    { settlement: (ledger) => add(ledger.lines[0].cents, { 0: 1 }) },
  ],
  ['a day-ahead sale overpaid', 'ledger-lines', 'Cheap of Cheap Co', '3:00', overpaid('day-ahead-sale', 'Cheap', 3)],
  [
    'real-time load undercharged',
    'ledger-lines',
    'Load B of Utility B',
    '1:00',
    overpaid('withdrawal-above-schedule', 'Load B', 1),
  ],
  ['reserves overpaid', 'ledger-lines', 'Cheap of Cheap Co', '4:00', overpaid('day-ahead-spinning', 'Cheap', 4)],
  ['congestion rent overpaid', 'ledger-lines', 'congestion rent', '4:00', overpaid('congestion-rent', undefined, 4)],
  [
    'a sale paid to another account',
    'ledger-lines',
    'In of Dear Co',
    '0:00',
    { settlement: (ledger) => set(lineOf(ledger, 'day-ahead-sale', 'In'), { account: 'Dear Co' }) },
  ],
];

describe.each([
  ['hour', PLANTED],
  ['lossy', LOSSY],
  ['day', IN_THE_DAY],
])('in a run (%s), the audit', (name, planted) => {
  it('finds nothing until an error is planted', async () => {
    expect(described(await audit(runs[name]))).toEqual([]);
  });

  it.each(planted)('catches %s', async (_, check, subject, clock, tamper) => {
    const { passed, failures } = await audit(runs[name], tamper);
    expect(passed).toBe(false);
    expect(failures).toContainEqual(expect.objectContaining({ check, subject, time: isoTime(at(clock)) }));
  });
});

it('holds real time, as well as the day-ahead market, to minimum run times', async () => {
  const { failures } = await audit(
    runs.day,
    system((s) => set(s.generators[PEAKER], { minRunHours: 4 })),
  );
  expect(failures).toContainEqual(
    expect.objectContaining({ check: 'run-times', stage: 'RTD physical pass', error: 1 }),
  );
});

it('catches a day that ends an interval short', async () => {
  const [day] = runs.day.refs;
  const { failures } = await audit({ ...runs.day, refs: [{ ...day, intervals: day.intervals.slice(0, -1) }] });
  expect(failures).toContainEqual(expect.objectContaining({ check: 'coverage', subject: 'the day', error: 300 }));
});

it('counts a slack that was reported, and does not fail it', async () => {
  // Cheap can regulate 20 MW, so 30 MW falls short for the three intervals from 00:45.
  expect(await audit(runs.hour)).toMatchObject({
    passed: true,
    reportedSlacks: [{ kind: 'reserve-shortage', periods: 3 }],
  });
});
