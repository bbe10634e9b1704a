import { expect, it } from 'vitest';
import { aCase, during, line, mustRun } from '../../support/cases.js';
import { runDay } from '../../support/direct-run.js';

it('clears a virtual bid at the zonal price that it settles at, when the load sits at one bus', async () => {
  const kase = aCase({
    branches: [line('A', 'B', 50)],
    zones: [{ id: 'Z' }],
    buses: ['A', 'B'].map((id) => ({ id, zone: 'Z', loadShare: 1, shuntMw: 0 })),
    loads: [{ id: 'Load B', customer: 'Utility', zone: 'Z', bus: 'B' }],
    generators: [mustRun('Cheap', [[200, 20]]), mustRun('Dear', [[200, 60]], { bus: 'B' })],
    load: { B: 100 },
    bids: [
      { id: 'Long', customer: 'Trader', kind: 'virtual-load', zone: 'Z', mw: 10, price: 50, ...during('0:00', '1:00') },
    ],
  });
  const [hour] = (await runDay(kase, { hours: 0 })).dayAhead.hours;
  // All the load is at B, so the zone's price is B's $60 and not the buses' mean of $40.
  expect(hour.prices.zones[0].lbmp).toBe(60);
  expect(hour.bids[0].clearedMw).toBe(0);
});
