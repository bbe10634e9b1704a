import type { Columns, Program, Rows } from './solver.js';

/** constant + Σ weight × column. */
export interface Sum {
  constant: number;
  columns: readonly number[];
  weights: readonly number[];
}

export function constant(value: number): Sum {
  return { constant: value, columns: [], weights: [] };
}

export const ZERO = constant(0);
export const ONE = constant(1);

export function column(index: number): Sum {
  return { constant: 0, columns: [index], weights: [1] };
}

export function isConstant(sum: Sum): boolean {
  return sum.columns.length === 0;
}

export function evaluate(sum: Sum, values: Float64Array): number {
  let total = sum.constant;
  for (let i = 0; i < sum.columns.length; i++) total += sum.weights[i] * values[sum.columns[i]];
  return total;
}

/** A run of columns, and the constant cost that came with them. */
export interface CostShare {
  from: number;
  to: number;
  offset: number;
}

class Growing<T extends Float64Array | Int32Array> {
  data: T;
  length = 0;

  constructor(private readonly make: new (length: number) => T) {
    this.data = new make(2048);
  }

  push(value: number): number {
    if (this.length === this.data.length) {
      const larger = new this.make(2 * this.length);
      larger.set(this.data);
      this.data = larger;
    }
    this.data[this.length] = value;
    return this.length++;
  }

  from(start: number): T {
    return this.data.subarray(start, this.length) as T;
  }
}

/** The solver would drop a smaller coefficient itself, with a warning. */
const NEGLIGIBLE = 1e-9;

/** Collects a program in typed arrays. A row is written by `add` and `addColumn` calls and closed by `endRow`. */
export class ProgramBuilder {
  offset = 0;
  /** The columns by which a limit may be broken at a penalty. */
  readonly penalties: number[] = [];
  /** The rows that keep a unit's output from falling. */
  readonly levelRows: number[] = [];
  private readonly cost = new Growing(Float64Array);
  private readonly columnLower = new Growing(Float64Array);
  private readonly columnUpper = new Growing(Float64Array);
  private readonly rowLower = new Growing(Float64Array);
  private readonly rowUpper = new Growing(Float64Array);
  private readonly starts = new Growing(Int32Array);
  private readonly entryColumns = new Growing(Int32Array);
  private readonly entryValues = new Growing(Float64Array);
  /** Each column's latest entry, so that one named twice in a row is merged. */
  private readonly latestEntry = new Growing(Int32Array);
  private rowConstant = 0;

  constructor() {
    this.starts.push(0);
  }

  get columnCount(): number {
    return this.cost.length;
  }

  get rowCount(): number {
    return this.rowLower.length;
  }

  newColumn(cost: number, lower: number, upper: number): number {
    this.columnLower.push(lower);
    this.columnUpper.push(upper);
    this.latestEntry.push(-1);
    return this.cost.push(cost);
  }

  newPenalty(cost: number, upper = Infinity): number {
    this.penalties.push(this.columnCount);
    return this.newColumn(cost, 0, upper);
  }

  charge(sum: Sum, price: number): void {
    this.offset += sum.constant * price;
    for (let i = 0; i < sum.columns.length; i++) this.cost.data[sum.columns[i]] += sum.weights[i] * price;
  }

  costOf({ from, to, offset }: CostShare, values: Float64Array): number {
    let total = offset;
    for (let index = from; index < to; index++) total += this.cost.data[index] * values[index];
    return total;
  }

  addColumn(index: number, weight: number): this {
    if (weight === 0) return this;
    const entry = this.latestEntry.data[index];
    if (
      entry >= this.starts.data[this.rowCount] &&
      entry < this.entryColumns.length &&
      this.entryColumns.data[entry] === index
    ) {
      this.entryValues.data[entry] += weight;
    } else {
      this.entryColumns.push(index);
      this.latestEntry.data[index] = this.entryValues.push(weight);
    }
    return this;
  }

  /** Adds the column once, if there is one. */
  addAny(index: number | undefined): this {
    return index === undefined ? this : this.addColumn(index, 1);
  }

  add(sum: Sum, weight = 1): this {
    this.rowConstant += sum.constant * weight;
    for (let i = 0; i < sum.columns.length; i++) this.addColumn(sum.columns[i], sum.weights[i] * weight);
    return this;
  }

  /** Closes the row and gives its index, or −1 when nothing in it can vary. */
  endRow(lower: number, upper: number): number {
    const { entryColumns, entryValues, rowConstant } = this;
    const start = this.starts.data[this.rowCount];
    let kept = start;
    for (let entry = start; entry < entryColumns.length; entry++) {
      if (Math.abs(entryValues.data[entry]) <= NEGLIGIBLE) continue;
      entryColumns.data[kept] = entryColumns.data[entry];
      entryValues.data[kept++] = entryValues.data[entry];
    }
    entryColumns.length = entryValues.length = kept;
    this.rowConstant = 0;
    if (kept === start) return -1;
    this.starts.push(kept);
    this.rowUpper.push(upper - rowConstant);
    return this.rowLower.push(lower - rowConstant);
  }

  setRowBounds(row: number, lower: number, upper: number): void {
    this.rowLower.data[row] = lower;
    this.rowUpper.data[row] = upper;
  }

  rowBounds(row: number): [lower: number, upper: number] {
    return [this.rowLower.data[row], this.rowUpper.data[row]];
  }

  columnsFrom(first: number): Columns {
    return { cost: this.cost.from(first), lower: this.columnLower.from(first), upper: this.columnUpper.from(first) };
  }

  rowsFrom(first: number): Rows {
    const firstEntry = this.starts.data[first];
    return {
      lower: this.rowLower.from(first),
      upper: this.rowUpper.from(first),
      starts: this.starts.from(first).map((start) => start - firstEntry),
      columns: this.entryColumns.from(firstEntry),
      values: this.entryValues.from(firstEntry),
    };
  }

  program(): Program {
    return { columns: this.columnsFrom(0), rows: this.rowsFrom(0), offset: this.offset };
  }
}
