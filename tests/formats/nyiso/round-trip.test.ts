import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { readPostedPrices } from '../../../formats/nyiso/read-prices.js';
import { nyisoPriceFiles } from '../../../formats/nyiso/write-prices.js';
import { dispatchDay, split } from '../../../market/calendar/time.js';
import { publishedText, withoutData } from '../../support/published.js';

// Every figure here is synthetic.
const system = {
  zones: [{ id: 'N.Y.C.', ptid: 61761 }],
  buses: [{ id: 'city' }],
  generators: [{ id: 'Unit, "1"', bus: 'city' }],
  proxies: [],
};
const services = { spinning: 4, nonSynchronized: 3, thirtyMinute: 2, regulation: 9 };
const priceAt = (k) => ({ lbmp: 42 + k, energy: 30 + k, losses: 2, congestion: 10, rule: 'posted' });
const priced = (spans) =>
  spans.map((span, k) => ({
    ...span,
    prices: { zones: [priceAt(k)], buses: [priceAt(k)], proxies: [], ancillary: [services] },
  }));

test.each(['2019-07-16', '2019-03-10', '2019-11-03'])(
  'prices written for %s read back, off-grid stamp included',
  async (date) => {
    const hours = split(dispatchDay(date), 3600);
    const [first, ...rest] = split(dispatchDay(date), 300);
    const intervals = [{ ...first, end: first.start + 25 }, { ...first, start: first.start + 25 }, ...rest];
    const folder = mkdtempSync(join(tmpdir(), 'nyiso-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    for (const [name, text] of nyisoPriceFiles(system, priced(hours), priced(intervals)))
      writeFileSync(join(folder, name), text);

    const read = await readPostedPrices([folder], ['61761', 'Unit, "1"']);
    for (const [market, spans] of [
      ['day-ahead', hours],
      ['real-time', intervals],
    ]) {
      const expected = spans.map((span, k) => ({ ...span, price: priceAt(k) }));
      expect(read.lbmps(market, '61761')).toEqual(expected);
      expect(read.lbmps(market, 'Unit, "1"')).toEqual(expected);
      expect(read.ancillary(market, '61761')).toEqual(spans.map((span) => ({ ...span, price: services })));
    }
  },
);

test('an hour is stamped at its start and an interval at its end, with congestion reversed', () => {
  const day = dispatchDay('2019-07-16');
  const files = nyisoPriceFiles(system, priced(split(day, 3600)), priced(split(day, 300)));
  expect(files.get('20190716damlbmp_zone.csv').split('\r\n')[1]).toBe('07/16/2019 00:00,N.Y.C.,61761,42,2,-10');
  expect(files.get('20190716realtime_zone.csv').split('\r\n')[1]).toBe('"07/16/2019 00:05:00","N.Y.C.",61761,42,2,-10');
});

test.skipIf(withoutData).each(['damlbmp_zone', 'damasp', 'rtasp'])("%s has the columns of NYISO's own", (kind) => {
  const [day, name] = [dispatchDay('2024-04-13'), `20240413${kind}.csv`];
  const headings = (text) => text.split(/\r?\n/)[0].replaceAll('"', '');
  const written = nyisoPriceFiles(system, priced(split(day, 3600)), priced(split(day, 300))).get(name);
  expect(headings(written)).toBe(headings(publishedText(`nyiso-postings/${name}`)));
});
