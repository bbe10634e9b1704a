import { expect, test } from 'vitest';
import { dayAheadMarkets } from '../../bench/day-ahead-markets.js';
import { createArtifacts } from '../../record/artifacts.js';
import { aCase, DATE, mustRun, unit } from '../support/cases.js';
import { memoryStore, runDays } from '../support/direct-run.js';

const generators = [
  mustRun('Base', [[100, 20]]),
  unit('Peaker', [[100, 60]], { minGenMw: 20, minGenCostPerHour: 1400, startUpCost: 500, minRunHours: 4 }),
  unit('Coal', [[100, 10]], { minGenMw: 50, startMinutes: 48 * 60, initial: { on: false, hours: 99 } }),
];
const parts = { generators, load: { A: { '0:00': 80, '22:00': 150, '24:00': 80 } } };
const clear = (kase) => dayAheadMarkets(kase, [DATE, '2019-07-16'], createArtifacts(memoryStore()));

test("the benches' day-ahead markets are the workflow's, across midnight", async () => {
  const days = await runDays(aCase(parts), { days: 2, hours: 0 });
  expect(days[0].plan.longStartOutlook).toBe(true);
  expect(await clear(aCase(parts))).toEqual(days.map(({ dayAhead }) => dayAhead));
});

test('a day that needs a step which the benches lack is refused', async () => {
  await expect(clear(aCase({ ...parts, settings: { tariff: '2003' } }))).rejects.toThrow('pass 3');
});
