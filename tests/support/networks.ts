import fc from 'fast-check';
import { Grid } from '../../market/network/grid.js';
import { systemOf, ZONE } from '../../market/standalone/parts.js';

const busesOf = (branches) => [...new Set(branches.flatMap(({ from, to }) => [from, to]))].sort();

/** The first bus by name is the reference, and one whose name begins with X lies outside the control area. */
export function gridWith(branches, parts = {}) {
  const buses = busesOf(branches).map((id) => ({
    id,
    zone: id.startsWith('X') ? null : ZONE,
    loadShare: 1,
    shuntMw: 0,
  }));
  return new Grid(systemOf({ referenceBus: buses[0].id, buses, branches, generators: [], ...parts }), []);
}

export const offer = (bus, maxMw, price, fields = {}) => ({
  ...{ id: `${bus} at ${price}`, bus, on: true, minMw: 0, maxMw },
  cost: { polynomial: [0, price] },
  ...fields,
});

export function network(branches, loads, units, parts = {}) {
  const ids = [...new Set([...busesOf(branches), ...Object.keys(loads), ...units.map(({ bus }) => bus)])].sort();
  const buses = ids.map((id) => ({ id, loadMw: loads[id] ?? 0, shuntMw: 0 }));
  return { baseMva: 100, referenceBus: ids[0], buses, branches, dcLines: [], units, ...parts };
}

const between = (min, max, scale = 1) => fc.integer({ min, max }).map((n) => n / scale);

const wiring = fc.record({
  reactancePu: between(20, 300, 1000),
  resistancePu: between(1, 20, 1000),
  tap: fc.constantFrom(1, 1, 0.95, 1.07),
  shiftDegrees: fc.constantFrom(0, 0, 0, 0.2, -0.3),
  normalMw: between(40, 150),
  ends: fc.tuple(fc.nat(1000), fc.nat(1000)),
});

/** A meshed network of 3 to 12 buses. Each bus has a dear unit that can carry its load. */
export const randomNetwork = fc.integer({ min: 3, max: 12 }).chain((size) =>
  fc
    .record({
      wires: fc.array(wiring, { minLength: size + 1, maxLength: 2 * size }),
      loads: fc.array(between(0, 120), { minLength: size, maxLength: size }),
      cheap: fc.array(fc.tuple(fc.nat(size - 1), between(50, 400), between(500, 6000, 100)), {
        minLength: 1,
        maxLength: 4,
      }),
    })
    .map(({ wires, loads, cheap }) => {
      const name = (bus) => `B${String(bus).padStart(2, '0')}`;
      const branches = wires.map(({ ends: [a, b], ...wire }, k) => {
        const from = k + 1 < size ? k + 1 : a % size;
        const to = k + 1 < size ? b % from : (from + 1 + (b % (size - 1))) % size;
        return {
          id: `L${k}`,
          from: name(from),
          to: name(to),
          ...wire,
          emergencyMw: 1.3 * wire.normalMw,
          inService: true,
        };
      });
      const units = [
        ...cheap.map(([bus, mw, price], k) => offer(name(bus), mw + 0.37 * (k + 1), price + 0.001 * k)),
        ...loads.map((_, bus) => offer(name(bus), 500, 100 + Math.sqrt(50 * bus))),
      ];
      return network(branches, Object.fromEntries(loads.map((mw, bus) => [name(bus), mw + 10.1])), units);
    }),
);
