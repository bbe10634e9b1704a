import { LIMITS } from '../limits.js';
import { type Cursor, QUOTED, Unreadable } from './cursor.js';

export type Cell = number | string;

/** A matrix or cell array, with the line that each row is on. */
export interface Matrix {
  rows: Cell[][];
  lines: number[];
}
export type Value = Cell | Matrix;

export const NAME = /[A-Za-z]\w{0,62}(?:\.[A-Za-z]\w{0,62}){0,8}/y;
const NUMBER = /(?:\d+(?:\.(?!\.\.|[*/^])\d*)?|\.\d+)(?:[eEdD][+-]?\d+)?/y;
const MAX_CELLS = 40_000_000;

const FUNCTIONS = new Map(
  (['sqrt', 'abs', 'sin', 'cos', 'tan', 'asin', 'acos', 'atan'] as const).map((name) => [name as string, Math[name]]),
);
const OPERATIONS: Record<string, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '^': (a, b) => a ** b,
};

/** The part of MATLAB that case files use: matrices, text, indexing, and arithmetic with single numbers. */
export class Expressions {
  private depth = 0;
  private cells = 0;

  constructor(
    private readonly cursor: Cursor,
    private readonly lookUp: (name: string) => Value,
  ) {}

  fail(message: string): never {
    throw new Unreadable(this.cursor.line, message);
  }

  /** Bounds the work that a file can ask for. */
  spend(cells: number): void {
    this.cells += cells;
    if (this.cells > MAX_CELLS) this.fail(`The file makes more than ${MAX_CELLS.toLocaleString('en-US')} values.`);
  }

  /** In a row, `1 -2` is two values and `1 - 2` is one. */
  read(inRow = false): Value {
    if (this.depth >= LIMITS.nesting) this.fail(`Brackets are nested more than ${LIMITS.nesting} deep.`);
    this.depth++;
    try {
      let value = this.product(inRow);
      for (;;) {
        const from = this.cursor.at;
        const apart = this.cursor.skipBlank() && inRow;
        const operator = this.cursor.match(apart ? /[+-](?=\s)/y : /[+-]/y);
        if (!operator) {
          this.cursor.at = from;
          return value;
        }
        value = this.apply(operator, value, this.product(inRow));
      }
    } finally {
      this.depth--;
    }
  }

  /** The rows and columns, from 0, that `(rows, columns)` picks. The opening bracket has been read. */
  indices({ rows }: Matrix): [rows: number[], columns: number[]] {
    const pick = (count: number, end: RegExp, what: string): number[] => {
      const all = this.cursor.take(/:/y);
      const picked = all ? Array.from({ length: count }, (_, k) => k + 1) : this.matrixOf(this.read()).rows.flat();
      this.cursor.expect(end, what);
      return picked.map((index) =>
        typeof index === 'number' && Number.isInteger(index) && index >= 1 && index <= count
          ? index - 1
          : this.fail(`There is no row or column ${index} here.`),
      );
    };
    const picked: [number[], number[]] = [pick(rows.length, /,/y, '","'), pick(rows[0]?.length ?? 0, /\)/y, '")"')];
    this.spend(picked[0].length * (picked[1].length + 1));
    return picked;
  }

  matrixOf(value: Value): Matrix {
    return typeof value === 'object' ? value : { rows: [[value]], lines: [this.cursor.line] };
  }

  private operator(pattern: RegExp): string | undefined {
    const from = this.cursor.at;
    const found = this.cursor.take(pattern)?.at(-1);
    if (!found) this.cursor.at = from;
    return found;
  }

  private product(inRow: boolean): Value {
    let value = this.signed(() => this.power(inRow));
    for (let operator = this.operator(/\.?[*/]/y); operator; operator = this.operator(/\.?[*/]/y)) {
      const right = this.signed(() => this.power(inRow));
      value = this.apply(operator, value, right);
    }
    return value;
  }

  private signed(operand: () => Value): Value {
    return this.cursor.take(/[+-]/y) === '-' ? this.apply('*', -1, operand()) : operand();
  }

  private power(inRow: boolean): Value {
    let value = this.primary(inRow);
    while (this.operator(/\.?\^/y)) {
      const exponent = this.signed(() => this.primary(inRow));
      value = this.apply('^', value, exponent);
    }
    return value;
  }

  private apply(operator: string, left: Value, right: Value): Value {
    const operate = OPERATIONS[operator];
    if (typeof right === 'number') return this.each(left, (a) => operate(a, right));
    if (typeof left === 'number') return this.each(right, (b) => operate(left, b));
    return this.fail('Arithmetic is followed only where one side is a single number.');
  }

  private each(value: Value, change: (x: number) => number): Value {
    const changed = (cell: Cell): number => (typeof cell === 'number' ? change(cell) : this.fail('Text is no number.'));
    if (typeof value !== 'object') return changed(value);
    for (const row of value.rows) this.spend(row.length);
    return { ...value, rows: value.rows.map((row) => row.map(changed)) };
  }

  private bracketed(): Value {
    const value = this.read();
    this.cursor.expect(/\)/y, '")"');
    return value;
  }

  private primary(inRow: boolean): Value {
    const { cursor } = this;
    const number = cursor.take(NUMBER);
    if (number) return Number(number.replace(/d/i, 'e'));
    const text = cursor.match(QUOTED);
    if (text) return text.slice(1, -1).replaceAll(text[0].repeat(2), text[0]);
    if (cursor.match(/\(/y)) return this.bracketed();
    if (cursor.match(/[[{]/y)) return this.matrix();
    const name = cursor.expect(NAME, 'a number');
    if (!cursor.match(inRow ? /\(/y : / *\(/y)) return this.lookUp(name);
    const known = FUNCTIONS.get(name);
    if (known) return this.each(this.bracketed(), known);
    const whole = this.matrixOf(this.lookUp(name));
    const [rows, columns] = this.indices(whole);
    const picked = rows.map((row) => columns.map((column) => whole.rows[row][column] ?? Number.NaN));
    return rows.length * columns.length === 1 ? picked[0][0] : { rows: picked, lines: rows.map((r) => whole.lines[r]) };
  }

  private matrix(): Matrix {
    const { cursor } = this;
    const matrix: Matrix = { rows: [], lines: [] };
    let row: Cell[] | undefined;
    while (!cursor.take(/[\]}]/y)) {
      if (cursor.match(/[;\n]/y)) {
        row = undefined;
        continue;
      }
      if (!row) {
        row = [];
        matrix.rows.push(row);
        matrix.lines.push(cursor.line);
      }
      const value = this.read(true);
      row.push(typeof value === 'object' ? this.fail('A table has another table inside it.') : value);
      this.spend(1);
      if (!cursor.skipBlank()) cursor.expect(/(?=[\n,;\]}])/y, 'a space or comma after a value');
      cursor.take(/,/y);
    }
    return matrix;
  }
}
