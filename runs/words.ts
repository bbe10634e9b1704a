import { isAbsolute, relative } from 'node:path';
import { amount } from '../market/words.js';

export function count(n: number, singular: string, plural = `${singular}s`): string {
  return `${amount(n)} ${n === 1 ? singular : plural}`;
}

export function dateRange(dates: string[]): string {
  return dates.length === 1 ? dates[0] : `${dates[0]} to ${dates.at(-1)}`;
}

/** Relative when it lies under the current folder. */
export function shortPath(path: string): string {
  const near = isAbsolute(path) ? relative(process.cwd(), path) : path;
  return near.startsWith('..') ? path : near || '.';
}
