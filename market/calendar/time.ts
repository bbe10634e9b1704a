import { DateTime, IANAZone } from 'luxon';

/** Whole seconds since 1970-01-01T00:00:00Z. */
export type Instant = number;
/** A New York calendar day, as YYYY-MM-DD. */
export type DispatchDate = string;

/** From `start` up to, and not including, `end`. */
export interface Span {
  start: Instant;
  end: Instant;
}

export const MINUTE = 60;
export const FIVE_MINUTES = 300;
export const QUARTER_HOUR = 900;
export const HOUR = 3600;
export const DAY = 86_400;
export const TIME_ZONE = 'America/New_York';

const zone = IANAZone.create(TIME_ZONE);
const offsetByHour = new Map<number, number>();

/** Seconds ahead of UTC. Remembered by the hour, since asking the time-zone database is slow. */
export function utcOffsetSeconds(at: Instant): number {
  const hour = floorTo(at, HOUR);
  let offset = offsetByHour.get(hour);
  if (offset === undefined) {
    offset = zone.offset(hour * 1000) * MINUTE;
    offsetByHour.set(hour, offset);
  }
  return offset;
}

export function floorTo(at: Instant, seconds: number): Instant {
  return Math.floor(at / seconds) * seconds;
}

export function ceilTo(at: Instant, seconds: number): Instant {
  return Math.ceil(at / seconds) * seconds;
}

export function hoursIn(span: Span): number {
  return (span.end - span.start) / HOUR;
}

export function contains(span: Span, at: Instant): boolean {
  return span.start <= at && at < span.end;
}

export function overlapSeconds(a: Span, b: Span): number {
  return Math.max(0, Math.min(a.end, b.end) - Math.max(a.start, b.start));
}

/** Cuts a span into pieces of equal length. */
export function split(span: Span, seconds: number): Span[] {
  const pieces: Span[] = [];
  for (let start = span.start; start < span.end; start += seconds) {
    pieces.push({ start, end: Math.min(start + seconds, span.end) });
  }
  return pieces;
}

function wallClock(at: Instant): string {
  return new Date((at + utcOffsetSeconds(at)) * 1000).toISOString().slice(0, 19);
}

function offsetText(at: Instant): string {
  return `-0${-utcOffsetSeconds(at) / HOUR}:00`;
}

/** Local time with its offset: 2020-07-10T17:35:00-04:00. */
export function isoTime(at: Instant): string {
  return wallClock(at) + offsetText(at);
}

/** 17:35-04:00, with seconds only when there are some. The offset tells November's two 01:30s apart. */
export function clockLabel(at: Instant): string {
  return wallClock(at).slice(11, at % MINUTE === 0 ? 16 : 19) + offsetText(at);
}

export function dateOf(at: Instant): DispatchDate {
  return wallClock(at).slice(0, 10);
}

export function isDispatchDate(text: string): boolean {
  return /^\d{4}-\d{2}-\d{2}$/.test(text) && DateTime.fromISO(text, { zone: 'utc' }).isValid;
}

export function addDays(date: DispatchDate, days: number): DispatchDate {
  return new Date(Date.parse(date) + days * DAY * 1000).toISOString().slice(0, 10);
}

/**
 * The instants at which New York's clocks show a time, given as if it were UTC: none in March's skipped hour,
 * two in November's repeated one.
 */
export function instantsShowing(wallSeconds: number): Instant[] {
  const offsets = new Set([utcOffsetSeconds(wallSeconds - DAY), utcOffsetSeconds(wallSeconds + DAY)]);
  return [...offsets].map((offset) => wallSeconds - offset).filter((at) => at + utcOffsetSeconds(at) === wallSeconds);
}

/** Midnight to midnight: 23, 24 or 25 hours. */
export function dispatchDay(date: DispatchDate): Span {
  const midnight = Date.parse(date) / 1000;
  return { start: instantsShowing(midnight)[0], end: instantsShowing(midnight + DAY)[0] };
}
