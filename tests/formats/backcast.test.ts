import { cpSync } from 'node:fs';
import { expect, test } from 'vitest';
import { writeBackcastCase } from '../../bench/backcast-case.js';
import { windowsIn } from '../../bench/backcast-data.js';
import { scoreTable, weightedMean } from '../../bench/backcast-score.js';
import { thermalUnit } from '../../bench/backcast-units.js';
import { readCase } from '../../formats/case-folder/read-case.js';
import { coveredDates } from '../../market/case/coverage.js';
import { published, withoutData } from '../support/published.js';
import { scratchFolder } from './case-folder/support.js';

test.skipIf(withoutData)('a window becomes a valid case without the posted prices', async () => {
  const [data, folder] = [await scratchFolder(), await scratchFolder()];
  cpSync(published('ny-2019'), data, { recursive: true, filter: (path) => !path.includes('posted-prices') });
  const windows = windowsIn(data);
  expect(windows.map((dates) => [dates[0], dates.length])).toEqual([
    ['2019-01-19', 7],
    ['2019-04-13', 7],
    ['2019-07-15', 8],
  ]);

  writeBackcastCase(data, windows[0], folder);
  const kase = await readCase(folder);
  const valuesOf = (id) => kase.timeline.series.find((series) => series.id === id).values;
  expect([coveredDates(kase), kase.warnings]).toEqual([windows[0], []]);
  expect(valuesOf('A')[0]).toBe(1588.5);
  expect(Math.max(...valuesOf('CENTRAL EAST - VC'))).toBeLessThanOrEqual(3000);
  // The city's gas goes from $4.74 to $9.73 on the 22nd.
  const unit = kase.system.generators.find(({ id }) => id === 'Arthur Kill ST 2');
  const later = kase.timeline.offers.find(({ generator }) => generator === unit.id);
  expect(later.start).toBe(Date.parse('2019-01-22T00:00-05:00') / 1000);
  expect(unit.offer.steps[0].price).toBeCloseTo(8.666516 * 4.74 + 4, 2);
  expect(later.offer.steps[0].price).toBeCloseTo(8.666516 * 9.73 + 4, 2);
});

test('oil-fired steam burns gas only downstate, and no unit is paid for being on', () => {
  const week = { gas_a_to_e: '3', gas_j: '4', oil6_upstate: '12', oil6_downstate: '12' };
  const offerOf = (zone, intercept) =>
    thermalUnit({
      ...{ name: 'Steam', zone, unit_type: 'Steam Turbine', fuel: 'Fuel Oil 6', max_mw: '200', min_mw: '1' },
      ...{ heat_slope_mmbtu_per_mwh: '10', heat_intercept_mmbtu_per_h: intercept },
    }).offer(week);
  expect(offerOf('J', '100')).toMatchObject({
    min_gen_mw: 40,
    step_1_usd_per_mwh: 44,
    min_gen_usd_per_hour: 100 * 4 + 40 * 44,
  });
  expect(offerOf('C', '-200')).toMatchObject({ step_1_usd_per_mwh: 9 * 12 + 4, min_gen_usd_per_hour: 40 * 112 });
});

test('scores leave out the first day, which the baseline repeats', () => {
  const rising = Array.from({ length: 24 }, (_, hour) => hour);
  const posted = [...rising, ...rising.toReversed()];
  const model = [...rising.map(() => 0), ...rising.toReversed().map((price) => price + 5)];
  // The baseline misses by 23, 21, … 1 and back, which is 12 on average.
  expect(scoreTable('Zone', [{ name: 'J', model, posted }]).split('\n')[2]).toBe(
    '| J | 11.5 | 8.3 | 5.0 | 1.00 | 12.0 | -1.00 |',
  );
  expect(weightedMean([10, 50], [3, 1])).toBe(20);
});
