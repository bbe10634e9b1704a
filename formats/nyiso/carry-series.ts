import {
  addDays,
  DAY,
  type DispatchDate,
  dateOf,
  dispatchDay,
  HOUR,
  type Instant,
  type Span,
  split,
  utcOffsetSeconds,
} from '../../market/calendar/time.js';
import type { Series } from '../../market/case/timeline.js';

type Piece = Span & { mw: number | null };

export function datesIn({ start, end }: Span): DispatchDate[] {
  const dates: DispatchDate[] = [];
  for (let date = dateOf(start); date <= dateOf(end - 1); date = addDays(date, 1)) dates.push(date);
  return dates;
}

function piecesWithin({ stamps, values, end }: Series, span: Span): Piece[] {
  const pieces: Piece[] = [];
  for (
    let k = Math.max(
      0,
      stamps.findLastIndex((stamp) => stamp <= span.start),
    );
    stamps[k] < span.end;
    k++
  ) {
    const piece = {
      start: Math.max(stamps[k], span.start),
      end: Math.min(stamps[k + 1] ?? end, span.end),
      mw: values[k],
    };
    if (piece.start < piece.end) pieces.push(piece);
  }
  return pieces;
}

/** One day's values on another, hour by hour of the clock. An hour that the first lacks takes the one before. */
function piecesMoved(series: Series, from: DispatchDate, to: DispatchDate): Piece[] {
  const hourOfDay = (at: Instant): number => (at + utcOffsetSeconds(at)) % DAY;
  const sources = split(dispatchDay(from), HOUR);
  return split(dispatchDay(to), HOUR).flatMap((hour) => {
    const source = sources.findLast(({ start }) => hourOfDay(start) <= hourOfDay(hour.start)) as Span;
    const shift = hour.start - source.start;
    return piecesWithin(series, source).map(({ start, end, mw }) => ({ start: start + shift, end: end + shift, mw }));
  });
}

/** A series on these days alone. `sourceOf` gives the day whose values each takes. */
export function carried(
  series: Series,
  dates: readonly DispatchDate[],
  sourceOf: (date: DispatchDate) => DispatchDate,
): Series[] {
  const [stamps, values]: [Instant[], Series['values']] = [[], []];
  let end = -Infinity;
  for (const date of dates) {
    const from = sourceOf(date);
    for (const piece of from === date ? piecesWithin(series, dispatchDay(date)) : piecesMoved(series, from, date)) {
      if (stamps.length > 0 && piece.start > end) {
        stamps.push(end);
        values.push(null);
      }
      stamps.push(piece.start);
      values.push(piece.mw);
      end = piece.end;
    }
  }
  return values.some((mw) => mw !== null) ? [{ ...series, stamps, values, end }] : [];
}
