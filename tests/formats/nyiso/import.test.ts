import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readCase } from '../../../formats/case-folder/read-case.js';
import { importPostings } from '../../../formats/nyiso/import.js';
import { coveredDates } from '../../../market/case/coverage.js';
import { Slicer } from '../../../market/case/slice.js';
import { published, withoutData } from '../../support/published.js';
import { exampleWith, scratchFolder } from '../case-folder/support.js';
import { folderOf, forecastFile, limitFile, utc } from './support.js';

async function imported(paths, base = 'examples/new-york') {
  const out = await scratchFolder();
  const notes = await importPostings(paths, base, out);
  const kase = await readCase(out);
  const seen = (market, iso, quantity, id) => {
    const span = { start: utc(iso), end: utc(iso) + (market === 'day-ahead' ? 3600 : 300) };
    const { series } = new Slicer(kase, iso.slice(0, 10)).slice(market, span);
    return series.find((one) => one.quantity === quantity && one.id === id)?.values[0];
  };
  return { kase, seen, notes: notes.join('\n') };
}

const hoursOf = (date, hours) => hours.map((hour) => `${date} ${hour}:00`);
const DAY = [...Array(24).keys()];

test.skipIf(withoutData)("NYISO's files give the New York example its load and limits", async () => {
  const { kase, seen, notes } = await imported([published('nyiso-postings')]);
  const midnight = '2017-11-22T00:00-05:00';
  const city = (market) => seen(market, midnight, 'load', 'N.Y.C.') + seen(market, midnight, 'load', 'N.Y.C. Retail');
  expect(coveredDates(kase)).toHaveLength(6);
  expect(city('day-ahead')).toBeCloseTo(4573, 3);
  expect(city('real-time')).toBeCloseTo(4776.8, 3);
  expect(seen('real-time', midnight, 'forward-limit', 'Central East')).toBe(2175);
  expect(seen('real-time', midnight, 'reverse-limit', 'Central East')).toBeUndefined();
  expect(seen('real-time', midnight, 'reverse-limit', 'Quebec-NY')).toBe(500);
  expect(notes).toMatch(/no interface of the case.*WEST CENTRAL/);
  expect(notes).toMatch(/upper-limit-mw.csv.*repeat its 2019-07-16/);
});

test.each([
  ['03/10/2019', DAY.toSpliced(2, 1), '2019-03-10T03:00-04:00', '2019-07-16T03:00-04:00'],
  ['11/03/2019', DAY.toSpliced(1, 0, 1), '2019-11-03T01:00-05:00', '2019-07-18T01:00-04:00'],
])("on %s the case's wind repeats by the clock, from its nearest day", async (date, hours, at, source) => {
  const { kase, seen } = await imported([await folderOf({ 'isolf.csv': forecastFile(hoursOf(date, hours), 500) })]);
  const own = (await readCase('examples/new-york')).timeline.series.find(({ id }) => id === 'Erie Wind');
  expect(coveredDates(kase)).toEqual([at.slice(0, 10)]);
  expect(seen('day-ahead', at, 'upper-limit', 'Erie Wind')).toBe(own.values[own.stamps.indexOf(utc(source))]);
});

test("limits alone keep the case's days, and a posting of no limit lifts the case's own", async () => {
  const limits = limitFile([
    ['07/17/2019 00:00', 9999, -9999],
    ['07/17/2019 00:05', 2000, -9999],
  ]);
  const { kase, seen } = await imported([await folderOf({ 'limits.csv': limits })]);
  expect(coveredDates(kase)).toHaveLength(3);
  const limitAt = (time) => seen('real-time', `2019-07-17T${time}-04:00`, 'forward-limit', 'Central East');
  expect(['00:00', '00:05', '00:10'].map(limitAt)).toEqual([99_999, 2000, undefined]);
});

test("a case needs no load of its own, but each zone with load must be one of NYISO's", async () => {
  const postings = [await folderOf({ 'isolf.csv': forecastFile(hoursOf('07/20/2019', DAY), 300) })];
  const out = join(await scratchFolder(), 'new');
  await expect(importPostings(postings, 'examples/three-bus', out)).rejects.toThrow('no load for the zone "CITY"');
  expect(existsSync(out)).toBe(false);

  const base = await exampleWith({ 'day-ahead/load-mw.csv': null, 'zones.csv': 'zone,letter\nUPSTATE,\nCITY,J' });
  const { kase, seen } = await imported(postings, base);
  expect(kase.system.loads.map(({ id }) => id)).toEqual(['CITY']);
  expect(seen('day-ahead', '2019-07-20T12:00-04:00', 'load', 'CITY')).toBe(300);
});
