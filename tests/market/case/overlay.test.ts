import { expect, test } from 'vitest';
import { overlay, spliced } from '../../../market/case/overlay.js';
import { anImport, at, during, outage, series } from '../../support/cases.js';

const NOTHING = { series: [], offers: [], bids: [], transactions: [], events: [] };
const hour = (parts) => ({ ...during('17:00', '18:00'), stepSeconds: 300, ...NOTHING, ...parts });
const load = (...values) => ({ quantity: 'load', id: 'A', values });
const times = (count, value) => Array(count).fill(value);

test('a sent forecast replaces only the steps and the market that it covers', () => {
  const sent = { ...NOTHING, series: [series('load', 'A', { '17:45': 130 }, 'real-time')] };
  const slice = hour({ series: [load(100)] });
  expect(overlay(slice, 'real-time', sent).series).toEqual([load(...times(9, 100), ...times(3, 130))]);
  expect(overlay(slice, 'day-ahead', sent)).toEqual(slice);
});

test("a sent transaction takes its hours from the case's own of that id", () => {
  const slice = { ...hour({ transactions: [anImport('T', 'P', 50, 20, during('16:00', '20:00'))] }) };
  const sent = { ...NOTHING, transactions: [anImport('T', 'P', 80, 20, during('17:00', '18:00'))] };
  const found = overlay(slice, 'real-time', sent).transactions.map(({ start, end, mw }) => [start, end, mw]);
  expect(found).toEqual([
    [at('16:00'), at('17:00'), 50],
    [at('18:00'), at('20:00'), 50],
    [at('17:00'), at('18:00'), 80],
  ]);
});

test('a correction part-way through an hour leaves its past as it was', () => {
  const [kept, dropped, added] = ['G1', 'G2', 'G3'].map((id) => outage('generator', id, '17:10', '19:00'));
  const before = hour({ series: [load(100)], events: [kept, dropped] });
  const after = hour({ series: [load(130)], events: [kept, added] });
  expect(spliced(before, after, at('17:35'))).toEqual(
    hour({
      series: [load(...times(7, 100), ...times(5, 130))],
      events: [{ ...dropped, end: at('17:35') }, kept, { ...added, start: at('17:35') }],
    }),
  );
});
