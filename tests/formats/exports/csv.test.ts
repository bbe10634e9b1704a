import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { numberCell, textCell } from '../../../formats/exports/csv.js';

test('any name comes back from a CSV reader as one cell that is not a formula', () => {
  const names = fc.string({ unit: fc.constantFrom(...'ab é=+-@",;\t\r\n') });
  fc.assert(
    fc.property(names, (name) => {
      const [[, cell]] = parse(`first,${textCell(name)},last\n`) as string[][];
      expect([name, `'${name}`]).toContain(cell);
      expect(cell).not.toMatch(/^\s*[=+\-@]/);
    }),
    { seed: 1 },
  );
  expect(textCell('N.Y.C.')).toBe('N.Y.C.');
});

test('numbers stay numbers, without exponents or negative zero', () => {
  expect([-12.5, 0.1 + 0.2, -1e-9, 1.23456789, undefined].map(numberCell)).toEqual(['-12.5', '0.3', '0', '1.2346', '']);
});
