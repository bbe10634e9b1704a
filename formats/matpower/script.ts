import { InputError } from '../input-error.js';
import { CONSTANTS } from './columns.js';
import { Cursor, Unreadable } from './cursor.js';
import { Expressions, type Matrix, NAME, type Value } from './expressions.js';

/** Whether the statements of a block run. What a loop or an unknown condition assigns cannot be known. */
type Block = 'runs' | 'skipped' | 'unknown';

const END_OF_STATEMENT = /(?=[;,\n]|$)/y;

/**
 * The variables that a MATLAB case file sets. Nothing is executed. A statement that cannot be followed spoils the
 * variable it assigns, which is an error only when that variable is asked for.
 */
export class Script {
  /** The variable that the file's function returns, when there is one. */
  output?: string;
  private readonly variables = new Map<string, Value | Unreadable>();
  private readonly blocks: Block[] = [];
  private readonly cursor: Cursor;
  private readonly expressions: Expressions;

  constructor(
    text: string,
    readonly file: string,
  ) {
    this.cursor = new Cursor(text);
    this.expressions = new Expressions(this.cursor, (name) => this.lookUp(name));
    try {
      while (this.statement());
    } catch (error) {
      throw error instanceof Unreadable ? this.refusal(error) : error;
    }
  }

  names(): string[] {
    return [...this.variables.keys()];
  }

  get(name: string): Matrix | undefined {
    const value = this.variables.get(name);
    if (value instanceof Unreadable) throw this.refusal(value);
    return value === undefined ? undefined : this.expressions.matrixOf(value);
  }

  private refusal({ line, message, remedy }: Unreadable): InputError {
    return new InputError([{ file: this.file, row: line, message, remedy }]);
  }

  private lookUp(name: string): Value {
    const value = this.variables.get(name) ?? CONSTANTS.get(name);
    if (value instanceof Unreadable) throw value;
    if (value === undefined) return this.expressions.fail(`"${name}" is neither a number nor a name set before it.`);
    return typeof value === 'object' && value.rows.length === 1 && value.rows[0].length === 1
      ? value.rows[0][0]
      : value;
  }

  /** Reads one statement, and says whether more may follow. */
  private statement(): boolean {
    const { cursor, blocks } = this;
    while (cursor.take(/[;,\n]/y));
    if (cursor.ended) return false;
    const start = cursor.at;
    const word = cursor.match(NAME) ?? '';
    if (word === 'return' && blocks.every((block) => block === 'runs')) return false;
    if (word === 'function') {
      if (this.variables.size > 0) return false;
      this.output = cursor.take(/\[? *\w+ *\]?(?= *=)/y)?.replace(/\W/g, '');
    } else if (word === 'if') blocks.push(this.condition());
    else if (/^(for|while|switch|try)$/.test(word)) blocks.push('unknown');
    else if (word === 'else')
      blocks.push(({ runs: 'skipped', skipped: 'runs', unknown: 'unknown' } as const)[blocks.pop() ?? 'unknown']);
    else if (word === 'elseif') blocks.splice(-1, 1, 'unknown');
    else if (/^end(if|for|while|switch)?$/.test(word)) blocks.pop();
    else if (word && !blocks.includes('skipped') && this.assign(word)) return true;
    if (word === 'else') return true;
    if (blocks.length > 100) this.expressions.fail('Blocks are nested more than 100 deep.');
    cursor.at = start;
    cursor.skipStatement();
    return true;
  }

  private condition(): Block {
    try {
      const value = this.expressions.read();
      this.cursor.expect(END_OF_STATEMENT, 'the end of the condition');
      return typeof value !== 'number' ? 'unknown' : value === 0 ? 'skipped' : 'runs';
    } catch (error) {
      if (error instanceof Unreadable) return 'unknown';
      throw error;
    }
  }

  /** Says whether the statement was read to its end. */
  private assign(name: string): boolean {
    const { cursor, expressions } = this;
    const opening = cursor.take(/[({]|=(?!=)/y);
    if (!opening) return false;
    try {
      if (this.blocks.includes('unknown')) expressions.fail(`${name} is changed by a loop or a condition.`);
      const { line } = cursor;
      const value = opening === '=' ? expressions.read() : this.withPartChanged(name);
      cursor.expect(END_OF_STATEMENT, 'the end of the statement');
      this.replace(name, typeof value === 'object' ? value : { rows: [[value]], lines: [line] });
      return true;
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      this.replace(name, error);
      return false;
    }
  }

  /** Assigning a whole structure, as `mpc = scale_load(2, mpc)` does, spoils its fields. */
  private replace(name: string, value: Value | Unreadable): void {
    if (!name.includes('.')) {
      this.expressions.spend(this.variables.size);
      const spoilt = value instanceof Unreadable ? value : new Unreadable(this.cursor.line, `${name} is replaced.`);
      for (const field of this.variables.keys()) if (field.startsWith(`${name}.`)) this.variables.set(field, spoilt);
    }
    this.variables.set(name, value);
  }

  private withPartChanged(name: string): Matrix {
    const { cursor, expressions } = this;
    const whole = expressions.matrixOf(this.lookUp(name));
    const [rows, columns] = expressions.indices(whole);
    cursor.expect(/=/y, '"="');
    const part = expressions.read();
    if (
      typeof part === 'object' &&
      (part.rows.length !== rows.length || part.rows.some((row) => row.length !== columns.length))
    )
      expressions.fail('The two sides differ in size.');
    expressions.spend(whole.rows.length);
    const changed = whole.rows.slice();
    for (const [i, row] of rows.entries()) {
      expressions.spend(changed[row].length);
      changed[row] = changed[row].slice();
      for (const [j, column] of columns.entries())
        changed[row][column] = typeof part === 'object' ? part.rows[i][j] : part;
    }
    return { ...whole, rows: changed };
  }
}
