import { floorTo, HOUR, hoursIn, isoTime, type Span } from '../../market/calendar/time.js';
import { sumOf } from '../../market/numbers.js';
import { overlapping } from '../../market/settlement/shadow/spans.js';
import { someOf } from '../suggest.js';
import type { RowOf, Sheet } from '../table/index.js';
import type { SHADOW_TABLES } from './tables.js';

export type RealTimeRow = RowOf<(typeof SHADOW_TABLES)['realTime']> & Span;

/** Output this far over the normal upper limit is more likely a slip. */
const PLAUSIBLE_SHARE = 1.25;

export function isReading({ mw, mwh }: Partial<RealTimeRow>): boolean {
  return mw !== undefined || mwh !== undefined;
}

/**
 * Spreads a reading over its parts in proportion to their base points. Where they differ in sign, or sum to nothing
 * or to the other sign, each part is instead off its base point by the same MW.
 */
function shape(parts: RealTimeRow[], meanMw: number): void {
  const pointOf = ({ base_point_mw = 0 }: RealTimeRow): number => base_point_mw;
  const meanPoint = sumOf(parts, (part) => pointOf(part) * hoursIn(part)) / sumOf(parts, hoursIn);
  const scales = meanPoint !== 0 && meanPoint * meanMw >= 0 && parts.every((part) => pointOf(part) * meanPoint >= 0);
  for (const part of parts)
    part.mw = scales ? (meanMw * pointOf(part)) / meanPoint : pointOf(part) + meanMw - meanPoint;
}

/** A reading, cut at the edges of the rows that lie over it, with their figures laid on its own. */
function partsOf(reading: RealTimeRow, over: RealTimeRow[]): RealTimeRow[] {
  const parts: RealTimeRow[] = [];
  let at = reading.start;
  for (const row of over) {
    if (row.start > at) parts.push({ ...reading, start: at, end: row.start });
    const given = Object.fromEntries(Object.entries(row).filter(([, value]) => value !== undefined));
    at = Math.min(row.end, reading.end);
    parts.push({ ...reading, ...given, start: Math.max(row.start, reading.start), end: at });
  }
  if (at < reading.end) parts.push({ ...reading, start: at });
  return parts;
}

/** One meter's rows, which run forwards, as rows that do not overlap and each have `mw`. */
export function meteredRows(sheet: Pick<Sheet, 'report'>, rows: RealTimeRow[]): RealTimeRow[] {
  const others = rows.filter((row) => !isReading(row));
  return rows.filter(isReading).flatMap((reading) => {
    const meanMw = reading.mw ?? (reading.mwh ?? 0) / hoursIn(reading);
    reading.mw = meanMw;
    const over = overlapping(others, reading);
    if (over.length === 0) return reading;
    const parts = partsOf(reading, over);
    const bare = parts.find(({ base_point_mw }) => base_point_mw === undefined);
    if (!bare) shape(parts, meanMw);
    else if (parts.some(({ base_point_mw }) => base_point_mw !== undefined)) {
      sheet.report(
        { row: reading.row, column: 'base_point_mw' },
        `Base points shape this reading, but there is none from ${isoTime(bare.start)}.`,
        'Give them for all of its time, or for none.',
      );
    }
    return parts;
  });
}

/** The hours through which a reading stays level, on none of its changing base points. */
function levelHours(rows: RealTimeRow[]): number[] {
  const hours: number[] = [];
  for (let k = 0; k < rows.length; k++) {
    const { start, mw, base_point_mw: point } = rows[k];
    if (start % HOUR !== 0 || point === undefined || point === mw || mw === 0) continue;
    let last = k;
    while (rows[last].end < start + HOUR && rows[last + 1]?.mw === mw) last++;
    const points = rows.slice(k, last + 1).map(({ base_point_mw = 0 }) => base_point_mw);
    const isBetween = points.some((one) => one < (mw ?? 0)) && points.some((one) => one > (mw ?? 0));
    if (rows[last].end === start + HOUR && isBetween) hours.push(start);
  }
  return hours;
}

/** Signs that a generator's hourly reading was given as something else. */
export function doubtsAbout(name: string, upperMw: number, rows: RealTimeRow[]): string[] {
  const remedy = "Give an hour's reading as mwh on a row of its own, and its base points on other rows.";
  const level = levelHours(rows).map(isoTime);
  const high = rows.filter(({ mw = 0 }) => Math.abs(mw) > PLAUSIBLE_SHARE * upperMw);
  const highHours = [...new Set(high.map(({ start }) => floorTo(start, HOUR)))].map(isoTime);
  return [
    level.length > 0 &&
      `${name} is settled at level output, between changing base points, in the hour from ${someOf(level)}. ${remedy}`,
    high.length > 0 &&
      `${name} is metered far over its upper_mw of ${upperMw} in the hour from ${someOf(highHours)}. A row's mwh is the energy between its own start and end.`,
  ].filter((doubt) => doubt !== false);
}
