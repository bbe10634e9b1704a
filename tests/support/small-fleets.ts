import fc from 'fast-check';
import { HOUR } from '../../market/calendar/time.js';
import { generatorAt, hourOf, problemWith, systemOf, unitPoint, ZONE } from '../../market/standalone/parts.js';

// Commitment problems on one bus, with units of 100 MW, that are small enough to solve exactly.

export const int = (min, max) => fc.integer({ min, max });
export const anyUnit = fc.record({
  ...{
    minMw: int(10, 50),
    price: int(15, 45),
    rise: fc.constantFrom(0.3, 6),
    noLoad: int(0, 400),
    startUp: int(0, 1500),
  },
  ...{ minRun: int(1, 5), minDown: int(1, 4), switchMw: int(50, 100), quick: fc.boolean() },
  past: fc.option(fc.record({ on: fc.boolean(), hours: int(1, 6) })),
});

export function unitProblem({ minMw, price, rise, noLoad, startUp, minRun, minDown, switchMw, quick, past }, hours) {
  const steps = [75, 100].map((upToMw, k) => ({ upToMw, price: price + k * rise }));
  const point = {
    ...unitPoint(undefined, minMw, 100, { baseMw: minMw, baseCostPerHour: noLoad + minMw * price, steps }),
    services: { spinning: { mw: 30, price: 1 }, nonSynchronized: quick ? { mw: 100, price: 2 } : undefined },
    startUp: [0, 4].map((offlineHours) => ({ offlineHours, cost: startUp + 50 * offlineHours })),
  };
  const initial = past ? { on: past.on, since: -past.hours * HOUR } : undefined;
  const times = { minRunSeconds: minRun * HOUR, minDownSeconds: minDown * HOUR };
  return { points: Array(hours).fill(point), commitment: { initial, ...times, startMw: switchMw, stopMw: switchMw } };
}

export function problemOf(units, loadsMw, reserveMw) {
  const requirements = [
    { id: 'ten', product: 'ten-minute', zones: [], mw: reserveMw, demandCurve: [{ upToMw: null, price: 200 }] },
  ];
  const system = systemOf({
    ...{ referenceBus: 'A', buses: [{ id: 'A', zone: ZONE, loadShare: 1, shuntMw: 0 }], requirements },
    generators: units.map((_, i) => generatorAt(`unit ${i}`, 'A')),
  });
  return problemWith({ system, points: loadsMw.map((mw, t) => hourOf(system, t, [mw])), units });
}
