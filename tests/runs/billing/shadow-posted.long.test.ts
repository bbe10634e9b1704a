import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { TextWriter, Uint8ArrayReader, ZipReader } from '@zip.js/zip.js';
import { expect, test } from 'vitest';
import { settleParticipant } from '../../../runs/billing/shadow.js';
import { scratchFolder } from '../../formats/case-folder/support.js';
import { published, withoutData } from '../../support/published.js';

const zipOf = (month, kind) => published(`new-york-2019-posted/2019${month}01${kind}_zone_csv.zip`);

/** Each day's rows for a zone, in the order posted: seconds on the clock, and prices in whole cents. */
async function postedDays(path) {
  const zip = new ZipReader(new Uint8ArrayReader(new Uint8Array(readFileSync(path))), { useWebWorkers: false });
  const texts = await Promise.all((await zip.getEntries()).map((entry) => entry.getData(new TextWriter())));
  const days = texts.map((text) =>
    text
      .replaceAll('"', '')
      .trim()
      .split('\n')
      .map((line) => line.split(',')),
  );
  return (zone) =>
    days.map((rows) =>
      rows
        .filter(([, name]) => name === zone)
        .map(([stamp, , , lbmp, , congestion]) => {
          const [hours, minutes, seconds = 0] = stamp.slice(11).split(':').map(Number);
          const clock = hours * 3600 + minutes * 60 + seconds;
          return { clock, lbmp: Math.round(lbmp * 100), congestion: -Math.round(congestion * 100) };
        }),
    );
}

/** Each hour's cents × seconds. Intervals last minutes, so their length is the clock's advance within an hour. */
function hourlyIntegrals(rows) {
  const hours = [];
  let [at, clock] = [0, 0];
  for (const row of rows) {
    const end = at + ((row.clock - clock + 86_400) % 3600);
    for (; at < end; at++) hours[Math.floor(at / 3600)] = (hours[Math.floor(at / 3600)] ?? 0) + row.lbmp;
    clock = row.clock;
  }
  return hours;
}

const total = (values) => values.reduce((sum, value) => sum + value, 0);
const rounded = (cents) => Math.sign(cents) * Math.round(Math.abs(cents));

test.skipIf(withoutData).each([
  ['01', 744],
  ['03', 743],
  ['05', 744],
  ['07', 744],
  ['09', 720],
  ['11', 721],
])("month %s of 2019 settles to the cent on NYISO's prices, with no warning", async (month, hours) => {
  const folder = await scratchFolder();
  const span = `2019-${month}-01,2019-${String(Number(month) + 1).padStart(2, '0')}-01`;
  const tables = {
    positions: 'position,kind,location,source,sink\nL,load,N.Y.C.,,\nV,virtual-supply,LONGIL,,\nT,tcc,,WEST,N.Y.C.',
    'day-ahead': `position,start,end,mw\nL,${span},100\nV,${span},7\nT,${span},25`,
    'real-time': `position,start,end,mw\nL,${span},113`,
  };
  for (const [name, text] of Object.entries(tables)) writeFileSync(join(folder, `${name}.csv`), text);
  const prices = [zipOf(month, 'damlbmp'), zipOf(month, 'realtime')];
  const { invoices, warnings } = await settleParticipant(folder, { prices });

  const [dayAhead, realTime] = await Promise.all(prices.map(postedDays));
  const sumOf = (zone, field) => total(dayAhead(zone).flatMap((rows) => rows.map((row) => row[field])));
  const balance = (zone, mw) => {
    const integrals = realTime(zone).flatMap(hourlyIntegrals);
    expect(integrals).toHaveLength(hours);
    return total(integrals.map((integral) => rounded((mw * integral) / 3600)));
  };
  expect(warnings).toEqual([]);
  expect(Object.fromEntries(invoices[0].lines.map(({ charge, cents }) => [charge, cents]))).toMatchObject({
    'day-ahead-purchase': -100 * sumOf('N.Y.C.', 'lbmp'),
    'withdrawal-above-schedule': balance('N.Y.C.', -13),
    'day-ahead-virtual': 7 * sumOf('LONGIL', 'lbmp'),
    'virtual-supply-balance': balance('LONGIL', -7),
    'tcc-payment': 25 * (sumOf('N.Y.C.', 'congestion') - sumOf('WEST', 'congestion')),
  });
});
