import type { ProgramBuilder } from './program-builder.js';
import type { LinearSolution, OpenProgram, Solver } from './solver.js';

/** Keeps the solver's linear program in step with a builder that goes on growing between solves. */
export class Relaxation {
  private open?: OpenProgram;
  private columnsSent = 0;
  private rowsSent = 0;

  constructor(
    readonly program: ProgramBuilder,
    private readonly solver: Solver,
  ) {}

  setRowBounds(row: number, lower: number, upper: number): void {
    this.program.setRowBounds(row, lower, upper);
    if (row < this.rowsSent) this.open?.setRowBounds(row, lower, upper);
  }

  shiftRow(row: number, by: number): void {
    const [lower, upper] = this.program.rowBounds(row);
    this.setRowBounds(row, lower + by, upper + by);
  }

  /** For this program's later solves; the builder keeps the columns' own bounds. Columns go in rising order. */
  setColumnBounds(columns: number[], lower: number[], upper: number[]): void {
    if (columns.length > 0) this.upToDate().setColumnBounds(columns, lower, upper);
  }

  solve(): LinearSolution | undefined {
    return this.upToDate().solve();
  }

  /** Frees the solver's memory. A later solve starts cold, with the builder's bounds. */
  dispose(): void {
    this.open?.dispose();
    this.open = undefined;
  }

  private upToDate(): OpenProgram {
    const { program } = this;
    if (!this.open) this.open = this.solver.open(program.program());
    else {
      if (program.columnCount > this.columnsSent) this.open.addColumns(program.columnsFrom(this.columnsSent));
      if (program.rowCount > this.rowsSent) this.open.addRows(program.rowsFrom(this.rowsSent));
    }
    this.columnsSent = program.columnCount;
    this.rowsSent = program.rowCount;
    return this.open;
  }
}
