import { HOUR, type Instant, isoTime, MINUTE } from '../../market/calendar/time.js';
import { checkOrder } from '../table/hours.js';
import type { Sheet } from '../table/index.js';
import type { SERIES_COLUMNS } from './tables/series.js';

/** Stamps, and for each the position of its row: −1 for a gap. */
export interface Clock {
  stamps: Instant[];
  positions: number[];
  end: Instant;
}

/** The commonest distance between rows, which is also how long the last one lasts. */
export function usualStep(times: readonly Instant[]): number {
  const counts = new Map<number, number>();
  let usual = HOUR;
  for (let k = 1; k < times.length; k++) {
    const step = times[k] - times[k - 1];
    if (step <= 0 || step > HOUR) continue;
    counts.set(step, (counts.get(step) ?? 0) + 1);
    if ((counts.get(step) ?? 0) > (counts.get(usual) ?? 0)) usual = step;
  }
  return usual;
}

/** A row lasts until the next. One that would last over an hour must say so, since rows may simply be missing. */
export function clockOf(sheet: Sheet<typeof SERIES_COLUMNS>, warnings: string[]): Clock {
  const rows = sheet.rows.map((row, position) => ({ ...row, position })).sort((a, b) => a.time - b.time);
  const step = usualStep(rows.map(({ time }) => time));
  const clock: Clock = { stamps: [], positions: [], end: 0 };
  const held: number[] = [];
  for (const [k, { row, time, end, position }] of rows.entries()) {
    const next = rows[k + 1];
    clock.stamps.push(time);
    clock.positions.push(position);
    clock.end = end ?? next?.time ?? time + step;
    if (next?.time === time) {
      sheet.report({ row: next.row, column: 'time' }, `Row ${row} has the same time.`, 'Change or remove one of them.');
    } else if (end === undefined) {
      if (clock.end - time > step) held.push(row);
      if (clock.end - time <= HOUR || !sheet.whole) continue;
      const message = `The next row is over an hour later, at ${isoTime(clock.end)}.`;
      sheet.report(
        { row, column: 'time' },
        message,
        'Add the missing rows, or say in a column "end" when this one ends.',
      );
    } else if (checkOrder(sheet, row, { start: time, end }) && next && end > next.time) {
      sheet.report({ row, column: 'end' }, `It ends after row ${next.row} begins.`, 'End it sooner.');
    } else if (next && end < next.time) {
      clock.stamps.push(end);
      clock.positions.push(-1);
    }
  }
  if (held.length > 0) {
    const where = `${sheet.file}, row ${held[0]}${held.length > 1 ? ` and ${held.length - 1} more` : ''}`;
    warnings.push(`${where}: The next row is over the usual ${step / MINUTE} minutes later, so the values are held.`);
  }
  return clock;
}
