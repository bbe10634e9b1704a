import { z } from 'zod';
import { DAY, HOUR, type Instant, instantsShowing, MINUTE } from '../../market/calendar/time.js';
import { quote } from '../suggest.js';
import { BadCell } from '../table/columns.js';
import { groupBy } from '../table/ids.js';
import type { Row, Sheet } from '../table/index.js';
import { type DateOrder, dateOrderOf, passesByOrder, readWallTime, type WallTime } from '../table/times.js';
import type { Posting } from './postings.js';

export const STAMP = {
  'Time Stamp': z.string().describe("the date and time on New York's clock"),
  'Time Zone': z.enum(['EDT', 'EST']).optional(),
};
export const PLACE = { Name: z.string().describe("the place's name"), PTID: z.int().describe("the place's number") };

type Stamped = Row<typeof STAMP>;
type Reporter = Pick<Sheet, 'report'>;
export type Timed<R> = R & { at: Instant };

const OFFSETS = { EDT: -4 * HOUR, EST: -5 * HOUR };
const AS_POSTED = 'Use the file as NYISO posts it.';

/** NYISO puts the month first. A spreadsheet may have turned that round, which the dates or the file's name then show. */
function orderOf(stamps: ReadonlySet<string>, { date }: Posting): DateOrder | undefined {
  const showsDate = (order: DateOrder): boolean =>
    [...stamps].some((stamp) => {
      const time = readWallTime(stamp, order);
      return !(time instanceof BadCell) && Math.floor(time.wall / DAY) * DAY * 1000 === Date.parse(date ?? '');
    });
  const [first = ''] = stamps;
  const usual = /^\d+\./.test(first) ? 'day-first' : 'month-first';
  return dateOrderOf(stamps) ?? (['month-first', 'day-first'] as const).find(showsDate) ?? usual;
}

function instantOf({ wall, offset }: WallTime, row: Stamped, pass: 0 | 1 | undefined): Instant | BadCell {
  if (offset !== undefined) return wall - offset;
  const [stamp, zone] = [quote(row['Time Stamp']), row['Time Zone']];
  const showing = instantsShowing(wall);
  // At the moment of a change, the clock may be read from either side of it.
  const reached = wall % HOUR === 0 ? instantsShowing(wall - 1).map((at) => at + 1) : [];
  if (zone !== undefined) {
    const at = wall - OFFSETS[zone];
    return [...showing, ...reached].includes(at)
      ? at
      : new BadCell(`New York was not on ${zone} at ${stamp}.`, AS_POSTED);
  }
  if (showing.length < 2) {
    return (
      showing[0] ??
      reached[0] ??
      new BadCell(`${stamp} is in the hour that New York's clocks skip in March.`, AS_POSTED)
    );
  }
  if (pass !== undefined) return showing[pass];
  return new BadCell(
    `${stamp} is ambiguous: New York's clocks repeat that hour, and the order of the rows does not show which it is.`,
    'Keep the rows of both hours in the order posted, or add a column "Time Zone" of EDT and EST.',
  );
}

/** One place's rows, earliest first. Without a time zone, what follows the clock's step back is standard time. */
function inOrder<R extends Stamped>(
  sheet: Reporter,
  rows: { row: R; time: WallTime }[],
  toTheMinute: boolean,
): Timed<R>[] {
  if (rows.length > 0 && rows[0].time.wall > rows[rows.length - 1].time.wall) rows.reverse();
  // Where stamps have no seconds, two in a row can share a minute. The later stands.
  const kept = toTheMinute ? rows.filter(({ time }, k) => time.wall !== rows[k + 1]?.time.wall) : rows;
  const passes = passesByOrder(kept.map(({ time }) => time));
  const timed = kept.flatMap(({ row, time }, k) => {
    const at = instantOf(time, row, passes.get(k));
    if (!(at instanceof BadCell)) return { ...row, at };
    sheet.report({ row: row.row, column: 'Time Stamp' }, at.message, at.remedy);
    return [];
  });
  return timed
    .sort((a, b) => a.at - b.at)
    .filter(({ at, row }, k) => {
      if (at !== timed[k - 1]?.at) return true;
      const cause = at % HOUR !== 0 && at % MINUTE === 0 ? ' A spreadsheet may have dropped the seconds.' : '';
      sheet.report(
        { row, column: 'Time Stamp' },
        `Row ${timed[k - 1].row} has the same time and place.${cause}`,
        AS_POSTED,
      );
      return false;
    });
}

/** The rows of each place, with the instants of their stamps. */
export function timedByPlace<R extends Stamped & { PTID?: number }>(
  posting: Posting,
  sheet: Reporter,
  rows: readonly R[],
): Timed<R>[][] {
  const stamps = new Set(rows.map((row) => row['Time Stamp']));
  const order = orderOf(stamps, posting);
  const times = new Map([...stamps].map((stamp) => [stamp, readWallTime(stamp, order)]));
  const readable = rows.flatMap((row) => {
    const time = times.get(row['Time Stamp']) as WallTime | BadCell;
    if (!(time instanceof BadCell)) return { row, time };
    sheet.report({ row: row.row, column: 'Time Stamp' }, time.message, time.remedy);
    return [];
  });
  const places = [...groupBy(readable, ({ row }) => String(row.PTID)).values()];
  return places
    .map((own) => inOrder(sheet, own, posting.kind === 'ExternalLimitsFlows'))
    .filter((own) => own.length > 0);
}
