import { writeCase } from '../../formats/case-folder/write.js';
import { aCase, line, mustRun, outage, requirement } from '../support/cases.js';

/** Names that would run as markup, end a script, or be a formula, if they were not kept as text. */
export const PEAKER = '<img src=x onerror=alert(1)>';
export const FUEL = '</script><b>oil';
export const CUSTOMER = '=Peak & "Sons"';

/**
 * Two lines of 150 MW bring $20 power to the city, J. One trips at 17:30, and from 17:35 the dispatch knows it. The city's
 * 200 MW then need 50 MW of a $900 unit, so its price is $20 of energy and $880 of congestion. From 17:00 it also
 * takes 12 MW more than the 188 that it bought day-ahead: 1 MWh in each interval.
 */
export function writeSpikeCase(folder) {
  const kase = aCase({
    generators: [
      mustRun('Hydro', [[500, 20]], { fuel: 'hydro', spinningPrice: 0 }),
      mustRun(PEAKER, [[100, 900]], { bus: 'J', fuel: FUEL, customer: CUSTOMER }),
    ],
    branches: ['North', 'South'].map((id) => line('A', 'J', 150, { id })),
    interfaces: [
      {
        id: 'Into J',
        branches: ['North', 'South'].map((branch) => ({ branch, sign: 1 })),
        forwardMw: 280,
        reverseMw: null,
      },
    ],
    requirements: [requirement('Spin', 'spinning', 30, 100)],
    load: { J: 188 },
    realTimeLoad: { J: { '0:00': 188, '17:00': 200, '18:00': 188 } },
    events: [outage('branch', 'South', '17:30', '17:45')],
  });
  return writeCase(kase, folder);
}
