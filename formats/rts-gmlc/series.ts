import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import {
  DAY,
  FIVE_MINUTES,
  HOUR,
  type Instant,
  instantsShowing,
  utcOffsetSeconds,
} from '../../market/calendar/time.js';
import type { System } from '../../market/case/system.js';
import type { Series } from '../../market/case/timeline.js';
import type { InputProblem } from '../input-error.js';
import { quote } from '../suggest.js';
import { defineTable, type RowOf, readTable, type SheetOf } from '../table/index.js';
import { midnightOf } from '../table/times.js';
import { type SOURCE_TABLES, type Source, zoneName } from './tables.js';

type Pointer = RowOf<typeof SOURCE_TABLES.pointers>;
type Target = Pick<Series, 'quantity' | 'id'> & { column: string };

/** With a Period, a column is one object's. Without, a row is a day and the columns are its periods. */
const DATA_FILE = defineTable({
  file: 'a time series',
  description: 'timeseries_pointers.csv names it.',
  columns: { Year: z.int(), Month: z.int(), Day: z.int(), Period: z.int().min(1).optional() },
  others: z.number().min(0),
});
type DataSheet = SheetOf<typeof DATA_FILE>;

/** The pointer file spells some names in another letter case than the files have. */
async function locate(folder: string, path: string): Promise<string> {
  let found = folder;
  for (const part of path.split(/[\\/]/)) {
    const names = await readdir(found).catch((): string[] => []);
    const name = names.includes(part) ? part : names.find((other) => other.toLowerCase() === part.toLowerCase());
    found = join(found, name ?? part);
  }
  return found;
}

function targetOf({ Category, Object: name, Parameter }: Pointer, source: Source, system: System): Target | undefined {
  if (Category === 'Area' && Parameter === 'MW Load') return { quantity: 'load', id: zoneName(name), column: name };
  if (Category === 'Reserve') {
    const modelled = system.requirements.some(({ id }) => id === name);
    return modelled ? { quantity: 'requirement', id: name, column: name } : undefined;
  }
  const id = source.storage.rows.find((row) => row.Storage === name)?.['GEN UID'] ?? name;
  const generator = system.generators.find((unit) => unit.id === id);
  if (Parameter === 'Natural_Inflow' && generator?.reservoir) return { quantity: 'inflow', id, column: id };
  if (Parameter !== 'PMax MW' || !generator) return undefined;
  return {
    quantity: generator.offer.mode === 'self-committed-fixed' ? 'self-schedule' : 'upper-limit',
    id,
    column: id,
  };
}

/** Stamps, and for each the position of its value in the file: −1 for a gap. */
interface Clock {
  stamps: Instant[];
  positions: number[];
  end: Instant;
}

/** Its midnight as if it were UTC, or NaN, and its offset unless the clocks change in it. */
function dayOf(
  year: number,
  month: number,
  day: number,
): Record<'year' | 'month' | 'day' | 'midnight', number> & { offset?: number } {
  const midnight = midnightOf(year, month, day);
  if (midnight === undefined) return { year, month, day, midnight: Number.NaN };
  const [before, after] = [midnight, midnight + DAY].map(utcOffsetSeconds);
  return { year, month, day, midnight, offset: before === after ? before : undefined };
}

/** Every day of the data has 24 hours. March's skipped hour is dropped, and November's repeated one is held. */
function clockOf(sheet: DataSheet, stepSeconds: number): Clock {
  const clock: Clock = { stamps: [], positions: [], end: 0 };
  const perRow = sheet.rows[0]?.Period === undefined ? DAY / stepSeconds : 1;
  let wallEnd = -Infinity;
  let day = dayOf(0, 0, 0);
  sheet.rows.forEach(({ row, Year, Month, Day, Period = 1 }, index) => {
    if (day.year !== Year || day.month !== Month || day.day !== Day) day = dayOf(Year, Month, Day);
    const first = day.midnight + (Period - 1) * stepSeconds;
    if (!(first >= wallEnd) || Period * stepSeconds > DAY) {
      const message = 'The date or period does not exist, or does not follow the row above.';
      sheet.report({ row }, message, `Give periods 1 to ${DAY / stepSeconds} of each day, in order.`);
      return;
    }
    if (first > wallEnd && clock.stamps.length > 0) {
      clock.stamps.push(clock.end);
      clock.positions.push(-1);
    }
    for (let k = 0; k < perRow; k++) {
      const wall = first + k * stepSeconds;
      const at = day.offset === undefined ? instantsShowing(wall)[0] : wall - day.offset;
      if (at === undefined) continue;
      clock.stamps.push(at);
      clock.positions.push(index * perRow + k);
      clock.end = at + stepSeconds;
    }
    wallEnd = first + perRow * stepSeconds;
  });
  return clock;
}

function valuesOf(sheet: DataSheet, column: string, stepSeconds: number): (number | null)[] | undefined {
  if (sheet.rows[0]?.Period !== undefined) return sheet.others.get(column);
  const periods = Array.from({ length: DAY / stepSeconds }, (_, k) => sheet.others.get(String(k + 1)));
  if (periods.includes(undefined)) return undefined;
  return sheet.rows.flatMap((_, day) => periods.map((period) => period?.[day] ?? null));
}

/** The series are already in MW, so the pointers' scaling factors are not applied. */
export async function readSeries(
  folder: string,
  source: Source,
  system: System,
  problems: InputProblem[],
): Promise<{ series: Series[]; unused: Pointer[] }> {
  const files = new Map<string, { sheet: DataSheet; clock: Clock }>();
  const series: Series[] = [];
  const unused: Pointer[] = [];
  for (const pointer of source.pointers.rows) {
    const target = targetOf(pointer, source, system);
    if (!target) {
      unused.push(pointer);
      continue;
    }
    const market = pointer.Simulation === 'DAY_AHEAD' ? 'day-ahead' : 'real-time';
    const stepSeconds = market === 'day-ahead' ? HOUR : FIVE_MINUTES;
    const key = `${market} ${pointer['Data File']}`;
    let file = files.get(key);
    if (!file) {
      const path = await locate(join(folder, 'SourceData'), pointer['Data File']);
      const sheet = await readTable(path, DATA_FILE, problems, { required: true });
      file = { sheet, clock: clockOf(sheet, stepSeconds) };
      files.set(key, file);
    }
    const { column, ...identity } = target;
    const { stamps, positions, end } = file.clock;
    const values = valuesOf(file.sheet, column, stepSeconds);
    const inStep = positions.length === values?.length && positions.every((position, k) => position === k);
    if (values)
      series.push({
        ...identity,
        market,
        stamps,
        values: inStep ? values : positions.map((k) => values[k] ?? null),
        end,
      });
    else if (file.sheet.whole) {
      const remedy = `Add them, or remove row ${pointer.row} of timeseries_pointers.csv.`;
      file.sheet.report({}, `There are no values for ${quote(column)}.`, remedy);
    }
  }
  return { series, unused };
}
