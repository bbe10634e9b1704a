import { expect, it } from 'vitest';
import { aCase, mustRun, series } from '../../support/cases.js';
import { runDay } from '../../support/direct-run.js';

it('warns when the bid load clears but the forecast cannot be served', async () => {
  const load = { A: { '0:00': 80, '17:00': 130, '18:00': 80 } };
  const kase = aCase({ generators: [mustRun('Steam', [[100, 20]])], load, series: [series('bid-load', 'Load A', 80)] });
  const { dayAhead } = await runDay(kase, { hours: 0 });
  expect(dayAhead.notices).toEqual([
    {
      kind: 'reliability',
      message: 'For forecast load, in pass 4, 17:00-04:00: 30.00 MW of load could not be served.',
    },
  ]);
});
