import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { InputError } from '../../../formats/input-error.js';
import { cell, defineTable, parseTable } from '../../../formats/table/index.js';
import { cutIntoLines } from '../../../formats/table/lines.js';
import { decode } from '../../../formats/text-file.js';

const units = defineTable({
  file: 'units.csv',
  description: 'Units.',
  columns: {
    unit: cell.id().describe('Its name'),
    upper_mw: z.number().min(0).describe('Its size'),
    price: z.number().optional(),
    share: cell.fraction().positive().default(1).describe('A share'),
    amount: cell.decimal().optional(),
    firm: z.boolean().default(true),
    mode: z.enum(['self-committed', 'iso-committed']).optional(),
    start: cell.time().optional().describe('When'),
  },
});
const series = defineTable({ file: 's.csv', description: 'S.', columns: { time: cell.stamp() }, others: z.number() });

function read(text, table = units, options = {}) {
  const problems = [];
  const sheet = parseTable(text, table.file, table, problems, options);
  return { sheet, rows: sheet.rows, problems };
}
const utc = (iso) => Date.parse(iso) / 1000;

describe('a table saved in different ways', () => {
  const plain = 'unit,upper_mw,price\nCafé €,1250.5,-3\n';
  it.each([
    ['plain', Buffer.from(plain)],
    ['a byte-order mark', Buffer.from(`\ufeff${plain}`)],
    ['UTF-16', Buffer.from(`\ufeff${plain}`, 'utf16le')],
    ['UTF-16 big-endian, unmarked', Buffer.from(plain, 'utf16le').swap16()],
    ['Windows-1252', Buffer.from(plain.replace('€', '\x80'), 'latin1')],
    ['semicolons and decimal commas', Buffer.from('unit;upper_mw;price\r\nCafé €;1.250,5;-3\r\n')],
    ['tabs and an empty first cell', Buffer.from('notes\tunit\tupper_mw\tprice\n\tCafé €\t1 250.5\t−3')],
    ['currency and brackets', Buffer.from('unit,upper_mw,price\nCafé €, "1,250.50",($3.00)\n')],
    ['titles, spacing, empty rows', Buffer.from('Units, July\n\n Price ,UNIT,Upper (MW),\n,,\n-3, Café € ,1250.5,\n')],
    [
      'a row of units, and remarks',
      Buffer.from('unit,upper_mw,price,Note: owner\n-,(MW),$/MWh\nCafé €,1250.5,-3,Ours'),
    ],
    ['a Markdown fence', Buffer.from(`\`\`\`csv\n${plain}\`\`\``)],
    ['full-width digits', Buffer.from(plain.replace('1250', '１２５０'))],
    ['a sep line', Buffer.from('sep=|\runit|upper_mw|price\rCafé €|1.2505E3|-3')],
  ])('reads the same with %s', (_, bytes) => {
    const { rows, problems } = read(decode(bytes, 'units.csv'));
    expect(problems).toEqual([]);
    expect(rows).toMatchObject([{ unit: 'Café €', upper_mw: 1250.5, price: -3, firm: true }]);
  });

  it('skips a row of totals, but not a unit called Total', () => {
    const unitsWith = (last) => read(`unit,upper_mw\nA,1.5\nB,2\n${last}`).rows.map(({ unit }) => unit);
    expect([unitsWith('Total,3.5'), unitsWith('Total,4')]).toEqual([
      ['A', 'B'],
      ['A', 'B', 'Total'],
    ]);
  });

  it('reads choices, percentages and exact amounts', () => {
    const { rows } = read('unit,upper_mw,share,amount,firm,mode\nA,0,85%,"$1,000.10",No,Self Committed');
    expect(rows).toMatchObject([{ share: 0.85, amount: '1000.10', firm: false, mode: 'self-committed' }]);
  });

  it.each([
    '2019-07-16 14:05',
    '2019-07-16T18:05:00.000Z',
    '2019/7/16 14:05:00 EDT',
    '2019-07-16T13:05-05:00',
    '7/16/19 2:05 PM',
    '16/07/2019 14:05',
    '16.07.2019 14:05',
    '16-Jul-19 14:05',
    'Tuesday, July 16, 2019 2:05 pm',
  ])('reads the time %s', (text) => {
    expect(read(`unit,upper_mw,start\nA,1,"${text}"`).rows[0].start).toBe(utc('2019-07-16T18:05Z'));
  });
});

describe('ambiguity', () => {
  it('names a code page that is not Western', () => {
    expect(() => decode(Buffer.from('unit\n\xc2\xee\xeb\xe3\xe0', 'latin1'), 'a.csv')).toThrow(/row 2: .*code page/);
  });

  it('names day or month first, unless the file or the caller settles it', () => {
    const text = 'unit,upper_mw,start\nA,1,7/8/2019\n';
    expect(read(text).problems[0].message).toMatch(/day or the month/);
    expect(read(`${text}B,1,13/8/2019`).rows[0].start).toBe(utc('2019-08-07T04:00Z'));
    expect(read(text, units, { dateOrder: 'month-first' }).rows[0].start).toBe(utc('2019-07-08T04:00Z'));
  });

  it('names a mark that could be decimal or thousands', () => {
    expect(read('unit;upper_mw\nA;1.250').problems[0].message).toMatch(/decimal or a thousands/);
    expect(read('unit;upper_mw\nA;1.250\nB;0,5').rows[0].upper_mw).toBe(1250);
    expect(read('unit;upper_mw\nA;1.250\nB;0.5').rows[0].upper_mw).toBe(1.25);
  });

  it('names the repeated and the skipped hour', () => {
    const { problems } = read('unit,upper_mw,start\nA,1,2019-11-03 01:30\nB,1,2019-03-10 02:30');
    expect(problems.map((problem) => problem.message)).toEqual([
      expect.stringMatching(/repeat that hour/),
      expect.stringMatching(/skip/),
    ]);
  });

  it('tells the repeated hour apart by order in a series', () => {
    const rows = (...hours) => `time,A\n${hours.map((hour) => `2019-11-03 0${hour}:00,5`).join('\n')}`;
    expect(read(rows(0, 1, 1, 2), series).rows.map((row) => row.time)).toEqual(
      [4, 5, 6, 7].map((hour) => utc(`2019-11-03T0${hour}:00Z`)),
    );
    expect(read(rows(0, 1, 2), series).problems).toMatchObject([{ row: 3, column: 'time' }]);
  });
});

describe('a bad table', () => {
  it('lists every bad cell by the row that a spreadsheet shows', () => {
    const { problems } = read('Title\n\nunit,upper_mw,mode\n"two\nlines",-1,\n\nB,ten,iso-comitted\n,5,\nD,1,,250');
    expect(problems.map(({ row, column }) => [row, column]).sort()).toEqual([
      [4, 'upper_mw'],
      [6, 'mode'],
      [6, 'upper_mw'],
      [7, 'unit'],
      [8, undefined],
    ]);
    expect(problems.find((problem) => problem.column === 'mode').remedy).toBe('Did you mean "iso-committed"?');
  });

  it('suggests the column and the id that were meant', () => {
    expect(read('unit,uper_mw\nA,1').problems).toMatchObject([{ row: 1, remedy: 'Did you mean "upper_mw"?' }]);
    const { sheet, problems } = read('unit,upper_mw\nAstorai,1\n__proto__,2\n__proto__,3');
    sheet.checkKnown('unit', new Set(['Astoria', '__proto__']), 'unit');
    sheet.checkUnique('unit');
    expect(problems).toMatchObject([{ row: 2, remedy: 'Did you mean "Astoria"?' }, { row: 4 }]);
  });

  it('refuses workbooks, unclosed quotations and too many rows', () => {
    expect(() => decode(Buffer.from('PK\x03\x04\x14'), 'a.csv')).toThrow(/workbook/);
    expect(read('unit,upper_mw\nA,1\n"B,2\n').problems).toMatchObject([{ row: 3 }]);
    expect(read('a\n'.repeat(2_000_001)).problems[0].message).toMatch(/limit of 2000000 rows/);
  });

  it('is cut into the cells that csv-parse finds, with the numbers that Number() reads', () => {
    const pieces = [',', ',', '\n', '\r\n', '\r', '"', '"a,b"', '""', '1', '07', '123456789', '.', '-', ' x'];
    const options = {
      record_delimiter: ['\r\n', '\n', '\r'],
      relax_column_count: true,
      relax_quotes: true,
      ltrim: true,
    };
    const property = fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 14 }), (parts) => {
      const text = parts.join('');
      let records: string[][];
      try {
        records = parse(text, options).map((cells) => cells.map((one) => one.trim()));
      } catch {
        return void expect(() => cutIntoLines(text, ',', 99)).toThrow();
      }
      const lines = cutIntoLines(text, ',', 99);
      expect(lines.map(({ cells }) => cells)).toEqual(records);
      for (const line of lines) {
        for (const [k, one] of line.cells.entries())
          expect([Number(one) + 0, Number.NaN]).toContainEqual(line.plainNumber(k));
      }
    });
    fc.assert(property, { seed: 11, numRuns: Number(process.env.FUZZ_RUNS ?? 1500) });
  });

  it('gives sound rows or problems, never a crash, whatever the bytes', () => {
    const pieces = ['unit', 'upper_mw', 'start', ',', ';', '\n', '"', '1', '.', '-', 'e9', '7/8/19', ' ', '$', '\t'];
    const soup = fc.array(fc.constantFrom(...pieces), { maxLength: 40 }).map((parts) => parts.join(''));
    const bytes = fc.oneof(
      fc.uint8Array(),
      soup.map((text) => Buffer.from(text)),
      soup.map((text) => Buffer.from(`unit,upper_mw,start\n${text}`)),
    );
    fc.assert(
      fc.property(bytes, (input) => {
        let text: string;
        try {
          text = decode(input, 'units.csv');
        } catch (error) {
          return error instanceof InputError;
        }
        const { sheet, problems } = read(text);
        return (sheet.whole || problems.length > 0) && sheet.rows.every((row) => row.unit && row.upper_mw >= 0);
      }),
      { seed: 10, numRuns: 1500 },
    );
  });
});
