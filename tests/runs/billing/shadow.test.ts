import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { settleParticipant } from '../../../runs/billing/shadow.js';
import { scratchFolder } from '../../formats/case-folder/support.js';

/** Settles a copy of a case. Each edit is a file's new text, a function of its old text, or null to remove it. */
async function settle(name, edits = {}, options = {}) {
  const folder = await scratchFolder();
  cpSync(name.includes('/') ? name : `tests/fixtures/cases/bills/${name}`, folder, { recursive: true });
  for (const [file, edit] of Object.entries(edits)) {
    const path = join(folder, file);
    if (edit === null) rmSync(path);
    else writeFileSync(path, typeof edit === 'function' ? edit(readFileSync(path, 'utf8')) : edit);
  }
  const bill = await settleParticipant(folder, options);
  const usd = {};
  for (const { charge, cents } of bill.invoices.flatMap(({ lines }) => lines))
    usd[charge] = (usd[charge] ?? 0) + cents / 100;
  return { ...bill, usd };
}

const csv = (...rows) => `${rows.join('\n')}\n`;
const billed = (...rows) => ({ 'billed.csv': csv('start,end,charge,position,usd', ...rows) });

// In `billed-twice` and `unknown-charge`, L buys and takes 100 MW for three days at $40: $96,000 and 2,400 MWh a day.
const THREE_DAYS = '2025-07-01,2025-07-04';
const ENERGY = `${THREE_DAYS},day-ahead-purchase,L,-288000`;

describe("the ISO's lines", () => {
  test('a line billed twice is an overcharge', async () => {
    const { check } = await settle('billed-twice');
    expect(check).toMatchObject({ agreed: 3, differenceCents: -9_600_000 });
    expect(check.differing).toMatchObject([{ row: 5, ownCents: 0, note: 'billed twice: see row 3' }]);
  });

  test.each([
    ['a day inside a longer line', [ENERGY, '2025-07-02,,day-ahead-purchase,L,-96000'], -96_000],
    ['an hour, for all positions', ['2025-07-02 05:00,2025-07-02 06:00,day-ahead-purchase,,-4000', ENERGY], -4000],
    ['a charge that is also in a list', [ENERGY, '2025-07-03,,day-ahead-tuc;day-ahead-purchase,L,-96000'], -96_000],
    ['a charge that cannot be worked out', [ENERGY, `${THREE_DAYS},ntac,,-50`, `${THREE_DAYS},NTAC,,-50`], -50],
    ['a day that is never billed', ['2025-07-01,2025-07-03,day-ahead-purchase,L,-192000'], 96_000],
  ])('%s is found', async (_, rows, usd) => {
    const { check } = await settle('billed-twice', billed(...rows));
    expect([check.differing.length, check.differenceCents]).toEqual([1, usd * 100]);
  });

  test('a charge, its reversal and its correction agree if their sum does', async () => {
    const rows = ['-300000', '300000', '-288000'].map((usd) => `${THREE_DAYS},Day-ahead purchase,L,${usd}`);
    const fees = ['-5', '5', '-5'].map((usd) => `${THREE_DAYS},fee,,${usd}`);
    const { check } = await settle('billed-twice', billed(...rows, ...fees));
    expect(check).toMatchObject({ agreed: 3, differing: [], uncheckedCents: -500 });
  });

  test('other charges are listed as not checked, with their sum', async () => {
    const { check, warnings } = await settle('unknown-charge');
    expect(check.unchecked.flatMap(({ charges }) => charges)).toEqual([
      'ntac',
      'voltage-support',
      'regulation-movement',
    ]);
    expect([check.agreed, check.uncheckedCents, warnings]).toEqual([1, -790_000, []]);
  });

  test('a misspelt charge and days with no readings are named', async () => {
    const rows = ['2025-07-01,2025-07-05,day-ahead-purchase,L,-384000', '2025-06-30,,day-ahead-purchase,L,-7'];
    const { check, warnings } = await settle('billed-twice', billed(...rows, '2025-07-01,,day-ahead-purchse,L,-1'));
    expect(check.unchecked.map(({ row }) => row)).toEqual([3, 4]);
    expect(warnings).toEqual([
      expect.stringContaining('Did you mean "day-ahead-purchase"?'),
      expect.stringMatching(/row 2: .*2025-07-04/),
    ]);
  });
});

describe('a TCC of 50 MW across $10 of congestion', () => {
  test.each([{}, { 'billed.csv': null }])('is paid on days that nothing else touches', async (edits) => {
    const { usd, check, warnings } = await settle('tcc-days', edits);
    expect([usd['tcc-payment'], warnings]).toEqual([36_000, []]);
    expect(check?.differing.flatMap(({ charges }) => charges) ?? []).not.toContain('tcc-payment');
  });

  test('needs no readings or real-time prices on them, and its days with no prices are named', async () => {
    const { usd, warnings } = await settle('tcc-days', {
      'positions.csv': (text) => `${text}L,load,CAPITL,,\n`,
      'real-time.csv': csv('position,start,end,mw', 'L,2025-07-02,2025-07-03,1'),
      'day-ahead.csv': (text) => text.replace('2025-07-04', '2025-07-06'),
      'prices/20250701realtime_zone.csv': null,
    });
    expect([usd['tcc-payment'], warnings]).toEqual([36_000, [expect.stringContaining('2025-07-04, 2025-07-05.')]]);
  });

  test('is refused on a billed day with no prices', async () => {
    await expect(settle('tcc-days', { 'prices/20250703damlbmp_zone.csv': null })).rejects.toThrow('2025-07-03T00:00');
  });
});

describe('posted prices', () => {
  const file = 'prices/20250701realtime_zone.csv';

  test("one zone's missing rows are named, and do not take the spike that follows", async () => {
    const { usd, warnings, invoices } = await settle('missing-price-rows');
    expect(warnings).toEqual([expect.stringMatching(/N\.Y\.C\.: Rows are missing for 2025-07-01T12:05.*, 12:10/)]);
    expect(invoices[0].notes).toContain(warnings[0]);
    expect(usd['withdrawal-above-schedule']).toBe(-(120 * 24 * 60 + (120 * 1000) / 12));
  });

  test.each([
    ['a row that every zone lacks', /.*07\/01\/2025 03:05.*\n/g, '2025-07-01T03:05'],
    ["the day's first row", /.*07\/01\/2025 00:05.*N\.Y.*\n/, '2025-07-01T00:05'],
    ["the day's last row", /.*07\/02\/2025 00:00.*N\.Y.*\n?/, '2025-07-02T00:00'],
  ])('%s is named', async (_, rows, stamp) => {
    const { warnings } = await settle('billed-twice', { [file]: (text) => text.replace(rows, '') });
    expect(warnings).toEqual([expect.stringContaining(`missing for ${stamp}`)]);
  });

  test('a longer hole is refused', async () => {
    const edit = (text) => text.replace(/.*07\/01\/2025 03:.*N\.Y.*\n/g, '');
    await expect(settle('billed-twice', { [file]: edit })).rejects.toThrow('no real-time LBMP from 2025-07-01T03:05');
  });

  test('advisory rows are named', async () => {
    const { warnings } = await settle('advisory-prices');
    expect(warnings).toEqual([expect.stringMatching(/rows for 2021-06-15T21:45.*advisory/)]);
  });

  test.each([
    ['CAPITL', 7],
    ['61761', 7],
    ['MHK VL', 3],
  ])('%s has its region’s reserve price in a file with East and West columns', async (zone, price) => {
    const { usd, warnings } = await settle('east-west-reserves', {
      'positions.csv': (text) => text.replace('150,CAPITL', `150,${zone}`),
    });
    expect([usd['day-ahead-sale'], usd['day-ahead-spinning'], warnings]).toEqual([72_000, 240 * price, []]);
  });
});

describe('an hourly reading, on a day-ahead schedule of 100 MW and at $50', () => {
  const hour = (column, reading, first, second) => ({
    'real-time.csv': csv(
      `position,start,end,${column},base_point_mw`,
      'G,2025-07-01,2025-07-01 12:00,1200,100',
      `G,2025-07-01 12:00,,${reading},`,
      `G,2025-07-01 12:00,2025-07-01 12:30,,${first}`,
      `G,2025-07-01 12:30,2025-07-01 13:00,,${second}`,
      'G,2025-07-01 13:00,2025-07-02,1100,100',
    ),
  });

  test.each(['mwh', 'metered_mwh', 'Meter (MWh)'])('under %s is shaped by base points', async (column) => {
    const { usd, warnings } = await settle('hourly-meter', hour(column, 150, 100, 200));
    expect([usd, warnings]).toMatchObject([{ 'injection-above-schedule': 2500 }, []]);
  });

  test('is scaled in proportion, and paid up to 6 MW over each base point', async () => {
    const { usd } = await settle('hourly-meter', hour('mwh', 157.5, 100, 200));
    expect(usd['injection-above-schedule']).toBe(((5 + 106) / 2) * 50);
  });

  test('keeps its energy where base points sum to nothing', async () => {
    const { usd } = await settle('hourly-meter', hour('mwh', -2, -50, 50));
    expect(usd['injection-below-schedule']).toBe(-102 * 50);
  });

  test('is questioned when it is given as level MW', async () => {
    const { usd, warnings } = await settle('hourly-meter');
    expect([usd['injection-above-schedule'], warnings]).toEqual([1400, [expect.stringContaining('as mwh')]]);
  });

  test('is refused when its base points cover only part of it', async () => {
    const edits = { 'real-time.csv': hour('mwh', 150, 100, 200)['real-time.csv'].replace(/.*,,200\n/, '') };
    await expect(settle('hourly-meter', edits)).rejects.toThrow('none from 2025-07-01T12:30');
  });
});

describe('given rates', () => {
  const rates = (...rows) => ({
    'rates.csv': csv('charge,start,end,position,usd_per_mwh,usd_per_month,usd_per_kw_month,mw', ...rows),
  });

  test("the month's example comes to the arithmetic in its README", async () => {
    const { invoices, check, warnings } = await settle('examples/shadow-settlement-month');
    expect([invoices[0].cents, warnings]).toEqual([-541_597_000, []]);
    expect(check).toMatchObject({ agreed: 12, differenceCents: -744_000 - 2_678_400, uncheckedCents: -612_040 });
  });

  test('are rounded once, however the ISO cuts up its lines', async () => {
    const { usd, check } = await settle('unknown-charge', {
      ...rates('ntac,,,,0.123456,,,'),
      ...billed(ENERGY, '2025-07-01,,ntac,L,-296.29', '2025-07-02,2025-07-04,ntac,,-592.59'),
    });
    expect([usd.ntac, check.agreed, check.differing]).toEqual([-888.88, 3, []]);
  });

  test("fall on load, on exports too where the tariff says so, and at a position's own rate first", async () => {
    const { usd } = await settle('unknown-charge', {
      'positions.csv': csv('position,kind,location,sink', 'L,load,N.Y.C.,', 'X,export,,CAPITL'),
      'day-ahead.csv': (text) => `${text}X,2025-07-01,2025-07-02,10\n`,
      ...rates('regulation,,,,1,,,', 'uplift,,,,1,,,', 'tsc,,,,1,,,', 'tsc,,,X,5,,,'),
    });
    expect(usd).toMatchObject({ 'regulation-cost': -7200, uplift: -7440, tsc: -7200 - 1200 });
  });

  test('by the month are charged whole, or by the days that they hold, and capacity adds up', async () => {
    const { usd, check } = await settle('unknown-charge', {
      ...rates('capacity,,,,,,10,100', 'capacity,,,,,,4,20', 'tsc,2025-07-22,,,,3100,,'),
      ...billed(ENERGY, '2025-07-01,2025-08-01,capacity,L,-1080000'),
    });
    expect(usd).toMatchObject({ capacity: -1_080_000, tsc: -1000 });
    expect(check.differing).toMatchObject([{ charges: ['tsc'], note: 'never billed' }]);
  });

  test('that leave a gap are not taken as zero', async () => {
    const { check, warnings } = await settle('unknown-charge', rates('ntac,2025-07-02,,,1,,,'));
    expect(check.unchecked[0]).toMatchObject({ charges: ['ntac'], note: 'no rate is given for some of its time' });
    expect(warnings).toEqual([expect.stringMatching(/ntac is left out.*2025-07-01T00:00/)]);
  });

  test.each([
    [['ntac,,,,1,,,', 'NTAC,,,,2,,,'], 'also covers'],
    [['ntac,,,,1,5,,'], 'a row of its own'],
    [['capacity,,,,,,10,'], 'column mw'],
    [['day-ahead-purchase,,,,1,,,'], 'takes no rate'],
  ])('%j is refused', async (rows, message) => {
    await expect(settle('unknown-charge', rates(...rows))).rejects.toThrow(message);
  });
});
