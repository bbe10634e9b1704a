import { expect, test } from 'vitest';
import { warningsOf } from '../../../formats/case-folder/warnings.js';
import { aCase, border, during, line, mustRun, series, unit } from '../../support/cases.js';

const warned = (generator, parts = {}) => warningsOf(aCase({ generators: [generator], load: { A: 100 }, ...parts }));
const must = (fields) => mustRun('Must', [[200, 20]], { minGenMw: 50, minRunHours: 3, minDownHours: 4, ...fields });
const scheduled = (levels, market) => ({ series: [series('self-schedule', 'Must', levels, market)] });
const justOff = { initial: { on: false, hours: 1 } };

test.each([
  [justOff, {}, /"Must" starts itself at 2019-07-15T00:00.*after 1 h off, inside its minimum down time of 4 h/],
  [
    { initial: { on: true, hours: 1 } },
    scheduled({ '0:00': 60, '1:00': 0 }),
    /stops itself at .*T01:00.*after 2 h on, inside its minimum run time of 3 h/,
  ],
  [{}, scheduled({ '0:00': 60, '5:00': 0, '7:00': 60 }, 'real-time'), /starts itself at .*T07:00.*after 2 h off/],
  [{}, scheduled(30), /schedules 30 MW .* below its minimum generation of 50 MW/],
  [{}, scheduled(230), /schedules 230 MW .* above its upper limit of 200 MW/],
  [{ mode: 'iso-committed-flexible' }, scheduled(60), /has a self-schedule, which iso-committed-flexible does not use/],
  [{ initial: { on: true, hours: 9, outputMw: 20 } }, {}, /begins on at 20 MW, below its minimum generation/],
  [
    { mode: 'iso-committed-flexible', ...justOff },
    { events: [{ kind: 'reliability-commitment', generator: 'Must', ...during('2:00', '9:00') }] },
    /has a reliability-commitment from .*T02:00.*inside its minimum down time/,
  ],
])('a unit that contradicts itself is named once: %#', (fields, parts, message) => {
  expect(warned(must(fields), parts)).toEqual([expect.stringMatching(message)]);
});

test('a unit that keeps its minimum times is not', () => {
  expect(warned(must(justOff), scheduled({ '0:00': 0, '3:00': 60, '6:00': 0, '10:00': 50 }))).toEqual([]);
  expect(warned(must(), scheduled({ '0:00': 60, '1:00': 0 }))).toEqual([]);
});

test('a generator on an external bus is named if that has no proxy bus', () => {
  const [abroad, branches] = [unit('Abroad', [[100, 10]], { bus: 'X' }), [line('X', 'A')]];
  expect(warned(abroad, { branches })).toEqual([expect.stringMatching(/"Abroad" is on the external bus "X"/)]);
  expect(warned(abroad, { branches, borders: [border('P', { bus: 'X' })] })).toEqual([]);
});
