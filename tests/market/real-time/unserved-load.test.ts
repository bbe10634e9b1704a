import { describe, expect, test } from 'vitest';
import { auditedDay, TARIFFS } from '../../support/audited.js';
import { aCase, at, lbmps, line, mustRun, outage } from '../../support/cases.js';

test.each(TARIFFS)('load is shed on the island that is short (%s)', async (tariff) => {
  const day = await auditedDay(
    aCase({
      settings: { tariff, network: { losses: true } },
      branches: [line('A', 'B'), line('A', 'C', null, { resistancePu: 0.01 })],
      generators: [mustRun('Main', [[300, 20]]), mustRun('Small', [[40, 70]], { bus: 'B' })],
      load: { A: 100, B: 60, C: 50 },
      events: [outage('branch', 'A-B', '0:00', '1:00', false)],
    }),
  );
  expect([day.at(at('0:30')).loadsMw, day.at(at('0:30')).shedMw]).toEqual([[100, 40, 50], 20]);
});

describe('load curtailment as the last remedy for an overload (16.3.4.2)', () => {
  const pocket = (settings, branches = [line('A', 'B', 100, { resistancePu: 0.01 })], load = { A: 100, B: 190 }) =>
    auditedDay(
      aCase({
        settings,
        branches,
        generators: [mustRun('Main', [[500, 20]]), mustRun('City', [[50, 70]], { bus: 'B' })],
        load,
      }),
    );
  const realTime = { curtailLoad: true };

  test('is off by default', async () => {
    const { loadsMw, shedMw, constraints } = (await pocket({})).at(at('0:30'));
    expect([loadsMw, shedMw, constraints[0].violationMw]).toEqual([[100, 190], 0, 40]);
  });

  test.each(TARIFFS)('takes what is needed from the load behind the limit (%s)', async (tariff) => {
    const interval = (await pocket({ tariff, realTime })).at(at('0:30'));
    expect([...interval.loadsMw, interval.shedMw].map((mw) => +mw.toFixed(2))).toEqual([100, 150, 40]);
    expect(lbmps(interval)).toEqual([20, 4020]);
    expect(interval.relief.at(-1).step).toBe(7);
    expect(interval.notices.some(({ kind }) => kind === 'load-shed')).toBe(true);
  });

  test('allows for losses', async () => {
    const { constraints, loadsMw } = (await pocket({ realTime, network: { losses: true } })).at(at('0:30'));
    // Half of the line's 1 MW of losses falls at its far end.
    expect([constraints[0].flowMw, loadsMw[1]].map((mw) => +mw.toFixed(1))).toEqual([100, 149.5]);
  });

  test('begins where it helps most', async () => {
    // A-B carries two thirds of what B takes and a third of what C takes: 120 MW, so 30 MW at B relieve it.
    const { loadsMw } = (
      await pocket({ realTime }, [line('A', 'B', 100), line('A', 'C'), line('C', 'B')], { B: 200, C: 60 })
    ).at(at('0:30'));
    expect(loadsMw.map((mw) => +mw.toFixed(1))).toEqual([170, 60]);
  });
});
