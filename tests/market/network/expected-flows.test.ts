import { expect, it } from 'vitest';
import { aCase, anImport, at, border, line, mustRun, outputs, series } from '../../support/cases.js';
import { runDay } from '../../support/direct-run.js';

// West fills whatever room the line into B has left.
const parts = {
  generators: [mustRun('West', [[300, 20]]), mustRun('City', [[300, 50]], { bus: 'B' })],
  load: { B: 200 },
};

it("expects day-ahead the 30-day mean of an unscheduled flow, on-peak and off, and in real time today's", async () => {
  // It flowed 10 MW until 07:00 on Friday 12 July, 30 MW until 23:00, and then 10 MW until 60 MW today.
  const flow = {
    ...series('unscheduled-flow', 'Loop', 0, 'real-time'),
    stamps: ['-72:00', '-65:00', '-49:00', '0:00'].map(at),
    values: [10, 30, 10, 60],
  };
  const unscheduledFlows = [{ id: 'Loop', entersAt: 'A', leavesAt: 'B' }];
  const day = await runDay(aCase({ ...parts, branches: [line('A', 'B', 100)], unscheduledFlows, series: [flow] }), {
    hours: 1,
  });
  expect([day.dayAhead.hours[6], day.dayAhead.hours[7], day.intervals[0]].map((result) => outputs(result)[0])).toEqual([
    90, 70, 40,
  ]);
});

it('sends a share of an import, and an offset, over a controlled tie', async () => {
  const kase = aCase({
    ...parts,
    branches: [line('A', 'B', 100), line('X', 'A')],
    borders: [border('PJM', { bus: 'X', ties: [{ id: 'Ramapo', bus: 'B', share: 0.4 }] })],
    transactions: [anImport('In', 'PJM', 50, 5)],
    series: [series('tie-offset', 'Ramapo', 10)],
  });
  const { dayAhead, intervals } = await runDay(kase, { hours: 1 });
  for (const result of [dayAhead.hours[0], intervals[0]]) {
    // 20 + 10 MW reach B over the tie, and the other 20 take room on the line.
    expect(outputs(result)).toEqual([80, 70]);
    expect(result.prices.proxies[0].lbmp).toBe(0.6 * 20 + 0.4 * 50);
  }
});
