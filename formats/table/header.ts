import type { InputProblem } from '../input-error.js';
import { closest, fold, quote } from '../suggest.js';
import { type Column, columnsOf, describeColumn, type Table } from './columns.js';
import { filled, type Grid } from './grid.js';

export type Report = (problem: Omit<InputProblem, 'file'>) => void;

/** A column and its place in the file: -1 when the file leaves it out. */
export interface Placed extends Column {
  index: number;
}

export interface Layout {
  declared: Placed[];
  others: Placed[];
  /** Whether every required column is there. */
  complete: boolean;
}

/** Any table may carry the user's own remarks. */
const REMARKS = /^(?:(?:note|comment|remark)s?|description)(?:$|\s*:)/i;

export function matchHeader(grid: Grid, table: Table, report: Report): Layout {
  const { row, cells } = grid.header;
  const folded = cells.map((name) => fold(table.heading?.(name) ?? name));
  const declared = columnsOf(table).map((column) => ({ ...column, index: folded.indexOf(fold(column.name)) }));
  const absent = declared.filter((column) => column.index < 0).map((column) => column.name);
  const others = new Map<string, Placed>();
  const misspelt = new Set<string | undefined>();
  cells.forEach((name, index) => {
    const match = declared.find((column) => fold(column.name) === folded[index]);
    if (name === '' || match?.index === index) return;
    if (match || others.has(name)) {
      report({ row, column: name, message: 'The column appears twice.', remedy: 'Remove one of them.' });
    } else if (REMARKS.test(name) || table.others === 'ignore') {
      return;
    } else if (table.others) {
      others.set(name, { ...describeColumn(name, table.others.optional()), index });
    } else {
      const meant = closest(name, absent);
      misspelt.add(meant);
      const remedy = meant
        ? `Did you mean ${quote(meant)}?`
        : `Remove it, or head it ${quote(`note: ${name}`)} to keep it as your own.`;
      report({ row, column: name, message: 'This table has no such column.', remedy });
    }
  });
  const missing = declared.filter((column) => column.index < 0 && column.required);
  for (const { name, schema } of missing.filter((column) => !misspelt.has(column.name))) {
    const near = closest(name, cells);
    const remedy = near ? `Is ${quote(near)} meant to be it?` : `Add it: ${schema.description ?? 'it is required'}.`;
    report({ row, column: name, message: 'The column is missing.', remedy });
  }
  if (missing.length === 0) checkShape(grid, report);
  const lost = missing.length > 0 || absent.some((name) => misspelt.has(name));
  return { declared, others: [...others.values()], complete: !lost };
}

/** Values that no column claims would otherwise be dropped unseen. */
function checkShape({ titles, header, lines, delimiter }: Grid, report: Report): void {
  for (const line of titles) {
    const values = filled(line);
    if (values.length < Math.max(2, filled(header).length / 2) || !values.some((text) => /^-?[\d.,]+$/.test(text))) {
      continue;
    }
    report({ row: line.row, message: 'This looks like data, but is above the header.', remedy: 'Move it below.' });
  }
  const names = header.cells;
  const allNamed = names.every(Boolean);
  for (const line of lines) {
    if (allNamed && line.width <= names.length) continue;
    // An unnamed first column is the row index that R and pandas write.
    const stray = line.cells.find((text, index) => text && index > 0 && !names[index]);
    if (stray === undefined) continue;
    const remedy = `Name its column, or put quotation marks round any cell that holds ${quote(delimiter)}.`;
    report({ row: line.row, message: `${quote(stray)} is under no column heading.`, remedy });
  }
}
