import { InputError, type InputProblem } from '../input-error.js';
import { readText } from '../text-file.js';
import { type Conventions, plainColumn, readColumn } from './cells.js';
import { BadCell, type CellKind, type Columns, type Table } from './columns.js';
import { cutIntoGrid, type Grid } from './grid.js';
import { type Layout, matchHeader, type Placed } from './header.js';
import { decimalMarkOf } from './numbers.js';
import { type Row, Sheet } from './sheet.js';
import { type DateOrder, dateOrderOf } from './times.js';
import { withoutTrimmings } from './trimmings.js';

export interface ReadOptions {
  /** Whether a missing file is a problem. By default it is a table with no rows. */
  required?: boolean;
  /** For dates such as 7/8/2019, when the file itself does not show the order. */
  dateOrder?: DateOrder;
}

/**
 * Reads a table however it was saved. Bad input never throws: it is added to `problems`, so that the caller can go
 * on to other tables and checks, and then call `refuseIfAny` once.
 */
export async function readTable<Shape extends Columns>(
  path: string,
  table: Table<Shape>,
  problems: InputProblem[],
  options: ReadOptions = {},
): Promise<Sheet<Shape>> {
  const sheet = new Sheet<Shape>(path, problems);
  try {
    const text = await readText(path);
    if (text !== undefined) return parseTable(text, path, table, problems, options);
    if (!options.required) return sheet;
    sheet.report({}, 'The file is missing.', `Add it. ${table.description}`);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    problems.push(...error.problems);
  }
  sheet.state = 'unreadable';
  return sheet;
}

/** As `readTable`, for text already in hand. */
export function parseTable<Shape extends Columns>(
  text: string,
  file: string,
  table: Table<Shape>,
  problems: InputProblem[],
  options: ReadOptions = {},
): Sheet<Shape> {
  const sheet = new Sheet<Shape>(file, problems);
  sheet.state = 'unreadable';
  let grid: Grid;
  try {
    grid = cutIntoGrid(text, file, Object.keys(table.columns));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    problems.push(...error.problems);
    return sheet;
  }
  if (grid.lines.length > (table.mostRows ?? Infinity)) {
    sheet.report({}, `The table is over its limit of ${table.mostRows} rows.`, 'Cut it down.');
    return sheet;
  }
  sheet.headerRow = grid.header.row;
  const layout = matchHeader(grid, table, ({ message, remedy, ...at }) => sheet.report(at, message, remedy));
  if (layout.declared.some((column) => column.index >= 0)) fill(sheet, grid, layout, options);
  if (layout.complete) sheet.state = 'read';
  return sheet;
}

function conventionsOf(grid: Grid, layout: Layout, options: ReadOptions): Conventions {
  function* cellsOf(...kinds: CellKind[]): Generator<string> {
    const columns = [...layout.declared, ...layout.others].filter(({ kind }) => kinds.includes(kind));
    if (columns.length > 0) for (const line of grid.lines) for (const { index } of columns) yield line.text(index);
  }
  return {
    decimalMark: decimalMarkOf(cellsOf('number', 'limit', 'fraction', 'decimal'), grid.delimiter),
    dateOrder: dateOrderOf(new Set(cellsOf('date', 'time', 'stamp'))) ?? options.dateOrder,
  };
}

function fill<Shape extends Columns>(sheet: Sheet<Shape>, grid: Grid, layout: Layout, options: ReadOptions): void {
  const conventions = conventionsOf(grid, layout, options);
  const lines = withoutTrimmings(grid.lines, conventions.decimalMark);
  // A row that is copied whole takes far less time and memory than one that grows by a column at a time.
  const template = Object.fromEntries(
    ['row', ...layout.declared.map(({ name }) => name)].map((name) => [name, undefined]),
  );
  const rows = lines.map(({ row }): Record<string, unknown> => ({ ...template, row }));
  const sound = rows.map(() => layout.complete);
  const read = (column: Placed): unknown[] => {
    const values = readColumn(lines, column, conventions);
    let toldOnce = false;
    values.forEach((value, i) => {
      if (!(value instanceof BadCell)) return;
      sound[i] = false;
      if (column.index < 0 || (value.columnWide && toldOnce)) return;
      toldOnce ||= value.columnWide;
      sheet.report({ row: lines[i].row, column: column.name }, value.message, value.remedy);
    });
    return values;
  };
  const plain = (column: Placed): number[] | undefined => plainColumn(lines, column, conventions);
  for (const column of layout.declared) {
    const values = plain(column) ?? read(column);
    for (let i = 0; i < rows.length; i++) {
      if (values[i] instanceof BadCell) delete rows[i][column.name];
      else if (values[i] !== undefined) rows[i][column.name] = values[i];
    }
  }
  const others = layout.others.map((column) => plain(column) ?? read(column).map((value) => value ?? null));
  const allSound = !sound.includes(false);
  layout.others.forEach(({ name }, c) => {
    sheet.others.set(name, (allSound ? others[c] : others[c].filter((_, i) => sound[i])) as (number | null)[]);
  });
  rows.forEach((row, i) => {
    sheet.allRows.push(row as Row<Shape>);
    if (sound[i]) sheet.rows.push(row as Row<Shape>);
  });
}
