import { expect, it } from 'vitest';
import { DaysTally } from '../../record/results/compare.js';
import { aCase, camCall, line, mustRun } from '../support/cases.js';
import { runDay } from '../support/direct-run.js';

const generators = [mustRun('Old steam', [[100, 20]]), mustRun('constructor', [[100, 50]])];

/** The day's first hour, with an empty ledger. */
async function day(parts) {
  const kase = aCase({ generators, load: { A: 90 }, ...parts });
  const { dayAhead, intervals } = await runDay(kase, { hours: 1 });
  return { system: kase.system, dayAhead, intervals, settlement: { lines: [] } };
}

const compared = (a, b) => new DaysTally().add({ a, b }).result();
const same = await day({});

it('finds nothing between runs whose generators are listed in another order', async () => {
  expect(compared(same, await day({ generators: generators.toReversed() }))).toMatchObject({
    identical: true,
    realTime: { periods: 12, changedPeriods: 0, first: null, prices: [], schedules: [] },
  });
});

it('says where real time first parts, and by how much over the whole', async () => {
  const { identical, dayAhead, realTime } = compared(
    same,
    await day({ realTimeLoad: { A: { '0:00': 90, '0:40': 130 } } }),
  );
  expect([identical, dayAhead.first, realTime.changedPeriods]).toEqual([false, null, 4]);
  expect(realTime.first.start).toBe('2019-07-15T00:40:00-04:00');
  expect(realTime.first.differences[0]).toEqual({ kind: 'load', id: 'Load A', quantity: 'energy', a: 90, b: 130 });
  expect(realTime.prices[0]).toMatchObject({ kind: 'zone', a: 20, b: 30, largest: { a: 20, b: 50 } });
  expect(realTime.schedules).toContainEqual(expect.objectContaining({ id: 'constructor', a: 0, b: 10 }));
  expect(realTime.cost).toEqual({ a: 1800, b: expect.closeTo(1800 + (10 * 20 + 30 * 50) / 3, 2) });
});

it('weighs intervals of different lengths by their seconds', async () => {
  const split = await day({ events: [camCall('0:12:30', 'base-points-asap')] });
  expect(compared(same, split)).toMatchObject({ identical: true, realTime: { periods: 14 } });
});

it('shows a location that only one run has', async () => {
  const { dayAhead } = compared(same, await day({ branches: [line('A', 'B')] }));
  expect(dayAhead.prices).toContainEqual(expect.objectContaining({ kind: 'bus', id: 'B', a: null, b: 20 }));
});

it('lists a bill whose charges move though its total does not', () => {
  const billed = (energy, residual) => ({
    ...same,
    settlement: {
      lines: [
        { account: '__proto__', charge: 'real-time-energy', cents: [energy] },
        { account: '__proto__', charge: 'residual', cents: [residual] },
        { account: 'Other', charge: 'residual', cents: [7] },
      ],
    },
  });
  const { identical, bills } = compared(billed(1000, 50), billed(900, 150));
  expect(identical).toBe(false);
  expect(bills).toMatchObject([
    {
      account: '__proto__',
      a: 10.5,
      b: 10.5,
      charges: [
        { a: 10, b: 9 },
        { a: 0.5, b: 1.5 },
      ],
    },
  ]);
});
