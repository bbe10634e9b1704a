import {
  clockLabel,
  dateOf,
  dispatchDay,
  FIVE_MINUTES,
  type Instant,
  isoTime,
  QUARTER_HOUR,
  type Span,
} from '../../market/calendar/time.js';
import { someOf } from '../suggest.js';
import { groupBy } from '../table/ids.js';

/** Prices that are used, but that the user must be told of. */
export interface Doubt {
  from: Instant;
  text: string;
}

/** An interval, and the index of the row that prices it. */
type Interval = Span & { index: number };

/** Only a reserve pick-up lasts so long, and it seldom starts on the five-minute grid. */
const PICK_UP = 2 * FIVE_MINUTES;

function listed(stamps: Instant[]): string {
  return someOf([isoTime(stamps[0]), ...stamps.slice(1).map(clockLabel)], 12);
}

/** Until a day ends, its file ends with RTC's forecasts, one for each quarter hour. Gives how many intervals come before. */
function countBinding(intervals: Span[]): number {
  const lasts = (k: number, seconds: number): boolean =>
    k >= 0 && intervals[k].end % QUARTER_HOUR === 0 && intervals[k].end - intervals[k].start >= seconds;
  let count = intervals.length;
  while (lasts(count - 1, QUARTER_HOUR)) count--;
  return count < intervals.length && lasts(count - 1, PICK_UP) ? count - 1 : count;
}

function stampsSkipped({ start, end }: Span): Instant[] {
  if (end - start < PICK_UP || (end - start === PICK_UP && start % FIVE_MINUTES !== 0)) return [];
  const stamps: Instant[] = [];
  for (let at = start - (start % FIVE_MINUTES) + FIVE_MINUTES; at < end; at += FIVE_MINUTES) stamps.push(at);
  return stamps;
}

/**
 * The intervals that one place's stamps end. `expected` are the stamps of the file's other places. No price lasts over
 * a quarter of an hour, so a longer hole stays a gap.
 */
export function realTimeSpans(stamps: Instant[], expected: Instant[]): { spans: Interval[]; doubts: Doubt[] } {
  const indexOf = new Map(stamps.map((at, index) => [at, index]));
  const all = [...new Set([...stamps, ...expected])].sort((a, b) => a - b);
  let day = { start: 0, end: -Infinity };
  const intervals = all.map((end, k) => {
    if (end > day.end) day = dispatchDay(dateOf(end - 1));
    return { start: Math.max(all[k - 1] ?? -Infinity, day.start, end - QUARTER_HOUR), end };
  });
  const [spans, lacking]: [Interval[], Instant[]] = [[], []];
  let before: number | undefined;
  for (const { start, end } of intervals) {
    const own = indexOf.get(end);
    before = own ?? before;
    const index = before ?? 0;
    if (Math.abs(end - stamps[index]) > PICK_UP) continue;
    spans.push({ start, end, index });
    if (own === undefined) lacking.push(end);
  }
  const binding = countBinding(intervals);
  const skipped = intervals.slice(0, binding).flatMap(stampsSkipped);
  const advisory = intervals.slice(binding).map(({ end }) => end);
  const doubts = [
    [
      lacking,
      (times) =>
        `Rows are missing for ${times}. The price of the row before stands in, or at the start of a file the next.`,
    ],
    [
      skipped,
      (times) => `Rows are missing for ${times}, unless an interval ran long. The next row's price covers their time.`,
    ],
    [
      advisory,
      (times) =>
        `The rows for ${times} are a quarter of an hour apart, as RTC's advisory prices are until the day ends. Amounts from them are estimates: download the file again.`,
    ],
  ] satisfies [Instant[], (times: string) => string][];
  return {
    spans,
    doubts: doubts.flatMap(([ends, say]) =>
      [...groupBy(ends, (end) => dateOf(end - 1)).values()].map((own) => ({
        from: own[0] - 1,
        text: say(listed(own)),
      })),
    ),
  };
}
