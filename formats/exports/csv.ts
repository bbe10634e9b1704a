import { type Instant, isoTime, type Span } from '../../market/calendar/time.js';

/** A cell of users' text. A spreadsheet would run one that begins like a formula, so that gets an apostrophe. */
export function textCell(text: string): string {
  const inert = /^\s*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** Four decimals at most, with no exponent and no negative zero. Absent is an empty cell. */
export function numberCell(value: number | undefined): string {
  return value === undefined ? '' : String(Math.round(value * 1e4) / 1e4);
}

/** Lines that each begin with the span's start and end. Advice has the time that it was posted before them. */
export function linesFor({ start, end, postsAt }: Span & { postsAt?: Instant }, rows: string[]): string {
  const times = `${postsAt === undefined ? '' : `${isoTime(postsAt)},`}${isoTime(start)},${isoTime(end)},`;
  return rows.map((row) => `${times}${row}\n`).join('');
}
