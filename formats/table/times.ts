import { DAY, HOUR, type Instant, instantsShowing, MINUTE } from '../../market/calendar/time.js';
import { quote } from '../suggest.js';
import { BadCell } from './columns.js';

export const DATE_ORDERS = ['month-first', 'day-first'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** What a clock showed, in seconds as if it were UTC, and its offset if the text gave one. */
export interface WallTime {
  wall: number;
  offset?: number;
}

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const NAMED_OFFSETS = new Map(Object.entries({ z: 0, utc: 0, gmt: 0, edt: -4 * HOUR, est: -5 * HOUR }));
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /;
const YEAR_FIRST = /^(\d{4})([-/.]?)(\d{1,2})\2(\d{1,2})(?!\d)/;
const YEAR_LAST = /^(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d{2})(?!\d)/;
const DAY_THEN_NAME = /^(\d{1,2})(?:st|nd|rd|th|\.)?[- /]?([a-z]{3,9})\.?,?[- /]?(\d{4}|\d{2})(?!\d)/;
const NAME_THEN_DAY = /^([a-z]{3,9})\.?[- /](\d{1,2})(?:st|nd|rd|th)?,?[- /](\d{4}|\d{2})(?!\d)/;
const CLOCK = /^(\d{1,2})(?::(\d{2})(?::(\d{2})(?:[.,]0+)?)?)? ?(?:([ap])\.?m\.?)?/;
const OFFSET = /^(?:utc|gmt)? ?([-+])(\d{1,2}):?(\d{2})?$/;

function tidy(text: string): string {
  return text.slice(0, 80).toLowerCase().replace(/\s+/g, ' ').replace(WEEKDAY, '');
}

/** The order that a file's dates prove, by a day above 12. */
export function dateOrderOf(texts: Iterable<string>): DateOrder | undefined {
  for (const text of texts) {
    const parts = YEAR_LAST.exec(tidy(text));
    if (parts && Number(parts[1]) > 12) return 'day-first';
    if (parts && Number(parts[3]) > 12) return 'month-first';
  }
  return undefined;
}

function monthNamed(name: string): number {
  return MONTHS.findIndex((month) => month.startsWith(name)) + 1;
}

type DateParts = [matched: string, year: string, month: string | number, day: string];

function dateParts(text: string, order: DateOrder | undefined): DateParts | 'ambiguous' | undefined {
  let parts = YEAR_FIRST.exec(text);
  if (parts && (parts[2] || parts[0].length === 8)) return [parts[0], parts[1], parts[3], parts[4]];
  parts = DAY_THEN_NAME.exec(text);
  if (parts) return [parts[0], parts[3], monthNamed(parts[2]), parts[1]];
  parts = NAME_THEN_DAY.exec(text);
  if (parts) return [parts[0], parts[3], monthNamed(parts[1]), parts[2]];
  parts = YEAR_LAST.exec(text);
  if (!parts) return undefined;
  const [matched, first, separator, second, year] = parts;
  // Dates written with dots put the day first wherever they are the custom.
  const decided = order ?? (separator === '.' || Number(first) === Number(second) ? 'day-first' : undefined);
  if (decided === undefined) return 'ambiguous';
  return decided === 'day-first' ? [matched, year, second, first] : [matched, year, first, second];
}

/** Midnight as if it were UTC, when there is such a day. */
export function midnightOf(year: number, month: number, day: number): number | undefined {
  const date = new Date(Date.UTC(year, month - 1, day));
  const exists = date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  return exists && year >= 1970 && year <= 2200 ? date.getTime() / 1000 : undefined;
}

function clockParts(text: string): { seconds: number; rest: string } | undefined {
  const parts = CLOCK.exec(text);
  if (!parts) return undefined;
  const [hour, minute, second] = parts.slice(1, 4).map((part) => Number(part ?? 0));
  const half = parts[4];
  if (minute > 59 || second > 59 || (half && (hour < 1 || hour > 12))) return undefined;
  const seconds = (half ? (hour % 12) + (half === 'p' ? 12 : 0) : hour) * HOUR + minute * MINUTE + second;
  return seconds <= DAY ? { seconds, rest: text.slice(parts[0].length).trim() } : undefined;
}

function offsetOf(text: string): number | undefined {
  const parts = OFFSET.exec(text);
  if (!parts || Number(parts[2]) > 14) return NAMED_OFFSETS.get(text);
  return (parts[1] === '-' ? -1 : 1) * (Number(parts[2]) * HOUR + Number(parts[3] ?? 0) * MINUTE);
}

export function readClock(text: string): number | BadCell {
  const clock = clockParts(tidy(text));
  if (clock && !clock.rest) return clock.seconds;
  return new BadCell(`${quote(text)} is not a time of day.`, 'Write it as 07:00, from 00:00 to 24:00.');
}

function unreadable(text: string): BadCell {
  const serial = /^\d{5}([.,]\d+)?$/.test(text);
  return new BadCell(
    `${quote(text)} is ${serial ? "a spreadsheet's serial number for a date" : 'not a date or time that exists'}.`,
    'Write it as 2019-07-16 or 2019-07-16 14:05.',
  );
}

export function readWallTime(original: string, order: DateOrder | undefined): WallTime | BadCell {
  const text = tidy(original);
  const parts = dateParts(text, order);
  if (parts === 'ambiguous') {
    return new BadCell(
      `${quote(original)} is ambiguous: no date in the file shows whether the day or the month comes first.`,
      'Write dates as 2019-07-16, or put "dates: month-first" (or day-first) in case.yaml.',
      true,
    );
  }
  if (!parts) return unreadable(original);
  const [matched, year, month, day] = parts;
  const century = year.length === 4 ? 0 : Number(year) < 70 ? 2000 : 1900;
  const midnight = midnightOf(century + Number(year), Number(month), Number(day));
  const rest = text.slice(matched.length).replace(/^(?:t|,? (?:at )?)/, '');
  const clock = rest ? clockParts(rest) : { seconds: 0, rest };
  const offset = clock?.rest ? offsetOf(clock.rest) : undefined;
  if (midnight === undefined || !clock || (clock.rest && offset === undefined)) return unreadable(original);
  return { wall: midnight + clock.seconds, offset };
}

/** `pass` picks a side of November's repeated hour: 0 for daylight time, 1 for standard. */
export function instantOf(text: string, { wall, offset }: WallTime, pass?: 0 | 1): Instant | BadCell {
  if (offset !== undefined) return wall - offset;
  const instants = instantsShowing(wall);
  if (instants.length === 1) return instants[0];
  if (instants.length === 0) {
    return new BadCell(
      `${quote(text)} is in the hour that New York's clocks skip in March.`,
      'Remove it, or give every time its UTC offset, as in 02:00-05:00.',
    );
  }
  if (pass !== undefined) return instants[pass];
  return new BadCell(
    `${quote(text)} is ambiguous: New York's clocks repeat that hour when daylight time ends.`,
    'Add -04:00 (or EDT) for the first and -05:00 (or EST) for the second. A time series needs rows for both.',
  );
}

/** For each stamp of a repeated hour, which pass it is in, where the column steps back exactly once. */
export function passesByOrder(times: readonly (WallTime | BadCell)[]): Map<number, 0 | 1> {
  const repeated = new Map<number, { index: number; wall: number }[]>();
  times.forEach((time, index) => {
    if (time instanceof BadCell || time.offset !== undefined || instantsShowing(time.wall).length < 2) return;
    const hour = Math.floor(time.wall / HOUR);
    if (!repeated.has(hour)) repeated.set(hour, []);
    repeated.get(hour)?.push({ index, wall: time.wall });
  });
  const passes = new Map<number, 0 | 1>();
  for (const stamps of repeated.values()) {
    const stepsBack = stamps.filter((stamp, i) => i > 0 && stamp.wall <= stamps[i - 1].wall);
    if (stepsBack.length !== 1) continue;
    for (const { index } of stamps) passes.set(index, index < stepsBack[0].index ? 0 : 1);
  }
  return passes;
}
