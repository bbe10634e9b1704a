import { describe, expect, test } from 'vitest';
import { auditedDay, TARIFFS } from '../../support/audited.js';
import { acts, flows } from '../../support/border-day.js';
import {
  aCase,
  anExport,
  anImport,
  at,
  block,
  border,
  derate,
  during,
  lbmps,
  line,
  mustRun,
  outputs,
  requirement,
} from '../../support/cases.js';

const gas = mustRun('Gas', [[500, 70]]);
const abroad = (fields = {}) => mustRun('Abroad', [[300, 10]], { bus: 'X', ...fields });
const proxyLbmps = ({ prices }) => prices.proxies.map(({ lbmp }) => lbmp);
const across = (limits, { settings, ...parts } = {}) =>
  aCase({
    settings: { dayAhead: { lookAheadHours: 4 }, ...settings },
    branches: [line('X', 'A', null, { resistancePu: 0.01 })],
    borders: [border('P', { bus: 'X', ...limits })],
    generators: [gas, abroad()],
    load: { A: 200 },
    ...parts,
  });

describe('a generator on an external bus', () => {
  test.each(TARIFFS.flatMap((tariff) => [false, true].map((losses) => [tariff, losses])))(
    'keeps to the import limit, which its price then shows (%s, losses %s)',
    async (tariff, losses) => {
      const day = await auditedDay(across({ importMw: 50 }, { settings: { tariff, network: { losses } } }), 2);
      for (const period of [day.dayAhead.hours[1], day.at(at('0:05')), day.at(at('1:30'))]) {
        expect(outputs(period)[1]).toBe(50);
        expect([...lbmps(period), ...proxyLbmps(period)].map((lbmp) => +lbmp.toFixed(3))).toEqual([70, 10, 10]);
      }
    },
  );

  test('shares the limit with imports by price, and gains room from exports', async () => {
    const transactions = [
      anImport('Cheaper', 'P', 30, 5),
      anImport('Dearer', 'P', 30, 15),
      anExport('Out', 'P', 25, 60),
    ];
    const day = await auditedDay(across({ importMw: 50 }, { transactions }), 2);
    expect([outputs(day.at(at('1:30')))[1], flows(day.at(at('1:30')))]).toEqual([
      45,
      { Cheaper: 30, Dearer: 0, Out: 25 },
    ]);
  });

  test('keeps to it even when load is shed for that', async () => {
    const day = await auditedDay(across({ importMw: 50 }, { load: { A: 600 } }));
    expect([outputs(day.dayAhead.hours[0]), outputs(day.at(at('0:30'))), day.at(at('0:30')).shedMw]).toEqual([
      [500, 50],
      [500, 50],
      50,
    ]);
  });

  test.each([
    [{ mode: 'self-committed-fixed' }, 50],
    [{ minGenMw: 80 }, 0],
    [{ mode: 'iso-committed-flexible', minGenMw: 40, minGenCostPerHour: 400, startMinutes: 30 }, 50],
  ])('keeps to it however it bids: %o', async (fields, mw) => {
    const day = await auditedDay(across({ importMw: 50 }, { generators: [gas, abroad(fields)] }));
    expect([day.dayAhead.hours[0], day.at(at('0:50'))].map((period) => outputs(period)[1])).toEqual([mw, mw]);
  });

  test('backs down for a derate before firm imports are cut', async () => {
    const parts = {
      transactions: [anImport('Firm', 'P', 30, 5)],
      events: [
        derate('external-interface', 'P', 40, '0:10', '0:30'),
        derate('external-interface', 'P', 20, '0:30', '0:50'),
      ],
    };
    const day = await auditedDay(across({ importMw: 50 }, parts));
    const levels = (clock) => [outputs(day.at(at(clock)))[1], flows(day.at(at(clock))).Firm];
    expect(['0:05', '0:20', '0:40'].map(levels)).toEqual([
      [20, 30],
      [10, 30],
      [0, 20],
    ]);
  });

  test('keeps to the ramp limit', async () => {
    const cheaper = { generator: 'Abroad', market: 'both', ...during('1:00', '48:00'), offer: abroad().offer };
    const generators = [gas, mustRun('Abroad', [[300, 900]], { bus: 'X' })];
    const day = await auditedDay(across({ rampMw: 60 }, { generators, offers: [cheaper] }), 2);
    expect(day.dayAhead.hours.slice(0, 5).map((hour) => outputs(hour)[1])).toEqual([0, 60, 120, 180, 200]);
    expect(['0:55', '1:00', '1:05'].map((clock) => outputs(day.at(at(clock)))[1])).toEqual([0, 60, 120]);
  });
});

describe("a proxy bus's own limits (17.1.6.1)", () => {
  const pair = (own, parts) => {
    const [first, second] = [border('P', { importMw: 150 }), border('Q')];
    const kase = aCase({ generators: [gas], load: { A: 300 }, borders: [first], ...parts });
    kase.system.proxies.push({ ...second.proxy, externalInterface: 'P', ...own });
    return kase;
  };

  test.each(TARIFFS)('hold and price that bus alone (%s)', async (tariff) => {
    const transactions = [anImport('By P', 'P', 60, 30), anImport('By Q', 'Q', 100, 10)];
    const day = await auditedDay(pair({ importMw: 40 }, { transactions, settings: { tariff } }), 2);
    expect(proxyLbmps(day.dayAhead.hours[1])).toEqual([70, 10]);
    expect(flows(day.at(at('1:30')))).toEqual({ 'By P': 60, 'By Q': 40 });
    if (tariff !== '2001') expect(proxyLbmps(day.at(at('1:30')))).toEqual([70, 10]);
  });

  test('hold exports and ramps too', async () => {
    const transactions = [anExport('Out', 'Q', 100, 90, during('1:00', '48:00'))];
    const { dayAhead } = await auditedDay(pair({ exportMw: 70, rampMw: 30 }, { transactions }), 0);
    expect(dayAhead.hours.slice(1, 5).map(({ transactions }) => transactions[0].scheduledMw)).toEqual([30, 60, 70, 70]);
  });
});

describe('steps that help only together', () => {
  const stuck = ({ settings, generators = [], transactions = [], limitMw = 110, load = 350, steam = {} }) =>
    aCase({
      settings: { ...settings, network: { marginMw: 0, ...settings?.network } },
      branches: [line('A', 'B', 400, { resistancePu: 0.001 })],
      borders: [border('West'), border('East', { bus: 'B', area: 'NE' })],
      generators: [mustRun('Hydro', [[100, 20]]), mustRun('Steam', [[200, 50]], { bus: 'B', ...steam }), ...generators],
      transactions: [anImport('Firm', 'West', 150, 5), ...transactions],
      load: { B: load },
      events: [derate('branch', 'A-B', limitMw, '0:10', '0:30')],
    });
  const turbine = (id, price) => block(id, 40, price, { bus: 'B' });
  const overloadMw = ({ passes }) =>
    Math.max(0, ...passes.physical.solved.binding.constraints.map((c) => c.violationMw));

  test.each(TARIFFS)('a start and a cut (%s)', async (tariff) => {
    const day = await auditedDay(stuck({ settings: { tariff }, generators: [turbine('Turbine', 90)] }));
    const interval = day.at(at('0:15'));
    expect([outputs(interval), flows(interval).Firm, overloadMw(interval)]).toEqual([[0, 200, 40], 110, 0]);
    expect(lbmps(interval)[0]).toBe(20);
  });

  test('two starts, and no more of a cut than they can replace', async () => {
    const day = await auditedDay(
      stuck({ settings: { tariff: '2003' }, limitMw: 50, generators: [turbine('One', 90), turbine('Two', 95)] }),
    );
    const interval = day.at(at('0:15'));
    expect([outputs(interval), flows(interval).Firm, overloadMw(interval)]).toEqual([[0, 200, 40, 40], 70, 20]);
  });

  test('a cut on each side', async () => {
    const day = await auditedDay(stuck({ load: 290, transactions: [anExport('Out', 'East', 60, 500)] }));
    expect([flows(day.at(at('0:15'))), overloadMw(day.at(at('0:15')))]).toEqual([{ Firm: 110, Out: 20 }, 0]);
  });

  test('a cut and manual operation', async () => {
    const day = await auditedDay(stuck({ steam: { emergencyUpperMw: 250 } }));
    expect([outputs(day.at(at('0:15'))), flows(day.at(at('0:15'))).Firm]).toEqual([[0, 240], 110]);
  });
});

test.each([
  ['0:10', '2:00'],
  ['0:55', '2:00'],
])('non-firm service cut for a derate at %s flows again from %s', async (from, resumes) => {
  const events = [{ ...derate('external-interface', 'P', 0, from, '9:00'), end: at(from) + 600 }];
  const kase = aCase({
    generators: [gas],
    load: { A: 300 },
    borders: [border('P')],
    transactions: [anImport('Non-firm', 'P', 30, 5, { nercPriority: 1 })],
    events,
  });
  const day = await auditedDay(kase, 3);
  expect([at(resumes) - 1, at(resumes)].map((moment) => flows(day.at(moment))['Non-firm'])).toEqual([0, 30]);
  expect(acts(day.at(at(from) + 300))).toEqual([[1, 'Non-firm', 30]]);
});

test.each([
  [false, 'A'],
  [true, undefined],
])('an export that is recallable (%s) counts among Available Reserves (1.1)', async (recallable, rule) => {
  const day = await auditedDay(
    aCase({
      generators: [gas],
      load: { A: 400 },
      borders: [border('P')],
      transactions: [anExport('Out', 'P', 60, 900, { recallable })],
      requirements: [requirement('Thirty', 'thirty-minute', 80, 25)],
      demandResponse: [{ id: 'Shops', customer: 'Aggregator', program: 'scr', load: 'Load A', mw: 30, price: 300 }],
      events: [{ kind: 'demand-response-call', zones: [], ...during('0:00', '1:00') }],
    }),
  );
  // Gas has 70 MW spare, which is 40 without the 30 called. The export's 60 bring that past the 80 required.
  expect(day.at(at('0:30')).scarcity?.rule).toBe(rule);
});
