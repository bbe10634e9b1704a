import { auditDays } from '../../../record/audit/days.js';
import {
  aCase,
  anExport,
  anImport,
  at,
  block,
  border,
  camCall,
  derate,
  during,
  line,
  mustRun,
  outage,
  requirement,
  series,
  unit,
} from '../../support/cases.js';
import { runDays } from '../../support/direct-run.js';

/** Runs a case, settling each day that is dispatched in full. */
export async function runForAudit(kase, options = {}) {
  return forAudit(await runDays(kase, options));
}

export function forAudit(days) {
  const refs = days.map(({ date, plan, index, intervals, refs: dayAhead }) => {
    const stored = intervals.map(({ start, refs }) => ({ start, ...refs }));
    const settlement = index.settlement?.posted.ref;
    return { date, inputs: plan.inputs, dayAhead, intervals: stored, settlement, finished: !!settlement };
  });
  return { days, refs, artifacts: days[0].artifacts };
}

/** Audits a run. `tamper` may change a copy of each artifact as it is read. */
export function audit({ artifacts, refs }, tamper = {}) {
  const get = async (kind, ref) => {
    const value = await artifacts.get(kind, ref);
    if (!tamper[kind]) return value;
    const copy = structuredClone(value);
    tamper[kind](copy);
    return copy;
  };
  return auditDays({ ...artifacts, get }, refs);
}

export const described = ({ failures }) =>
  failures.map(
    ({ check, time, stage, subject, message }) => `${check} ${time.slice(8, 19)} ${stage} ${subject}: ${message}`,
  );

export const bid = (id, kind, zone, mw, price, fields = {}) => ({
  id,
  customer: 'Trader',
  kind,
  zone,
  mw,
  price,
  ...during('0:00', '48:00'),
  ...fields,
});

const rate = (mw) => ({ responseMwPerMinute: mw, emergencyResponseMwPerMinute: 1.5 * mw });
const reservoir = (capacityMwh, chargeMw) => ({
  capacityMwh,
  initialMwh: capacityMwh / 2,
  finalMwh: capacityMwh / 2,
  chargeMw,
  roundTripEfficiency: 0.85,
});

/** A meshed system with one of everything, and real-time trouble packed into its first three hours. */
export function busyCase(tariff = '2013', changes = {}) {
  const lossy = { resistancePu: 0.01 };
  return aCase({
    settings: {
      tariff,
      network: { losses: true, security: 'all', marginMw: 5 },
      dayAhead: { lookAheadHours: 4 },
      interchange: { nycaRampMw: 150 },
    },
    branches: [
      line('A', 'F', 260, { ...lossy, emergencyMw: 330 }),
      line('F', 'J', 150, { ...lossy, emergencyMw: 230, tap: 1.05 }),
      line('A', 'J', 150, { ...lossy, emergencyMw: 210, reactancePu: 0.2, shiftDegrees: -2 }),
      line('A', 'J', 150, { ...lossy, emergencyMw: 210, reactancePu: 0.25, id: 'A-J 2' }),
      line('X', 'A'),
      line('X', 'F', null, { reactancePu: 0.3 }),
    ],
    dcLines: [{ id: 'Cable', from: 'A', to: 'J', minMw: -20, maxMw: 20, inService: true }],
    interfaces: [
      {
        id: 'City',
        forwardMw: 300,
        reverseMw: null,
        branches: ['F-J', 'A-J', 'A-J 2'].map((branch) => ({ branch, sign: 1 })),
      },
    ],
    contingencies: [{ id: 'Tower', branches: ['A-J 2', 'X-F'] }],
    unscheduledFlows: [{ id: 'Loop', entersAt: 'A', leavesAt: 'F', nercPriority: 2 }],
    borders: [
      border('PJM', {
        bus: 'X',
        importMw: 80,
        exportMw: 60,
        rampMw: 60,
        ties: [{ id: 'Ramapo', bus: 'F', share: 0.3 }],
      }),
      border('HQ', { area: 'HQ', importMw: 50, scheduling: 'dynamic' }),
    ],
    generators: [
      mustRun(
        'Base',
        [
          [200, 18],
          [420, 24],
        ],
        {
          minGenMw: 80,
          minGenCostPerHour: 1400,
          ...rate(6),
          emergencyUpperMw: 440,
          regulationPrice: 4,
          spinningPrice: 1,
        },
      ),
      unit(
        'Steam',
        [
          [120, 40],
          [200, 48],
        ],
        {
          bus: 'J',
          minGenMw: 40,
          minGenCostPerHour: 2000,
          startUpCost: 500,
          minRunHours: 3,
          minDownHours: 2,
          ...rate(2),
          regulationPrice: 7,
          spinningPrice: 2,
          thirtyMinutePrice: 0,
          initial: { on: false, hours: 10 },
        },
      ),
      unit('Diesel', [[60, 70]], {
        bus: 'F',
        minGenMw: 10,
        minGenCostPerHour: 750,
        startUpCost: 60,
        startMinutes: 10,
        minRunHours: 0.5,
        minDownHours: 0.5,
        ...rate(10),
        nonSynchronizedPrice: 0.5,
        spinningPrice: 1,
      }),
      block('Turbine', 40, 60, {
        bus: 'J',
        startUpCost: 100,
        minRunHours: 1,
        minDownHours: 1,
        nonSynchronizedPrice: 1,
        thirtyMinutePrice: 0.2,
      }),
      unit('Wind', [[100, -5]], { kind: 'wind', mode: 'self-committed-flexible' }),
      unit('Sun', [[30, 0]], { kind: 'solar', mode: 'self-committed-flexible', bus: 'F' }),
      unit('Cogen', [[40, 20]], { mode: 'self-committed-fixed', bus: 'F', ...rate(1) }),
      mustRun('Battery', [[20, 1]], {
        kind: 'storage',
        bus: 'J',
        reservoir: reservoir(40, 20),
        regulationPrice: 3,
        regulationMw: 5,
        spinningPrice: 0.5,
      }),
      mustRun('Hydro', [[30, 2]], { reservoir: reservoir(200, 0) }),
    ],
    requirements: [
      requirement('Regulation', 'regulation', 15, 300),
      requirement('Spin', 'spinning', 25, 400),
      requirement('East', 'ten-minute', 45, 200, ['F', 'J']),
      {
        ...requirement('Thirty', 'thirty-minute', 150, 0),
        demandCurve: [
          { upToMw: 20, price: 25 },
          { upToMw: null, price: 100 },
        ],
      },
    ],
    demandResponse: [{ id: 'Shops', customer: 'Aggregator', program: 'scr', load: 'Load J', mw: 80, price: 300 }],
    load: { A: 60, F: 110, J: { '0:00': 270, '1:00': 400, '2:00': 450, '5:00': 230, '16:00': 480, '20:00': 260 } },
    realTimeLoad: {
      J: {
        '0:00': 280,
        '0:30': 330,
        '1:00': 410,
        '1:40': 470,
        '2:00': 540,
        '2:30': 430,
        '5:00': 240,
        '16:00': 470,
        '20:00': 250,
      },
    },
    series: [
      series('upper-limit', 'Wind', { '0:00': 90, '1:00': 40, '6:00': 100 }),
      series('upper-limit', 'Sun', { '0:00': 0, '1:00': 20 }),
      series('self-schedule', 'Cogen', { '0:00': 20, '1:00': 35, '8:00': 0, '12:00': 30 }),
      series('inflow', 'Hydro', 8),
      series('bid-load', 'Load F', 80),
      series('unscheduled-flow', 'Loop', 15),
      series('tie-offset', 'Ramapo', 10),
    ],
    bids: [
      bid('Cap', 'price-capped-load', 'F', 30, 29, { load: 'Load F', customer: 'Utility F' }),
      bid('Long', 'virtual-load', 'A', 25, 21),
      bid('Short', 'virtual-supply', 'J', 30, 45),
    ],
    transactions: [
      anImport('Cheap', 'PJM', 100, 15),
      anExport('Sale', 'PJM', 10, 35, { minRunHours: 2 }),
      anImport('Dynamic', 'HQ', 60, 22),
      anImport('Contract', 'HQ', 10, 30, { sink: { kind: 'load', id: 'Load A' } }),
      {
        ...anImport('Bilateral', '', 50, null),
        source: { kind: 'generator', id: 'Base' },
        sink: { kind: 'load', id: 'Load J' },
      },
      {
        ...anImport('To hub', '', 5, null, { market: 'real-time' }),
        source: { kind: 'generator', id: 'Base' },
        sink: { kind: 'hub', id: 'F' },
      },
    ],
    events: [
      camCall('0:42:30', 'large-reserve-pickup'),
      camCall('2:41', 'maximum-generation-pickup', { zones: ['A'] }),
      derate('generator', 'Base', 250, '1:10', '1:30'),
      derate('external-interface', 'PJM', 30, '1:20', '1:50'),
      outage('branch', 'A-J 2', '2:10', '2:25'),
      outage('generator', 'Steam', '18:00', '19:00'),
      { kind: 'demand-response-call', zones: [], ...during('2:15', '2:30') },
      {
        kind: 'checkout-failure',
        transaction: 'Cheap',
        confirmedMw: 40,
        withinCustomerControl: true,
        start: at('2:00'),
        end: at('3:00'),
      },
    ],
    ...changes,
  });
}
