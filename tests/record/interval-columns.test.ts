import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createArtifacts } from '../../record/artifacts.js';

const figure = fc.oneof(
  fc.constant(0),
  fc.integer({ min: -1e9, max: 1e9 }).map((n) => n / 1e4),
  fc.double({ noNaN: true, noDefaultInfinity: true }).map((n) => n + 0),
);
const figures = (names) => Object.fromEntries(names.split(' ').map((name) => [name, figure]));
const plain = { noNullPrototype: true };
const always = {
  ...figures('startUpCost basePointMw signalMw actualMw upperLimitMw'),
  ...figures('regulationMw spinningMw nonSynchronizedMw thirtyMinuteMw'),
  on: fc.boolean(),
  treatment: fc.constantFrom('off', 'starting'),
};
const unit = fc.record(
  { ...always, instructed: fc.constant('rtd'), storedMwh: figure },
  { ...plain, requiredKeys: Object.keys(always) },
);
const price = fc.record({ ...figures('lbmp energy losses congestion'), rule: fc.constantFrom('A', 'B') }, plain);

test('an interval, stored in columns, is read back exactly', async () => {
  const blobs = new Map();
  const artifacts = createArtifacts({
    get: async (key) => blobs.get(key),
    put: async (key, bytes) => blobs.set(key, bytes),
  });
  const few = (item) => fc.array(item, { maxLength: 3 });
  const property = fc.asyncProperty(few(unit), few(price), async (units, buses) => {
    const interval = { start: 0, units, prices: { buses, zones: buses } };
    expect(await artifacts.get('interval', await artifacts.put('interval', interval))).toStrictEqual(interval);
  });
  await fc.assert(property, { seed: 2010 });
});
