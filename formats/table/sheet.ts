import type { z } from 'zod';
import type { InputProblem } from '../input-error.js';
import { LIMITS } from '../limits.js';
import { quote, suggest } from '../suggest.js';
import type { Columns, Table } from './columns.js';

/** A row's checked values by column, and its number in a spreadsheet. */
export type Row<Shape extends Columns> = z.output<z.ZodObject<Shape>> & { row: number };
export type RowOf<T> = T extends Table<infer Shape> ? Row<Shape> : never;
export type SheetOf<T> = T extends Table<infer Shape> ? Sheet<Shape> : never;
type Name<Shape> = keyof Shape & string;

/** One table as it was read. Its checks add to the list of problems that it was read with. */
export class Sheet<Shape extends Columns = Columns> {
  state: 'absent' | 'unreadable' | 'read' = 'absent';
  headerRow = 1;
  /** The rows with nothing wrong in any cell. */
  readonly rows: Row<Shape>[] = [];
  /** Every row, less its bad cells, so that one mistake neither hides nor causes others. */
  readonly allRows: (Partial<Row<Shape>> & { row: number })[] = [];
  /** For a table with `others`: each further column's numbers, in step with `rows`. */
  readonly others = new Map<string, (number | null)[]>();
  private reported = 0;
  private overflow?: InputProblem;

  constructor(
    readonly file: string,
    private readonly problems: InputProblem[],
  ) {}

  /** Whether `rows` is all that the file holds, so that something missing from it is truly missing. */
  get whole(): boolean {
    return this.state !== 'unreadable' && this.rows.length === this.allRows.length;
  }

  report(at: { row?: number; column?: string }, message: string, remedy: string): void {
    const unlisted = ++this.reported - LIMITS.problemsPerFile;
    if (unlisted <= 0) {
      this.problems.push({ file: this.file, row: at.row, column: at.column, message, remedy });
      return;
    }
    if (!this.overflow) {
      this.overflow = { file: this.file, message: '', remedy: 'Fix those listed and check again.' };
      this.problems.push(this.overflow);
    }
    this.overflow.message = `${unlisted} more problems in this file are not listed.`;
  }

  /** The ids in a column, or `undefined` when the file could not be read. */
  ids(column: Name<Shape>): Set<string> | undefined {
    if (this.state === 'unreadable') return undefined;
    return new Set(this.allRows.flatMap((row) => namesIn(row, column)));
  }

  /** Reports each row that repeats an earlier one in all these columns. */
  checkUnique(...columns: Name<Shape>[]): void {
    const first = new Map<string, number>();
    for (const row of this.allRows) {
      const values = columns.map((column) => (row as Record<string, unknown>)[column]);
      if (values[0] === undefined || columns.some((column) => !(column in row))) continue;
      const key = JSON.stringify(values);
      const earlier = first.get(key);
      if (earlier === undefined) first.set(key, row.row);
      else {
        const message = `Row ${earlier} has the same ${columns.join(' and ')}, ${values.join(' and ')}.`;
        this.report({ row: row.row, column: columns[0] }, message, 'Change or remove one of them.');
      }
    }
  }

  /** Reports each id in a column (or in its lists) that `known` lacks. `what` is like "bus in buses.csv". */
  checkKnown(column: Name<Shape>, known: ReadonlySet<string> | undefined, what: string): void {
    for (const row of this.allRows) {
      for (const id of namesIn(row, column)) this.checkId({ row: row.row, column }, id, known, what);
    }
  }

  checkId(at: { row: number; column: string }, id: string, known: ReadonlySet<string> | undefined, what: string): void {
    if (!known || known.has(id)) return;
    const listed = this.reported < LIMITS.problemsPerFile;
    this.report(
      at,
      `There is no ${what} called ${quote(id)}.`,
      listed ? suggest(id, known, 'Correct it or add it.') : '',
    );
  }
}

function namesIn(row: object, column: string): string[] {
  return [(row as Record<string, unknown>)[column]].flat().filter((value) => typeof value === 'string');
}
