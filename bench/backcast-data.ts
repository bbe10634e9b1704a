import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { addDays, type DispatchDate, dispatchDay, HOUR, isoTime, split } from '../market/calendar/time.js';

export type Cells = Record<string, string>;

export const ZONES = [...'ABCDEFGHIJK'];

export function readRows(data: string, name: string): Cells[] {
  return parse(readFileSync(join(data, `${name}.csv`)), { columns: true, bom: true, skip_empty_lines: true });
}

/** A figure by its row's keys. A time is known by its clock, so November's two 01:00 hours share a row. */
export function lookUp(data: string, name: string, keys: string[], column: string): (...key: string[]) => number {
  const keyOf = (parts: string[]): string =>
    parts.map((part, k) => (keys[k] === 'time' ? part.slice(0, 16).replace(' ', 'T') : part).toLowerCase()).join();
  const values = new Map(readRows(data, name).map((row) => [keyOf(keys.map((key) => row[key])), row[column]]));
  return (...key) => {
    const value = Number.parseFloat(values.get(keyOf(key)) ?? '');
    if (Number.isNaN(value)) throw new Error(`${name}.csv has no ${column} for ${key.join(', ')}.`);
    return value;
  };
}

/** Each run of consecutive days that has load. */
export function windowsIn(data: string): DispatchDate[][] {
  const windows: DispatchDate[][] = [];
  for (const date of [...new Set(readRows(data, 'load').map(({ time }) => time.slice(0, 10)))].sort()) {
    const open = windows.at(-1);
    if (open?.at(-1) === addDays(date, -1)) open.push(date);
    else windows.push([date]);
  }
  return windows;
}

/** The start of each hour, in ISO with its offset. */
export function hoursOf(dates: DispatchDate[]): string[] {
  return dates.flatMap((date) => split(dispatchDay(date), HOUR).map(({ start }) => isoTime(start)));
}
