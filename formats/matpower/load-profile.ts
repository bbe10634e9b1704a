import { z } from 'zod';
import { dispatchDay } from '../../market/calendar/time.js';
import type { Series } from '../../market/case/timeline.js';
import { sum } from '../../market/numbers.js';
import { clockOf } from '../case-folder/series-clock.js';
import { SERIES_COLUMNS } from '../case-folder/tables/series.js';
import { InputError, type InputProblem, refuseIfAny } from '../input-error.js';
import { cutIntoGrid } from '../table/grid.js';
import { parseTable, type Sheet } from '../table/index.js';
import { readText } from '../text-file.js';
import { counted } from './read.js';

const FLAT_DATE = '2020-01-01';
const AREA_COLUMN = /^(?:area)?[\s_-]*(\d+)(?:[\s_-]*\(?mw\)?)?$/i;

export const areaName = (area: string): string => `Area ${area}`;

type Stamps = Pick<Series, 'stamps' | 'end'>;

function seriesOf(area: string, { stamps, end }: Stamps, values: Series['values']): Series {
  return { quantity: 'load', id: areaName(area), market: 'day-ahead', stamps, values, end };
}

/** With no profile, the case's own load for one day. */
export function flatProfile(areaLoadsMw: Map<string, number>, assumed: string[]): Series[] {
  const { start, end } = dispatchDay(FLAT_DATE);
  assumed.push(`With no load profile, the file's load holds through ${FLAT_DATE}.`);
  return [...areaLoadsMw].map(([area, mw]) => seriesOf(area, { stamps: [start], end }, [mw]));
}

/** The first column is the time, whatever its heading. */
async function readSheet(path: string, problems: InputProblem[]): Promise<Sheet<typeof SERIES_COLUMNS>> {
  const text = await readText(path);
  if (text === undefined)
    throw new InputError([{ file: path, message: 'There is no such file.', remedy: 'Name a CSV file.' }]);
  const time = cutIntoGrid(text, path, []).header.cells.find(Boolean) ?? 'time';
  const table = {
    file: path,
    description: 'Load by area.',
    columns: SERIES_COLUMNS,
    heading: (name: string) => (name === time ? 'time' : name),
    others: z.number().min(0),
  };
  return parseTable(text, path, table, problems);
}

/** MW for each area, or one column for the whole system, shared among the areas as the case's own load is. */
export async function readLoadProfile(
  path: string,
  areaLoadsMw: Map<string, number>,
  assumed: string[],
): Promise<Series[]> {
  const problems: InputProblem[] = [];
  const sheet = await readSheet(path, problems);
  refuseIfAny(problems);
  const clock = clockOf(sheet, assumed);
  const byArea = new Map<string, Series['values']>();
  const totalMw = sum(areaLoadsMw.values());
  for (const [column, values] of sheet.others) {
    const at = { row: sheet.headerRow, column };
    const area = AREA_COLUMN.exec(column)?.[1];
    const blank = values.indexOf(null);
    if (blank >= 0) sheet.report({ row: sheet.rows[blank].row, column }, 'The cell is empty.', 'Give the load in MW.');
    if (area === undefined && sheet.others.size === 1 && totalMw > 0) {
      assumed.push(`"${column}" is the whole system's load in MW, shared among the areas as the file's load is.`);
      for (const [id, mw] of areaLoadsMw)
        byArea.set(
          id,
          values.map((value) => ((value ?? 0) * mw) / totalMw),
        );
    } else if (area === undefined || !areaLoadsMw.has(area)) {
      const [example] = areaLoadsMw.keys();
      sheet.report(
        at,
        'The case has no such area.',
        `Head each column with an area's number, as in "area ${example} MW".`,
      );
    } else if (byArea.has(area)) sheet.report(at, `Area ${area} has two columns.`, 'Remove one of them.');
    else byArea.set(area, values);
  }
  if (sheet.rows.length === 0 || sheet.others.size === 0) {
    sheet.report({}, 'There is no load in it.', 'Give a column of times, then a column of MW for each area.');
  }
  refuseIfAny(problems);
  const lacking = [...areaLoadsMw.keys()].filter((area) => !byArea.has(area));
  assumed.push(
    "Each of the profile's times begins its period, and is New York time unless it has an offset.",
    ...counted("Areas that the profile lacks keep the file's load", lacking),
  );
  return [...areaLoadsMw].map(([area, mw]) =>
    seriesOf(
      area,
      clock,
      clock.positions.map((position) => byArea.get(area)?.[position] ?? mw),
    ),
  );
}
