import { expect, test } from 'vitest';
import { parseMoment } from '../../runs/moment.js';

test.each([
  ['17:35', '2020-07-10T21:35:00Z'],
  ['7:05:30', '2020-07-10T11:05:30Z'],
  ['2020-07-10 17:35', '2020-07-10T21:35:00Z'],
  ['2020-07-10T17:35:00-04:00', '2020-07-10T21:35:00Z'],
  ['2020-07-11T01:00:00.000Z', '2020-07-11T01:00:00Z'],
])('%s is %s', (text, utc) => {
  expect(parseMoment(text, ['2020-07-10'])).toBe(Date.parse(utc) / 1000);
});

test("November's repeated hour needs its offset", () => {
  expect(() => parseMoment('01:30', ['2020-11-01'])).toThrow('2020-11-01T01:30:00-04:00, 2020-11-01T01:30:00-05:00');
  expect(parseMoment('01:30-05:00', ['2020-11-01'])).toBe(Date.parse('2020-11-01T06:30Z') / 1000);
});

test.each([
  ['17:35', ['2020-07-10', '2020-07-11'], 'comes 2 times'],
  ['02:30', ['2020-03-08'], 'clocks skip'],
  ['2020-07-12T00:00', ['2020-07-10'], 'outside the run'],
  ['2020-02-30T00:00', ['2020-03-01'], 'is not a time'],
  ['24:00', ['2020-07-10'], 'is not a time'],
])('%s in a run of %s is refused: %s', (text, dates, reason) => {
  expect(() => parseMoment(text, dates)).toThrow(reason);
});
