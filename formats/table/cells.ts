import type { z } from 'zod';
import { DAY } from '../../market/calendar/time.js';
import { fold, quote, suggest } from '../suggest.js';
import { BadCell, type Column } from './columns.js';
import type { Placed } from './header.js';
import type { Line } from './lines.js';
import { type DecimalMark, readDigits } from './numbers.js';
import { type DateOrder, instantOf, passesByOrder, readClock, readWallTime } from './times.js';

/** How one file spells what can be spelt two ways. */
export interface Conventions {
  decimalMark: DecimalMark | undefined;
  dateOrder: DateOrder | undefined;
}

const NOTHING = /^(?:n\/?a|null)$/i;
const LARGEST = 1e15;
const YES = new Set(['yes', 'y', 'true', 't', '1', 'on']);
const NO = new Set(['no', 'n', 'false', 'f', '0', 'off']);

/** Gives the checked value of a cell of the column, or why it has none. */
export function cellReader(column: Column, conventions: Conventions): (text: string, pass?: 0 | 1) => unknown {
  const isText = column.kind === 'text' || column.kind === 'list';
  const blank = column.required ? blankCell(column) : column.schema.parse(undefined);
  return (text, pass) => {
    if (text === '' || (!isText && NOTHING.test(text))) return blank;
    const value = readCell(text, column, conventions, pass);
    return value instanceof BadCell ? value : checked(text, value, column);
  };
}

export function readColumn(lines: readonly Line[], column: Placed, conventions: Conventions): unknown[] {
  const read = cellReader(column, conventions);
  const { kind, index } = column;
  if (kind === 'stamp') {
    const passes = passesByOrder(lines.map((line) => readWallTime(line.text(index), conventions.dateOrder)));
    return lines.map((line, k) => read(line.text(index), passes.get(k)));
  }
  if (index < 0) return new Array(lines.length).fill(read(''));
  if (kind === 'time') {
    // A long table gives the same times for each thing that it lists.
    const known = new Map<string, unknown>();
    return lines.map((line) => {
      const text = line.text(index);
      if (!known.has(text)) known.set(text, read(text));
      return known.get(text);
    });
  }
  const takesPlain = kind === 'number' && conventions.decimalMark === '.';
  return lines.map((line) => {
    const plain = takesPlain ? line.plainNumber(index) : Number.NaN;
    return (Number.isNaN(plain) ? undefined : column.schema.safeParse(plain).data) ?? read(line.text(index));
  });
}

/** A column of nothing but plain numbers, as most of a large file's are, is sound if its least and greatest are. */
export function plainColumn(lines: readonly Line[], column: Placed, conventions: Conventions): number[] | undefined {
  if (column.kind !== 'number' || conventions.decimalMark !== '.' || !column.between) return undefined;
  const values: number[] = new Array(lines.length);
  let least = Infinity;
  let most = -Infinity;
  for (let k = 0; k < lines.length; k++) {
    const value = lines[k].plainNumber(column.index);
    if (Number.isNaN(value) || (column.between === 'whole' && !Number.isInteger(value))) return undefined;
    if (value < least) least = value;
    if (value > most) most = value;
    values[k] = value;
  }
  return [least, most].every((value) => column.schema.safeParse(value).success) ? values : undefined;
}

function checked(text: string, value: unknown, { schema }: Column): unknown {
  const result = schema.safeParse(value);
  return result.success ? result.data : outOfRange(text, result.error.issues[0]);
}

function blankCell({ schema }: Column): BadCell {
  return new BadCell('The cell is blank.', schema.description ? `Fill it in: ${schema.description}.` : 'Fill it in.');
}

function readCell(text: string, column: Column, conventions: Conventions, pass?: 0 | 1): unknown {
  switch (column.kind) {
    case 'text':
      return text;
    case 'list':
      return splitList(text);
    case 'choice':
      return (
        column.choices.find((choice) => fold(choice) === fold(text)) ??
        new BadCell(`${quote(text)} is not one of the choices.`, suggest(text, column.choices))
      );
    case 'boolean':
      if (YES.has(text.toLowerCase()) || NO.has(text.toLowerCase())) return YES.has(text.toLowerCase());
      return new BadCell(`${quote(text)} is neither yes nor no.`, 'Write yes or no.');
    case 'decimal':
      return readDecimal(text, conventions);
    case 'number':
      return readNumber(text, conventions);
    case 'limit':
      return /^(?:unlimited|none|no limit|inf|infinity)$/i.test(text) ? null : readNumber(text, conventions);
    case 'fraction': {
      const value = readNumber(text.replace(/%$/, ''), conventions);
      return text.endsWith('%') && typeof value === 'number' ? Number((value / 100).toPrecision(15)) : value;
    }
    case 'clock':
      return readClock(text);
    case 'date':
      return readDate(text, conventions);
    default: {
      const time = readWallTime(text, conventions.dateOrder);
      return time instanceof BadCell ? time : instantOf(text, time, pass);
    }
  }
}

/** Commas part names only where no semicolon or bar does, so a name may hold one. */
function splitList(text: string): string[] {
  const names = text.split(/[;|\n]/.test(text) ? /[;|\n]/ : ',');
  return names.map((name) => name.trim()).filter(Boolean);
}

function readNumber(text: string, { decimalMark }: Conventions): number | BadCell {
  const digits = readDigits(text, decimalMark);
  if (digits instanceof BadCell) return digits;
  // Adding zero turns -0 into 0.
  const value = Number(digits) + 0;
  return Math.abs(value) < LARGEST ? value : new BadCell(`${quote(text)} is too large.`, 'Check its units.');
}

function readDecimal(text: string, { decimalMark }: Conventions): string | BadCell {
  const digits = readDigits(text, decimalMark);
  if (digits instanceof BadCell || !/e/i.test(digits)) return digits;
  return new BadCell(`${quote(text)} is in scientific notation and may have lost digits.`, 'Write it out in full.');
}

function readDate(text: string, { dateOrder }: Conventions): string | BadCell {
  const time = readWallTime(text, dateOrder);
  if (time instanceof BadCell) return time;
  if (time.wall % DAY !== 0) return new BadCell(`${quote(text)} has a time of day.`, 'Give the date alone.');
  return new Date(time.wall * 1000).toISOString().slice(0, 10);
}

/** A failed zod check, in the words of a message and its remedy. */
export function outOfRange(text: string, issue: z.core.$ZodIssue): BadCell {
  const shown = quote(text);
  if (issue.code === 'too_small' && issue.origin === 'number') {
    return new BadCell(`${shown} is too small.`, `Use ${issue.inclusive ? 'at least' : 'more than'} ${issue.minimum}.`);
  }
  if (issue.code === 'too_big' && issue.origin === 'number') {
    return new BadCell(`${shown} is too large.`, `Use ${issue.inclusive ? 'at most' : 'less than'} ${issue.maximum}.`);
  }
  if (issue.code === 'too_big') return new BadCell(`${shown} is too long.`, `Shorten it to ${issue.maximum}.`);
  if (issue.code === 'invalid_type' && issue.expected === 'int') {
    return new BadCell(`${shown} is not a whole number.`, 'Round it.');
  }
  return new BadCell(`${shown} is not allowed.`, issue.message.replace(/\.?$/, '.'));
}
