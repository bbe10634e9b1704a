import { expect, it } from 'vitest';
import { aCase, mustRun, requirement, unit } from '../../support/cases.js';
import { runDay } from '../../support/direct-run.js';

it('does not stop a unit whose reserve its minimum down time would then withhold', async () => {
  const terms = {
    minGenMw: 10,
    minGenCostPerHour: 300,
    startMinutes: 10,
    minDownHours: 2,
    initial: { on: true, hours: 9 },
  };
  const kase = aCase({
    generators: [
      mustRun('Base', [[200, 20]]),
      unit('Turbine', [[50, 90]], { ...terms, spinningPrice: 0, nonSynchronizedPrice: 0 }),
    ],
    requirements: [requirement('Ten', 'ten-minute', 30, 750)],
    load: { A: 100 },
    settings: { dayAhead: { lookAheadHours: 4 } },
  });
  const { dayAhead } = await runDay(kase, { hours: 0 });
  // Running costs $100 an hour more than Base; stopping would leave 30 MW short at $750 for two hours.
  expect(dayAhead.notices).toEqual([]);
  expect(dayAhead.hours.filter(({ units }) => !units[1].committed)).toEqual([]);
});
