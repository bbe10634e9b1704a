import { isoTime } from '../../market/calendar/time.js';
import { textCell } from '../exports/csv.js';
import { quote } from '../suggest.js';
import { type Column, columnsOf, type Table } from './columns.js';

/** Cells by column. Absent is blank. */
export type Cells = Record<string, unknown>;

/** The reader takes one apostrophe off anything that would otherwise begin a formula or a comment. */
export function writtenText(text: string): string {
  return textCell(/^'+[-=+@#]|^'*#(?:\s|$)/.test(text) ? `'${text}` : text);
}

function writtenList(names: string[]): string {
  const unfit = names.find((name) => /[;|\n]/.test(name));
  if (unfit !== undefined) throw new RangeError(`${quote(unfit)} cannot be written in a list: it holds ; or |.`);
  // Without a semicolon, a comma would part the name.
  return names.join('; ') + (names.length === 1 && names[0].includes(',') ? ';' : '');
}

function written(value: unknown, { kind, schema }: Column): string {
  if (value === undefined) return '';
  if (value === null) return schema.parse(undefined) === null ? '' : 'unlimited';
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (typeof value === 'number') return kind === 'time' || kind === 'stamp' ? isoTime(value) : String(value);
  return writtenText(Array.isArray(value) ? writtenList(value) : String(value));
}

/** CSV that `parseTable` reads back exactly. A column that would say only what its default does is left out. */
export function tableText(table: Table, rows: readonly Cells[]): string {
  const columns = columnsOf(table).filter((column) => {
    if (column.required) return true;
    const usual = written(column.schema.parse(undefined), column);
    return rows.some((row) => row[column.name] !== undefined && written(row[column.name], column) !== usual);
  });
  const lines = rows.map((row) => columns.map((column) => written(row[column.name], column)).join(','));
  return `${[columns.map(({ name }) => name).join(','), ...lines].join('\n')}\n`;
}
