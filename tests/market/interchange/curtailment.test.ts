import { beforeAll, describe, expect, it } from 'vitest';
import { cutsFor } from '../../../market/interchange/curtailment-order.js';
import { acts, borderDay, flows } from '../../support/border-day.js';
import {
  aCase,
  anExport,
  anImport,
  at,
  border,
  derate,
  during,
  lbmps,
  line,
  mustRun,
  outputs,
  unit,
} from '../../support/cases.js';
import { runDay } from '../../support/direct-run.js';

describe('the order of cuts', () => {
  const { system } = aCase({
    load: {},
    generators: [],
    borders: [border('P'), border('Line', { advanceReservations: true })],
  });
  const cuts = (transactions, reliefMw) => {
    const candidates = transactions.map((transaction) => ({ transaction, mw: transaction.mw, effect: 1 }));
    return cutsFor(system, candidates, reliefMw).map(({ transaction, mw }) => `${transaction.id} ${mw}`);
  };

  it('takes the lowest-bid export first', () => {
    expect(cuts([anExport('High', 'P', 50, 90), anExport('Low', 'P', 50, 60)], 70)).toEqual(['Low 50', 'High 20']);
  });

  it('does not prorate a transaction with a minimum run', () => {
    const equals = [
      anImport('Run', 'P', 60, 40, { minRunHours: 4 }),
      anImport('a', 'P', 30, 40),
      anImport('b', 'P', 60, 40),
    ];
    expect(cuts(equals, 30)).toEqual(['a 10', 'b 20']);
    expect(cuts(equals, 100)).toEqual(['a 30', 'b 60', 'Run 10']);
  });

  it('follows reservation priority on a Scheduled Line, whatever the bids', () => {
    const senior = anImport('Senior', 'Line', 50, 90, { reservationPriority: 2 });
    expect(cuts([senior, anImport('Junior', 'Line', 50, 10, { reservationPriority: 1 })], 60)).toEqual([
      'Junior 50',
      'Senior 10',
    ]);
  });
});

describe('the seven steps of 16.3.4.2', () => {
  let day;
  beforeAll(async () => {
    day = await runDay(borderDay(), { hours: 12 });
  });

  it('cuts non-firm service by priority, then bid, then pro rata', () => {
    expect(acts(day.at(at('1:15')))).toEqual([
      [1, 'N1', 50],
      [1, 'N2a', 30],
      [1, 'N2b', 40],
    ]);
    expect(flows(day.at(at('1:15')))).toEqual({ N1: 0, N2a: 30, N2b: 40, N2c: 100, Firm: 100 });
  });

  it('cuts firm service only when no non-firm is left', () => {
    expect(acts(day.at(at('1:35')))).toEqual([
      [1, 'N2a', 30],
      [1, 'N2b', 40],
      [1, 'N2c', 100],
      [4, 'Firm', 40],
    ]);
  });

  it('does not reinstate non-firm service when the limit returns', () => {
    expect(flows(day.at(at('1:55')))).toMatchObject({ N1: 0, N2a: 0, N2b: 0, N2c: 0 });
  });

  it("cuts a neighbour's non-firm flow before it redispatches, and stops when that is enough", () => {
    expect(acts(day.at(at('3:10')))).toEqual([[2, 'Loop', 20]]);
    expect(outputs(day.at(at('3:10')))[1]).toBe(0);
    expect(acts(day.at(at('3:30')))).toEqual([
      [2, 'Loop', 10],
      [3, null, 30],
    ]);
  });

  it('commits, cuts exports and sheds the rest, when supply falls short', () => {
    // 980 MW of load and export against 600 + 100 + 50 + 50.
    expect(acts(day.at(at('9:15')))).toEqual([
      [3, 'Turbine', 20],
      [4, 'Export', 30],
      [7, null, 130],
    ]);
    expect(day.at(at('9:15')).shedMw).toBe(130);
  });

  it('goes below minimum generation and then decommits the dearest, in overgeneration', () => {
    // 360 MW of load against minimums of 400. Dear bids $50 a MWh, Steam $20 and Cheap $10.
    expect(acts(day.at(at('11:20')))).toEqual([
      [5, 'Steam', 10],
      [6, 'Dear', 50],
    ]);
    expect(day.at(at('11:20')).overgenerationMw).toBe(0);
  });

  it('gives each act its reason', () => {
    expect(day.at(at('1:15')).relief[0].reason).toBe(
      'Non-firm, NERC priority 1, bid $30/MWh: cut for 120.0 MW over the import limit of P.',
    );
  });
});

describe('what is cut', () => {
  it('is only what helps the violated line', async () => {
    // B is 20 MW short of what the line and its own unit can bring. Only the export from B helps.
    const kase = aCase({
      branches: [line('A', 'B', 100)],
      generators: [mustRun('West', [[500, 20]]), mustRun('City', [[100, 50]], { bus: 'B' })],
      load: { B: 150 },
      realTimeLoad: { B: { '0:00': 150, '0:20': 180, '0:25': 150 } },
      borders: [border('PA'), border('PB', { bus: 'B' })],
      transactions: [anExport('From A', 'PA', 40, 100, { nercPriority: 1 }), anExport('From B', 'PB', 40, 900)],
    });
    const interval = (await runDay(kase, { hours: 1 })).at(at('0:20'));
    expect(acts(interval).filter(([, target]) => target)).toEqual([[4, 'From B', 20]]);
    expect(interval.notices).toEqual([]);
  });

  it('is no more than manual operation above the normal limit needs', async () => {
    const kase = aCase({
      generators: [mustRun('Steam', [[100, 20]], { emergencyUpperMw: 130 })],
      load: { A: 90 },
      realTimeLoad: { A: { '0:00': 90, '0:20': 112, '0:25': 90 } },
    });
    const interval = (await runDay(kase, { hours: 1 })).at(at('0:20'));
    expect([acts(interval), interval.shedMw]).toEqual([[[5, 'Steam', 12]], 0]);
  });

  it('is foreseen by RTC, which starts a thirty-minute unit for an hour already scheduled', async () => {
    const kase = aCase({
      generators: [
        mustRun('Steam', [[100, 20]]),
        unit('Peaker', [[60, 90]], { minGenMw: 10, minGenCostPerHour: 1000, startMinutes: 30 }),
      ],
      load: { A: { '0:00': 90, '1:00': 150 } },
      borders: [border('P', { importMw: 100 })],
      transactions: [anImport('Import', 'P', 80, 5, during('1:00', '3:00'))],
      events: [derate('external-interface', 'P', 20, '0:10', '3:00')],
    });
    const interval = (await runDay(kase, { hours: 2 })).at(at('1:00'));
    expect([flows(interval), outputs(interval), lbmps(interval)]).toEqual([{ Import: 20 }, [100, 30], [90]]);
  });
});
