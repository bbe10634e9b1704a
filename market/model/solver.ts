/** Rows in compressed form: row `r` has the entries from `starts[r]` up to `starts[r + 1]`. */
export interface Rows {
  lower: Float64Array;
  upper: Float64Array;
  starts: Int32Array;
  columns: Int32Array;
  values: Float64Array;
}

export interface Columns {
  cost: Float64Array;
  lower: Float64Array;
  upper: Float64Array;
}

/** Minimise cost · x + offset. An infinite bound is no bound. */
export interface Program {
  columns: Columns;
  rows: Rows;
  offset: number;
}

export interface LinearSolution {
  cost: number;
  values: Float64Array;
  /** The change in cost for each unit that a row's binding side rises. */
  duals: Float64Array;
  reducedCosts: Float64Array;
}

/** A linear program that is changed and solved again from its last basis. */
export interface OpenProgram {
  addColumns(columns: Columns): void;
  addRows(rows: Rows): void;
  setColumnBounds(columns: number[], lower: number[], upper: number[]): void;
  setRowBounds(row: number, lower: number, upper: number): void;
  /** Undefined when infeasible. */
  solve(): LinearSolution | undefined;
  dispose(): void;
}

export interface SearchLimits {
  gap: number;
  /** Stop as soon as a solution costs no more than this. */
  goodEnough: number;
  maxNodes: number;
  /** A solution to begin from. Only its integer columns are read. */
  start?: Float64Array;
  /** That solution is thought to be near the best, so that time is better spent on the bound than on heuristics. */
  mostlyForBound?: boolean;
}

export interface IntegerSolution {
  cost: number;
  bound: number;
  values: Float64Array;
}

/** What the market needs of a solver. It stops on gap or node count and never on the clock. */
export interface Solver {
  open(program: Program): OpenProgram;
  /** Undefined when no solution was found. */
  search(program: Program, integers: number[], limits: SearchLimits): IntegerSolution | undefined;
}
