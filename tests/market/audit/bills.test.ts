import { beforeAll, describe, expect, it } from 'vitest';
import { activityRate } from '../../../market/audit/ledger/budget-rates.js';
import { NO_BILLING } from '../../../market/case/billing.js';
import { monthsFrom } from '../../../market/settlement/inputs/months.js';
import { auditRun } from '../../../record/audit/run.js';
import { RunRecord } from '../../../record/run-record.js';
import { publishVersion, readVersion, rebill } from '../../../record/settlement/versions.js';
import { aCase, DATE, during, mustRun, series, unit } from '../../support/cases.js';
import { runDay } from '../../support/direct-run.js';
import { aLoad, aTransaction, billed, end, MARKET, outsideTariff, PostedDay } from '../settlement/posted-day.js';
import { auditMonths, auditPostedDay } from './bills.js';
import { described } from './support.js';

// Every day and month in tests/market/settlement/ is audited as it is settled, so those tests hold the audit to their
// values too. These plant errors that leave the ledger summing to zero.

const amount = (kind, more = {}) => ({ month: '2019-07', kind, cents: 744_000, ...more });
const billing = {
  customers: [outsideTariff('Mill'), { id: 'Town', servicesTariff: true, rentShare: 1 }],
  loads: [{ id: 'Plant', stationPower: true }],
  events: [
    { kind: 'local-reliability', target: 'Late', ...during('0:00', '24:00') },
    { kind: 'self-supply', target: 'Moved', service: 'spinning', mw: 4, customer: 'Town', ...during('0:00', '2:00') },
    { kind: 'storm-watch', target: 'A-J', ...during('0:00', '2:00') },
  ],
  amounts: [
    ...['non-iso-facilities', 'nerc', 'bad-debt', 'working-capital', 'dispute'].map((kind) => amount(kind)),
    amount('financial-penalty', { customer: 'Trader' }),
    amount('reliability-penalty'),
    amount('reliability-penalty', { customer: 'Town', interest: { percentPerYear: 5, from: '2019-01-01' } }),
  ],
  years: [{ year: 2019, isoCosts: 150e6, estimatedWithdrawalMwh: 160e6, rates: {}, revenueRequirements: {} }],
};

function dayOfEverything() {
  const generators = [
    unit('Dear', [[100, 70]]),
    unit('Moved', [[100, 30]], { spinningPrice: 1 }),
    unit('Late', [[100, 120]], { bus: 'J' }),
    unit('Shops', [[10, 20]], { kind: 'demand-side', reducesLoad: 'Town' }),
  ];
  const loads = [aLoad('Town'), aLoad('City', 'J'), aLoad('Mill'), aLoad('Plant')];
  const demandResponse = [{ id: 'Relief', customer: 'Aggregator', program: 'scr', load: 'City', mw: 5, price: 300 }];
  const day = new PostedDay({ generators, loads, demandResponse, billing: { ...billing } });
  const claim = { date: day.dayAhead.date, generator: 'Late', cents: 50_000 };
  day.billing.claims = ['reliability', 'I-R3'].map((kind) => ({ ...claim, kind }));
  const deal = aTransaction('In', end('proxy', 'P'), MARKET, 50, { price: 10 });
  const loadsMw = { Town: 100, City: 110, Mill: 30, Plant: 10 };
  day.ahead('0:00', '2:00', {
    ...{ price: 50, parts: { J: [1, 9] }, services: { spinning: 5 }, loads: loadsMw, branchFlowsMw: [110] },
    ...{ units: { Dear: 100, Moved: { mw: 90, spinningMw: 10 }, Shops: 10 }, transactions: [[deal, 50]] },
  });
  const limit = { kind: 'branch', facility: 'A-J', direction: 1, flowMw: 60, shadowPrice: 10 };
  day.real('0:00', '2:00', {
    ...{ price: 80, parts: { J: [1, 10] }, loads: { ...loadsMw, Mill: 40 }, constraints: [limit] },
    units: { Dear: { mw: 90, actualMw: 100 }, Moved: 60, Late: { mw: 50, instructed: 'supplemental' }, Shops: 6 },
    transactions: [[deal, 20, { failedMw: 10, curtailedMw: 20, withinCustomerControl: true, rtcSourceLbmp: 40 }]],
    demandResponseMw: { Relief: 5 },
  });
  return day.real('1:00', '1:10', { pickUp: { zones: [] } });
}

/** Moves a dollar to the first line of a charge from another account's line of the same, or else from a new one. */
function withDollarMoved(lines, charge) {
  const copy = structuredClone(lines);
  const line = copy.find((one) => one.charge === charge && one.cents.some(Boolean));
  const other = copy.find((one) => one.charge === charge && one.account !== line.account);
  const payer = other ?? { ...line, account: 'Bystander', cents: line.cents.map(() => 0) };
  const k = line.cents.findIndex(Boolean);
  [line.cents[k], payer.cents[k]] = [line.cents[k] + 100, payer.cents[k] - 100];
  return { lines: other ? copy : [...copy, payer], account: line.account };
}

const naming = (check, account) => expect.stringMatching(new RegExp(`^${check}, (.* of )?${account}: `));

describe('in a day and a month with every kind of line, the audit', () => {
  const day = dayOfEverything();
  const settlement = day.settle();
  const [[bill, tables, tallies]] = billed([settlement], billing).months;
  const each = (check, charges) => charges.map((charge) => [charge, check]);

  it.each([
    ...each('side-payments', ['day-ahead-guarantee', 'real-time-guarantee', 'pick-up-guarantee', 'margin-assurance']),
    ...each('side-payments', ['import-guarantee', 'import-financial-impact', 'reliability-claim', 'local-rule-claim']),
    ...each('side-payments', ['demand-reduction', 'demand-response', 'scr-guarantee']),
    ...each('ledger-lines', ['energy-imbalance', 'demand-reduction-imbalance', 'self-supply-credit']),
    ...each('shares', ['residual', 'residual-station-power', 'residual-adjustment', 'reserve-cost', 'guarantee-cost']),
    ...each('shares', ['local-guarantee-cost', 'margin-assurance-cost', 'import-guarantee-cost', 'local-rule-cost']),
    ...each('shares', ['demand-reduction-cost', 'demand-response-cost', 'scr-guarantee-cost', 'non-iso-facilities']),
    ...each('shares', ['congestion-rent', 'storm-watch-advance', 'financial-impact-held']),
  ])('catches a dollar of %s in the wrong account', (charge, check) => {
    const { lines, account } = withDollarMoved(settlement.lines, charge);
    expect(auditPostedDay(day, lines).failures).toContainEqual(naming(check, account));
  });

  it.each([
    ...['budget-injection', 'budget-withdrawal', 'budget-demand-response', 'budget-credit-withdrawal', 'nerc'],
    ...['bad-debt', 'working-capital', 'dispute', 'financial-penalty', 'penalty-credit', 'storm-watch'],
    ...['reliability-penalty', 'reliability-penalty-interest', 'reliability-penalty-injection'],
  ])("catches a dollar of the month's %s in the wrong account", (charge) => {
    const { lines, account } = withDollarMoved(bill.lines, charge);
    expect(auditMonths([[{ ...bill, lines }, tables, tallies]])).toContainEqual(naming('shares', account));
  });

  it('catches a payment that is missing together with its uplift', () => {
    const lines = settlement.lines.filter(({ charge }) => !charge.startsWith('import-guarantee'));
    // 20 MW for an hour at $80, less the bid of $10.
    expect(auditPostedDay(day, lines).failures).toContain(
      'side-payments, In of Trader: its import-guarantee is 0, not 1400',
    );
  });

  it('fails a charge that it has no rule for', () => {
    const fee = (account, cents) => ({ account, charge: 'handling-fee', item: '', cents: [cents] });
    const { failures } = auditPostedDay(day, [...settlement.lines, fee('Town', -500), fee('City', 500)]);
    expect(failures).toEqual([naming('shares', 'Town'), naming('shares', 'City')]);
  });

  it('catches output beyond Compensable Overgeneration that is paid', () => {
    const lines = structuredClone(settlement.lines);
    // Dear made 100 MW, and is settled on its base point of 90 and 3 more.
    lines.find(({ item, charge }) => item === 'Dear' && charge === 'injection-below-schedule').cents[0] += 7 * 8000;
    expect(auditPostedDay(day, lines).failures).toContainEqual(expect.stringContaining('energy is 0, not -560'));
  });
});

it('catches an imbalance that lapsed and was not charged', () => {
  const tables = { customers: [outsideTariff('Mill')] };
  const dayOn = (date) => new PostedDay({ date, loads: [aLoad('Mill')], billing: tables });
  const taken = dayOn(DATE).real('1:00', '2:00', { price: 80, loads: { Mill: 1.5 } });
  const returned = taken.ahead('2:00', '3:00', { loads: { Mill: 0.5 } });
  const [july, [bill, ...rest]] = billed(
    [dayOn('2019-08-31').settle()],
    tables,
    billed([returned.settle()], tables),
  ).months;
  // 1 MWh is left, at 150% of $80.
  expect(auditMonths([july, [{ ...bill, lines: [] }, ...rest]])).toEqual([
    'shares, Mill of Mill: its unreturned-imbalance is 0, not -120',
  ]);
});

it("resets the virtual rate from three years' history, within a quarter of the last (6.1.2.4.4)", () => {
  const year = (year, rates) => ({ year, rates, revenueRequirements: { virtual: 1_200_000 } });
  const years = [year(2017, {}), year(2018, { virtual: 0.1 }), year(2019, {})];
  const rate = (revenue) => {
    const activity = monthsFrom('2015-07', 36).map((month) => ({ month, activity: 'virtual', revenue, mwh: 1e6 }));
    return activityRate({ years, activity }, 'virtual', 2019);
  };
  // $120,000 too little was collected, so $1,320,000 is needed from 12,000,000 MWh.
  expect([90_000, 0].map(rate)).toEqual([0.11, 0.125]);
});

describe('in a rebilled run, the audit', { timeout: 120_000 }, () => {
  let record;
  let versions;
  beforeAll(async () => {
    const kase = aCase({
      generators: [mustRun('Base', [[200, 30]])],
      loads: [aLoad('Town'), aLoad('City')].map((load) => ({ ...load, id: `Load ${load.id}` })),
      load: {},
      series: ['Town', 'City'].map((name) => series('load', `Load ${name}`, 50)),
      settings: { dayAhead: { lookAheadHours: 4 } },
    });
    ({ record } = await runDay({ ...kase, billing: { ...NO_BILLING, amounts: [amount('nerc'), amount('dispute')] } }));
    const meters = [{ kind: 'load', id: 'Load Town', mwh: 150, ...during('1:00', '3:00') }];
    const location = { kind: 'zone', id: 'A' };
    const prices = [{ market: 'real-time', location, product: 'lbmp', price: 90, ...during('2:00', '3:00') }];
    versions = [await readVersion(record, 1)];
    for (const changes of [{ meters }, { prices }]) {
      versions.push(
        await rebill(record, versions.at(-1), { meters: [], prices: [], faults: [], ...changes }, 'True-up'),
      );
      await publishVersion(record, versions.at(-1));
    }
  }, 120_000);

  /** Audits the run with some artifacts read in place of others. */
  function auditWith(replace) {
    const { artifacts } = record;
    const get = async (kind, ref) => (await replace(ref)) ?? artifacts.get(kind, ref);
    return auditRun(new RunRecord(record.blobs, { ...artifacts, get }, record.id));
  }

  it('passes every version', async () => {
    expect(described(await auditRun(record))).toEqual([]);
  });

  it('catches a version that leaves out a correction, and a bill whose totals are not its days', async () => {
    const [second, third] = versions.slice(1).map(({ days }) => days[0].settlement);
    const { failures } = await auditWith((ref) =>
      ref === third ? record.artifacts.get('settlement', second) : undefined,
    );
    const found = (stage) => failures.find((one) => one.stage === stage && one.subject === 'Load Town of Town');
    // 25 MWh beyond its schedule, at $30 in place of $90.
    expect(found('ledger, version 3').message).toBe('its real-time-energy is -750, not -2250');
    expect(found('monthly bill, version 3').error).toBeCloseTo(1500);
    expect(failures.every(({ stage }) => stage.endsWith('version 3'))).toBe(true);
  });

  it('catches monthly charges that ignore a corrected meter, but for NERC charges', async () => {
    const [first, second] = versions.map(({ months }) => months[0].bill);
    const [{ lines }, bill] = await Promise.all([first, second].map((ref) => record.artifacts.get('month-bill', ref)));
    const { failures } = await auditWith((ref) => (ref === second ? { ...bill, lines } : undefined));
    expect(failures.map(({ subject, message }) => `${subject} ${message.split(' ')[1]}`).sort()).toEqual([
      'City dispute',
      'Town dispute',
    ]);
  });
});
