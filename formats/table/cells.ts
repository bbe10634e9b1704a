import type { z } from 'zod';
import { DAY } from '../../market/calendar/time.js';
import { fold, quote, suggest } from '../suggest.js';
import { BadCell, type Column } from './columns.js';
import { type DecimalMark, readDigits } from './numbers.js';
import { type DateOrder, instantOf, passesByOrder, readClock, readWallTime } from './times.js';

/** How one file spells what can be spelt two ways. */
export interface Conventions {
  decimalMark: DecimalMark | undefined;
  dateOrder: DateOrder | undefined;
}

const NOTHING = /^(?:n\/?a|null)$/i;
/** Nearly every cell of a large file is like this, and needs none of the tolerant reading. */
const PLAIN = /^\d{1,14}(?:\.\d{1,20})?$/;
const LARGEST = 1e15;
const YES = new Set(['yes', 'y', 'true', 't', '1', 'on']);
const NO = new Set(['no', 'n', 'false', 'f', '0', 'off']);

/** The checked value of each of a column's cells, or why it has none. */
export function readColumn(texts: readonly string[], column: Column, conventions: Conventions): unknown[] {
  const isText = column.kind === 'text' || column.kind === 'list';
  const passes =
    column.kind === 'stamp' ? passesByOrder(texts.map((text) => readWallTime(text, conventions.dateOrder))) : undefined;
  const blank = column.required ? blankCell(column) : column.schema.parse(undefined);
  const takesPlain = column.kind === 'number' && conventions.decimalMark === '.';
  return texts.map((text, index) => {
    if (takesPlain && PLAIN.test(text)) return checked(text, Number(text), column);
    if (text === '' || (!isText && NOTHING.test(text))) {
      return blank;
    }
    const value = readCell(text, column, conventions, passes?.get(index));
    return value instanceof BadCell ? value : checked(text, value, column);
  });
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
