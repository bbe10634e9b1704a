import { aCase, anExport, anImport, block, border, derate, during, line, mustRun, series } from './cases.js';

const nonFirm = (nercPriority) => ({ nercPriority, ...during('1:00', '2:00') });
const realTime = (from, to) => ({ market: 'real-time', ...during(from, to) });

/** Each table's bus, with 80 MW offered at $10 over a 50 MW limit. */
export const TABLE_BUSES = ['general', 'nc', 'line'].flatMap((table) =>
  ['dynamic', 'variable', 'hourly', ...(table === 'general' ? ['cts'] : [])].map((scheduling) =>
    border(`${table}-${scheduling}`, {
      ...{ importMw: 50, scheduling, nonCompetitive: table === 'nc', designatedScheduledLine: table === 'line' },
    }),
  ),
);

/**
 * A day whose hours each hold one event at the border, under a $50 steam unit at A that runs from 300 to 1,000 MW:
 * 01 a derate and then a deeper one; 03 a full line with a neighbour's flow on it; 05 a failed checkout;
 * 07 every proxy table; 09 more load than supply; 11 overgeneration.
 */
export function borderDay(settings = {}) {
  const selfScheduled = { minGenMw: 50, manualMinMw: 50 };
  return aCase({
    settings,
    branches: [line('A', 'B', 100)],
    generators: [
      mustRun('Steam', [[1000, 50]], {
        minGenMw: 300,
        minGenCostPerHour: 6000,
        emergencyUpperMw: 1020,
        manualMinMw: 290,
      }),
      mustRun('City', [[100, 80]], { bus: 'B' }),
      mustRun('Dear', [], { ...selfScheduled, minGenCostPerHour: 2500 }),
      mustRun('Cheap', [], { ...selfScheduled, minGenCostPerHour: 500 }),
      block('Turbine', 20, 200, { mode: 'iso-committed-fixed' }),
    ],
    load: { A: { '0:00': 900, '7:00': 1000, '8:00': 900 }, B: 50 },
    realTimeLoad: {
      A: { '0:00': 900, '7:00': 1000, '8:00': 900, '11:20': 310, '11:40': 900 },
      B: { '0:00': 50, '3:10': 90, '3:30': 130, '3:50': 50 },
    },
    unscheduledFlows: [{ id: 'Loop', entersAt: 'A', leavesAt: 'B', nercPriority: 2 }],
    series: [series('unscheduled-flow', 'Loop', { '0:00': 0, '3:00': 30, '4:00': 0 })],
    borders: [border('P', { importMw: 400, externalZone: { id: 'PJM', ptid: 61847 } }), ...TABLE_BUSES],
    transactions: [
      anImport('N1', 'P', 50, 30, nonFirm(1)),
      anImport('N2a', 'P', 60, 40, nonFirm(2)),
      anImport('N2b', 'P', 80, 40, nonFirm(2)),
      anImport('N2c', 'P', 100, 20, nonFirm(2)),
      anImport('Firm', 'P', 100, 45, during('1:00', '2:00')),
      anImport('Failing', 'P', 100, 40, during('5:00', '6:00')),
      ...TABLE_BUSES.map(({ proxy }) => anImport(`Over ${proxy.id}`, proxy.id, 80, 10, realTime('7:00', '8:00'))),
      anExport('Export', 'P', 30, 500, during('9:00', '10:00')),
    ],
    events: [
      derate('external-interface', 'P', 270, '1:10', '1:30'),
      derate('external-interface', 'P', 60, '1:30', '1:45'),
      {
        kind: 'checkout-failure',
        transaction: 'Failing',
        confirmedMw: 0,
        withinCustomerControl: true,
        ...during('5:00', '6:00'),
      },
      derate('generator', 'Steam', 600, '9:10', '9:20'),
    ],
  });
}

export const acts = ({ relief = [] }) => relief.map(({ step, target, mw }) => [step, target ?? null, mw]);
export const flows = ({ transactions }) => Object.fromEntries(transactions.map((t) => [t.transaction.id, t.actualMw]));
