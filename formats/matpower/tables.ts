import { InputError, type InputProblem, refuseIfAny } from '../input-error.js';
import { LIMITS } from '../limits.js';
import { readText } from '../text-file.js';
import { COLUMNS, type TableName } from './columns.js';
import type { Cell, Matrix } from './expressions.js';
import { Script } from './script.js';

const LARGEST = 1e12;

/** One row of a table. A bad cell is reported, and reads as 0 so that the rest can be checked. */
export class TableRow {
  constructor(
    private readonly tables: Tables,
    private readonly table: TableName,
    readonly cells: Cell[],
    readonly line: number,
  ) {}

  report(column: string, message: string, remedy: string): void {
    this.tables.report({ row: this.line, column, message, remedy });
  }

  /** A column that the row does not reach is 0, as in MATPOWER. */
  number(column: string, offset = 0): number {
    const cell = this.cells[COLUMNS[this.table].indexOf(column) + offset] ?? 0;
    if (typeof cell === 'number' && Math.abs(cell) <= LARGEST) return cell;
    this.report(column, `${typeof cell === 'string' ? 'Text' : cell} cannot be used here.`, 'Give an ordinary number.');
    return 0;
  }

  /** As `number`, for a column where Inf is allowed. */
  limit(column: string): number {
    const cell = this.cells[COLUMNS[this.table].indexOf(column)];
    return cell === Infinity || cell === -Infinity ? cell : this.number(column);
  }
}

/** The tables of one MATPOWER file, and the problems found in them. A problem's row is its line in the file. */
export class Tables {
  private readonly script: Script;
  private readonly prefix: string;
  private readonly problems: InputProblem[] = [];

  constructor(
    text: string,
    readonly file: string,
  ) {
    this.script = new Script(text, file);
    const holders = this.script.names().filter((name) => /(^|\.)bus$/.test(name));
    // Version 1 of the format has no structure: its tables are plain variables.
    const bus = holders.find((name) => name === `${this.script.output ?? 'mpc'}.bus`) ?? holders[0] ?? 'bus';
    this.prefix = bus.slice(0, -'bus'.length);
  }

  static async open(path: string): Promise<Tables> {
    const text = await readText(path);
    if (text !== undefined) return new Tables(text, path);
    throw new InputError([{ file: path, message: 'There is no such file.', remedy: 'Name a MATPOWER .m file.' }]);
  }

  /** The variable that the file's function returns. */
  get output(): string | undefined {
    return this.script.output;
  }

  has(name: string): boolean {
    return this.script.names().includes(this.prefix + name);
  }

  field(name: string): Matrix | undefined {
    return this.script.get(this.prefix + name);
  }

  /** A column of a cell array of labels. Labels are optional, so one that cannot be read is absent. */
  labels(name: string, column = 0): (string | undefined)[] {
    try {
      const rows = this.field(name)?.rows ?? [];
      const cells = rows.length === 1 && column === 0 ? rows[0] : rows.map((row) => row[column]);
      return cells.map((cell) => (typeof cell === 'string' && cell.trim() ? cell.trim() : undefined));
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  }

  /** Rows must reach `lastNeeded`, and be of one length: a missing value would shift the others unseen. */
  rows(table: TableName, lastNeeded: string, name: string = table): TableRow[] {
    const matrix = this.field(name);
    if (!matrix) {
      const remedy = table === 'gencost' ? 'Add it: prices need costs.' : 'Name a MATPOWER file that has one.';
      this.report({ message: `There is no ${name} table.`, remedy });
      return [];
    }
    const needed = COLUMNS[table].indexOf(lastNeeded) + 1;
    const usual = matrix.rows.map((cells) => cells.length).sort((a, b) => a - b)[matrix.rows.length >> 1];
    return matrix.rows.map((cells, k) => {
      const row = matrix.lines[k];
      const has = `This row of the ${name} table has ${cells.length} values`;
      if (cells.length < needed) {
        this.report({ row, message: `${has}.`, remedy: `Give the ${needed} up to ${lastNeeded}.` });
      } else if (cells.length !== usual && table !== 'gencost') {
        this.report({ row, message: `${has}, and others have ${usual}.`, remedy: 'Give every row the same columns.' });
      }
      return new TableRow(this, table, cells, row);
    });
  }

  report(problem: Omit<InputProblem, 'file'>): void {
    const { problems, file } = this;
    if (problems.push({ file, ...problem }) < LIMITS.problemsPerFile) return;
    problems.push({ file, message: 'Any further problems are not listed.', remedy: 'Fix these and try again.' });
    refuseIfAny(problems);
  }

  refuseIfAny(): void {
    refuseIfAny(this.problems);
  }
}
