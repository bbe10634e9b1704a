import fc from 'fast-check';
import { expect, it } from 'vitest';
import { InputError } from '../../../formats/input-error.js';
import { parsePglibUc } from '../../../formats/pglib-uc/read.js';
import { pglibCase, thermal } from '../../support/pglib-uc.js';

const read = (text) => parsePglibUc(text, 'day.json');
const withUnit = (fields, rest) => JSON.stringify(pglibCase([50, 60], { G1: thermal(fields) }, rest), null, 1);
const points = (...pairs) => ({ piecewise_production: pairs.map(([mw, cost]) => ({ mw, cost })) });

it('keeps a unit called __proto__', () => {
  expect(read(withUnit().replace('G1', '__proto__')).thermal[0].id).toBe('__proto__');
});

it('prices output by the cheapest mix of the points', () => {
  expect(read(withUnit(points([20, 200], [40, 900], [60, 1000], [100, 2200]))).thermal[0].curve).toEqual({
    baseMw: 20,
    baseCostPerHour: 200,
    steps: [
      { upToMw: 60, price: 20 },
      { upToMw: 100, price: 30 },
    ],
  });
});

it.each([
  [withUnit().replace('50,', '50'), /day.json, row 5: This is not JSON/],
  ['[]', /The file: .*expected object/],
  ['['.repeat(1_000_000), /nested over the limit of 16/],
  [withUnit({}, { demand: [50] }), /demand: Expected one value for each of the 2 time periods/],
  [withUnit({ ramp_up_limit: 'fast' }), /thermal_generators.G1.ramp_up_limit/],
  [withUnit({ power_output_minimum: 200 }), /G1.power_output_minimum: It is over the maximum/],
  [withUnit(points([20, 0], [80, 9])), /runs from 20 to 80 MW/],
  [
    withUnit({
      startup: [
        { lag: 1, cost: 9 },
        { lag: 2, cost: 1 },
      ],
    }),
    /G1.startup: Lags and costs must not fall/,
  ],
  [withUnit({}, { time_periods: 1e9 }), /time_periods: Too big/],
])('refuses bad input by name: %#', (text, message) => {
  expect(() => read(text)).toThrow(message);
});

it('meets any value in any field with a case or an input error', () => {
  const fields = [...Object.keys(thermal()), ...Object.keys(pglibCase([], {}))];
  const survives = (field, value) => {
    try {
      return read(withUnit({ [field]: value }, { [field]: value })).loadMw.length === 2;
    } catch (error) {
      return error instanceof InputError;
    }
  };
  fc.assert(fc.property(fc.constantFrom(...fields), fc.jsonValue({ maxDepth: 2 }), survives), {
    seed: 1,
    numRuns: 300,
  });
});
