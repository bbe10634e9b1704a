import {
  addDays,
  DAY,
  type DispatchDate,
  dateOf,
  HOUR,
  type Instant,
  instantsShowing,
  isoTime,
  type Span,
} from '../../market/calendar/time.js';
import type { MarketScope } from '../../market/case/timeline.js';
import { LIMITS } from '../limits.js';
import { quote } from '../suggest.js';
import type { WHEN } from './common-columns.js';
import { groupBy, type Reporter } from './ids.js';
import type { Row } from './index.js';

type Timed = Row<typeof WHEN>;
const COLUMNS = ['start', 'end', 'daily_from', 'daily_to'] as const;

export function isTimed(row: Partial<Timed>): boolean {
  return COLUMNS.some((column) => row[column] !== undefined);
}

export function checkOrder(sheet: Reporter, row: number, { start, end }: Span): boolean {
  const remedy = 'Give a later end. A date alone means the midnight that begins it.';
  if (end <= start) sheet.report({ row, column: 'end' }, 'It does not end after it starts.', remedy);
  return end > start;
}

/** March's skipped 02:00 is taken as 03:00, and November's repeated 01:00 as the first. */
function instantOn(date: DispatchDate, seconds: number): Instant {
  const wall = Date.parse(date) / 1000 + seconds;
  return instantsShowing(wall)[0] ?? instantsShowing(wall + HOUR)[0];
}

/** A window that ends no later than it begins runs over midnight. */
function dailySpans(whole: Span, from: number, to: number): Span[] {
  const spans: Span[] = [];
  const last = dateOf(whole.end);
  for (let date = addDays(dateOf(whole.start), -1); date <= last; date = addDays(date, 1)) {
    const start = Math.max(instantOn(date, from), whole.start);
    const end = Math.min(instantOn(date, to > from ? to : to + DAY), whole.end);
    if (start < end) spans.push({ start, end });
  }
  return spans;
}

/** Turns the time columns of offers, bids and transactions into spans of whole hours. */
export class Hours {
  private count = 0;

  /** `data` is what the load covers: undefined when that could not be read. */
  constructor(
    private readonly data: Span | undefined,
    private readonly warnings: string[],
  ) {}

  spansOf(sheet: Reporter & { file: string }, row: Timed): Span[] {
    const broken = COLUMNS.filter((column) => (row[column] ?? 0) % HOUR !== 0);
    for (const column of broken) sheet.report({ row: row.row, column }, 'It is not on the hour.', 'Use whole hours.');
    if (broken.length > 0 || !this.data || this.count > LIMITS.timedEntries) return [];
    const whole = { start: row.start ?? this.data.start, end: row.end ?? this.data.end };
    if (row.start !== undefined && row.end !== undefined && !checkOrder(sheet, row.row, whole)) return [];
    this.warnIfOutside(sheet, row.row, whole);
    if (whole.end <= whole.start) return [];
    if (row.daily_from === undefined && row.daily_to === undefined) return [whole];
    // Look-ahead reaches a week past the load at most, so further days would never be read.
    const reach = { start: Math.max(whole.start, this.data.start), end: Math.min(whole.end, this.data.end + 8 * DAY) };
    const spans = dailySpans(reach, row.daily_from ?? 0, row.daily_to ?? DAY);
    this.count += spans.length;
    if (this.count > LIMITS.timedEntries) {
      const message = `Daily rows repeat to over the limit of ${LIMITS.timedEntries} entries.`;
      sheet.report({ row: row.row }, message, 'Cut the case down to fewer days.');
    }
    return spans;
  }

  private readonly warned = new Set<string>();

  isOutside({ start, end }: Span): boolean {
    return this.data !== undefined && (start >= this.data.end || end <= this.data.start);
  }

  /** Most often it is a mistyped date. Each file is told of once. */
  warnIfOutside({ file }: { file: string }, row: number, span: Span): void {
    if (!this.data || !this.isOutside(span) || this.warned.has(file)) return;
    this.warned.add(file);
    const days = `${dateOf(this.data.start)} to ${dateOf(this.data.end - 1)}`;
    this.warnings.push(`${file}, row ${row}: This lies outside the days that have load, ${days}.`);
  }
}

export interface Placed extends Span {
  row: number;
  id: string;
  market: MarketScope;
}

/** Reports two rows of one id that hold at once in the same `market`. */
export function checkOverlaps(sheet: Reporter, placed: readonly Placed[]): void {
  const told = new Set<number>();
  for (const group of groupBy(placed, ({ id, market }) => `${market} ${id}`).values()) {
    let latest: Placed | undefined;
    for (const item of group.toSorted((a, b) => a.start - b.start)) {
      if (latest && item.start < latest.end && !told.has(item.row)) {
        told.add(item.row);
        const message = `Row ${latest.row} also covers ${quote(item.id)} at ${isoTime(item.start)}.`;
        sheet.report({ row: item.row, column: 'start' }, message, 'Change the hours of one of them.');
      }
      if (!latest || item.end > latest.end) latest = item;
    }
  }
}
