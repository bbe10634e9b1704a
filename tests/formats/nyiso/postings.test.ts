import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../formats/input-error.js';
import { readPostedPrices } from '../../../formats/nyiso/read-prices.js';
import { readPostedSeries } from '../../../formats/nyiso/read-series.js';
import { filesInZip } from '../../../formats/nyiso/zip.js';
import { meanOver } from '../../../market/case/series.js';
import { published, publishedText, withoutData } from '../../support/published.js';
import { folderOf, forecastFile, LBMP_HEADER, lbmpFile, limitFile, loadFile, utc, zipOf } from './support.js';

const cityPrices = async (files, market = 'day-ahead') =>
  (await readPostedPrices([await folderOf(files)], ['61761'])).lbmps(market, '61761');
const seriesIn = async (files) => (await readPostedSeries([await folderOf(files)])).series;
const spans = (rows) => rows.map(({ start, end, price }) => [start, end, price.lbmp]);

describe.skipIf(withoutData)("NYISO's own files", () => {
  const sample = (name = '') => published(`nyiso-postings/${name}`);

  test('the 25-hour day has 25 prices, and with the sign reversed every zone has one energy component', async () => {
    const prices = await readPostedPrices([sample('20171105damlbmp_zone.csv')], ['CAPITL', '61754']);
    const [capital, central] = ['CAPITL', '61754'].map((place) => prices.lbmps('day-ahead', place));
    expect(capital.map(({ start }) => (start - utc('2017-11-05T04:00Z')) / 3600)).toEqual([...Array(25).keys()]);
    expect(capital[0].price).toMatchObject({ lbmp: 27.78, energy: 4.24, losses: 0.28, congestion: 23.26 });
    for (const [k, { price }] of capital.entries())
      expect(Math.abs(price.energy - central[k].price.energy)).toBeLessThan(0.021);
  });

  test('real-time stamps end their intervals, on the grid or off it', async () => {
    const prices = await readPostedPrices([sample()], ['CAPITL']);
    const rows = prices.ancillary('real-time', 'CAPITL');
    expect([rows.length, rows[0].start, rows.at(-1).end]).toEqual([
      290,
      utc('2024-04-13T04:00Z'),
      utc('2024-04-14T04:00Z'),
    ]);
    expect(rows.find(({ end }) => end === utc('2024-04-13T17:09:32Z')).start).toBe(utc('2024-04-13T17:06:38Z'));
    expect(prices.ancillary('day-ahead', 'CAPITL')[0].price).toEqual({
      spinning: 5,
      nonSynchronized: 5,
      thirtyMinute: 2.99,
      regulation: 5,
    });
    expect(prices.warnings).toEqual([expect.stringContaining('20171122pal.csv')]);
  });

  test('load and limits hold from their stamps, and read the same from a zip', async () => {
    const { series } = await readPostedSeries([sample()]);
    const find = (quantity, ptid, market = 'real-time') =>
      series.find((one) => one.quantity === quantity && one.ptid === ptid && one.market === market);
    const load = find('load', 61757);
    const start = utc('2017-11-22T05:00Z');
    expect([load.stamps.slice(0, 4).map((at) => at - start), load.end - start]).toEqual([[0, 300, 454, 580], 86_400]);
    expect(load.values.slice(0, 3)).toEqual([1140.5, 1149.5, 1147.7]);
    expect(meanOver(find('load', 61761, 'day-ahead'), { start, end: start + 7200 })).toBe((4573 + 4337) / 2);
    expect(
      [find('forward-limit', 23319), find('reverse-limit', 23319), find('reverse-limit', 23330)].map(
        ({ values }) => values[0],
      ),
    ).toEqual([2850, 1600, Infinity]);

    const zip = await zipOf({ '20171122pal.csv': publishedText('nyiso-postings/20171122pal.csv') });
    expect(await seriesIn({ '20171101pal_csv.zip': zip })).toContainEqual(load);
  });
});

describe('clock changes, in synthetic files', () => {
  const november = ['00:00', '01:00', '01:00', '02:00'].map((time) => `11/03/2019 ${time}`);

  test.each(['02:00:00', '03:00:00'])("March's last standard interval may end at %s", async (end) => {
    const text = lbmpFile(['01:55:00', end, '03:05:00'].map((time) => `03/10/2019 ${time}`));
    const change = utc('2019-03-10T07:00Z');
    expect(spans(await cityPrices({ '20190310realtime_zone.csv': text }, 'real-time')).slice(1)).toEqual([
      [change - 300, change, 2],
      [change, change + 300, 3],
    ]);
  });

  test('a file sorted newest first gives each 01:00 its own price', async () => {
    const rows = await cityPrices({ '20191103damlbmp_zone.csv': lbmpFile(november.toReversed()) });
    expect(rows.map(({ price }) => price.lbmp)).toEqual([4, 3, 2, 1]);
  });

  test('a lone 01:00 is ambiguous, unless a time zone says which', async () => {
    await expect(cityPrices({ '20191103damlbmp_zone.csv': lbmpFile(november.toSpliced(1, 1)) })).rejects.toThrow(
      'repeat that hour',
    );
    const [{ stamps }] = await seriesIn({ 'pal.csv': loadFile([['11/03/2019 01:00:00', 'EST', 5]]) });
    expect(stamps).toEqual([utc('2019-11-03T06:00Z')]);
  });

  test('two limits in one minute are not the clock stepping back', async () => {
    const times = ['01:05', '01:05', '01:55', '01:00', '01:05'];
    const [forward] = await seriesIn({
      'limits.csv': limitFile(times.map((time, k) => [`11/03/2019 ${time}`, k, -9999])),
    });
    expect(forward.stamps.map((at) => (at - utc('2019-11-03T05:00Z')) / 60)).toEqual([5, 55, 60, 65]);
    expect(forward.values).toEqual([1, 2, 3, 4]);
  });
});

describe('synthetic files as they are found', () => {
  test.each([
    ['a last heading cut short', '07/08/2019 00:00', LBMP_HEADER.slice(0, -2)],
    ['a scarcity column', '07/08/2019 00:00', `${LBMP_HEADER},Scarcity ($/MWHr)`],
    ['dates that a spreadsheet turned round', '08/07/2019 00:00', LBMP_HEADER],
    ['dates that a spreadsheet shortened', '7/8/19 0:00', LBMP_HEADER],
  ])('%s', async (_, stamp, header) => {
    const [row] = await cityPrices({ '20190708damlbmp_zone (1).csv': lbmpFile([stamp], header) });
    expect(row).toMatchObject({ start: utc('2019-07-08T04:00Z'), price: { lbmp: 1, energy: 0.25, congestion: 0.25 } });
  });

  test('hourly real-time prices start their hour, and five-minute ones cannot pass for them', async () => {
    const start = utc('2019-07-16T04:00Z');
    expect(spans(await cityPrices({ 'rtlbmp_zone.csv': lbmpFile(['07/16/2019 00:00']) }, 'real-time'))).toEqual([
      [start, start + 3600, 1],
    ]);
    await expect(cityPrices({ 'damlbmp.csv': lbmpFile(['07/16/2019 00:05:00']) })).rejects.toThrow('not on the hour');
  });

  test('a day may be given twice only if it agrees', async () => {
    const day = lbmpFile(['07/16/2019 00:00']);
    const month = { '20190701damlbmp_zone_csv.zip': await zipOf({ '20190716damlbmp_zone.csv': day }) };
    expect(await cityPrices({ ...month, '20190716damlbmp_zone.csv': day })).toHaveLength(1);
    await expect(cityPrices({ ...month, '20190716damlbmp_zone.csv': day.replace('0.5', '0.6') })).rejects.toThrow(
      'different prices',
    );
  });

  test('each hour takes the latest forecast', async () => {
    const series = await seriesIn({
      'a.csv': forecastFile(['07/17/2019 00:00'], 20),
      'b.csv': forecastFile(['07/16/2019 23:00', '07/17/2019 00:00', '07/17/2019 01:00'], 10),
    });
    expect(series[0].values).toEqual([10, 20, 10]);
  });

  test('an hour of integrated load lasts to its end', async () => {
    const text = loadFile([['07/16/2019 23:00:00', 'EDT', 7]]).replace('Load', 'Integrated Load');
    expect(await seriesIn({ '20190716palIntegrated.csv': text })).toMatchObject([
      { values: [7], end: utc('2019-07-17T04:00Z') },
    ]);
  });

  test('a blank reading is held over, and a long hole is a gap that is told of', async () => {
    const rows = [
      ['00:00', 7],
      ['00:05', ''],
      ['00:10', 8],
      ['03:00', 9],
    ].map(([time, mw]) => [`07/16/2019 ${time}:00`, 'EDT', mw]);
    const { series, warnings } = await readPostedSeries([await folderOf({ 'pal.csv': loadFile(rows) })]);
    expect(series[0].values).toEqual([7, 8, null, 9]);
    expect(warnings).toEqual([expect.stringContaining('missing from 2019-07-16T00:15')]);
  });
});

describe('a bad zip', () => {
  const text = lbmpFile(['07/16/2019 00:00']);
  const unpack = async (zip) => Promise.all((await filesInZip(zip, 'a.zip')).map(({ bytes }) => bytes()));
  /** Rewrites the unpacked size that the directory gives for each file. */
  function declaring(zip, size) {
    for (let at = zip.indexOf('PK\x01\x02'); at >= 0; at = zip.indexOf('PK\x01\x02', at + 1))
      zip.writeUInt32LE(size, at + 24);
    return zip;
  }

  test('is refused by its declared sizes, or as soon as it passes them', async () => {
    const many = Object.fromEntries([...'abcdefghi'].map((name) => [name, text]));
    const options = { zip64: false };
    await expect(unpack(declaring(await zipOf({ text }, options), 2 ** 28 + 1))).rejects.toThrow('limit of 256 MB');
    await expect(unpack(declaring(await zipOf(many, options), 2 ** 28))).rejects.toThrow('limit of 2048 MB');
    await expect(unpack(declaring(await zipOf({ text }, options), 10))).rejects.toThrow(InputError);
  });

  test('gives its own bytes or a refusal, whichever byte is spoilt', async () => {
    const zip = await zipOf({ 'a.csv': text }, { level: 0 });
    const property = fc.asyncProperty(fc.noBias(fc.nat(zip.length - 1)), fc.nat(255), async (at, byte) => {
      const outcome = await unpack(Buffer.from(zip).fill(byte, at, at + 1)).catch((error) => error);
      if (!(outcome instanceof InputError))
        for (const bytes of outcome) expect(Buffer.from(bytes).toString()).toBe(text);
    });
    await fc.assert(property, { seed: 4, numRuns: 150 });
  });
});

test('a posting with any cell spoilt is refused, or runs forwards', async () => {
  const stamps = ['00:55', '01:00', '01:30', '01:00', '01:30', '02:00'].map((time) => `11/03/2019 ${time}`);
  const files = {
    realtime: lbmpFile(stamps),
    pal: loadFile(stamps.map((stamp, k) => [stamp, k < 3 ? 'EDT' : 'EST', k])),
    isolf: forecastFile(
      stamps.filter((stamp) => stamp.endsWith('00')),
      5,
    ),
    ExternalLimitsFlows: limitFile(stamps.map((stamp) => [stamp, 9999, -5])),
  };
  const junk = fc.oneof(
    fc.constantFrom('', '"', '\n', '1e999', 'EST', '03/10/2019 02:30', '12/31/2200', ...stamps),
    fc.string({ maxLength: 4 }),
  );
  const folder = await folderOf({});
  const outcomes = new Set();
  const property = fc.asyncProperty(
    fc.constantFrom(...Object.keys(files)),
    fc.noBias(fc.nat()),
    junk,
    async (kind, at, cell) => {
      const [path, pieces] = [join(folder, `${kind}.csv`), files[kind].split(/([,\n])/)];
      writeFileSync(path, pieces.with(at % pieces.length, cell).join(''));
      try {
        const edges =
          kind === 'realtime'
            ? [((await readPostedPrices([path], ['61761'])).lbmps('real-time', '61761') ?? []).map(({ end }) => end)]
            : (await readPostedSeries([path])).series.map((one) => [...one.stamps, one.end]);
        for (const times of edges) expect(times.every((time, k) => time > (times[k - 1] ?? 0))).toBe(true);
        outcomes.add('read');
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        outcomes.add('refused');
      }
    },
  );
  await fc.assert(property, { seed: 5, numRuns: Number(process.env.FUZZ_RUNS ?? 200) });
  expect(outcomes.size).toBe(2);
});
