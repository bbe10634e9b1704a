import highsPackage, { type Highs, type Model, type ModelData, type SparseMatrix } from 'highs';
import type {
  IntegerSolution,
  LinearSolution,
  OpenProgram,
  Program,
  Rows,
  SearchLimits,
  Solver,
} from '../../market/model/solver.js';
import type { SolverOptions } from './ladder.js';

export interface Tuning {
  /** HiGHS options that replace the usual ones. */
  options?: SolverOptions;
  /** Sees each model, as MPS, before it is solved. */
  beforeSolve?: (mps: Uint8Array) => void;
}

// The package's types describe its CommonJS build; its ES module exports the loader itself.
const loadHighs = highsPackage as unknown as () => Promise<Highs>;

function matrixOf(rows: Rows, numCols: number): SparseMatrix {
  return {
    format: 'csr',
    numRows: rows.lower.length,
    numCols,
    starts: rows.starts,
    indices: rows.columns,
    values: rows.values,
  };
}

function modelData({ columns, rows, offset }: Program): ModelData {
  return {
    numCols: columns.cost.length,
    numRows: rows.lower.length,
    offset,
    colCost: columns.cost,
    colLower: columns.lower,
    colUpper: columns.upper,
    rowLower: rows.lower,
    rowUpper: rows.upper,
    matrix: matrixOf(rows, columns.cost.length),
  };
}

/**
 * A warm basis can be too ill-conditioned to finish from, and a cold start nearly always settles the matter. Where
 * tangents are all but parallel it may not, and then presolve, the primal simplex method or the interior point method does.
 */
const RETRIES: Record<string, string | number>[] = [{}, { presolve: 'on' }, { simplex_strategy: 4 }, { solver: 'ipm' }];

function solveLinear(highs: Highs, model: Model): LinearSolution | undefined {
  const { optimal, infeasible, unboundedOrInfeasible } = highs.constants.modelStatus;
  let status = model.raw.run().status === -1 ? undefined : model.getModelStatus();
  for (const options of RETRIES) {
    if (status === optimal || status === infeasible) break;
    const usual = Object.fromEntries(Object.keys(options).map((name) => [name, model.options.get(name)]));
    model.clearSolver();
    model.options.set(options);
    status = model.raw.run().status === -1 ? undefined : model.getModelStatus();
    model.options.set(usual);
  }
  if (status === infeasible || status === unboundedOrInfeasible) return undefined;
  if (status !== optimal) throw new Error(`HiGHS ended a linear program with model status ${status}.`);
  const { colValue, rowDual, colDual } = model.getSolution();
  return { cost: model.getObjectiveValue(), values: colValue, duals: rowDual, reducedCosts: colDual };
}

/** Dual pricing. Exact weights cost more to set up again after each change than they save, except in a large program. */
const [DEVEX, STEEPEST_EDGE] = [1, 2];
const LARGE_ROWS = 8000;

function open(highs: Highs, program: Program, tuning: Tuning): OpenProgram {
  const model = highs.createModel();
  model.options.set({
    output_flag: false,
    // The builder leaves little to presolve, and undoing it can take many times as long as the solve.
    presolve: 'off',
    simplex_dual_edge_weight_strategy: program.rows.lower.length < LARGE_ROWS ? DEVEX : STEEPEST_EDGE,
    ...tuning.options,
  });
  model.passModel(modelData(program));
  let numCols = program.columns.cost.length;
  return {
    addColumns(columns) {
      const count = columns.cost.length;
      const none = { starts: new Int32Array(count + 1), indices: new Int32Array(), values: new Float64Array() };
      model.addCols({
        ...columns,
        matrix: { format: 'csc', numRows: model.getDimensions().numRows, numCols: count, ...none },
      });
      numCols += count;
    },
    addRows: (rows) => void model.addRows({ lower: rows.lower, upper: rows.upper, matrix: matrixOf(rows, numCols) }),
    setColumnBounds: (indices, lower, upper) => void model.changeColsBounds({ kind: 'set', indices }, lower, upper),
    setRowBounds: (row, lower, upper) => void model.changeRowBounds(row, lower, upper),
    solve() {
      tuning.beforeSolve?.(model.exportModel('mps'));
      return solveLinear(highs, model);
    },
    dispose: () => model.dispose(),
  };
}

/** Sub-searches and restarts take most of the time of a small search, and raise no bound. */
const FOR_THE_BOUND = {
  mip_heuristic_run_rins: false,
  mip_heuristic_run_rens: false,
  mip_heuristic_run_root_reduced_cost: false,
  mip_allow_restart: false,
};

function search(
  highs: Highs,
  program: Program,
  integers: number[],
  limits: SearchLimits,
  tuning: Tuning,
): IntegerSolution | undefined {
  const integrality = new Int32Array(program.columns.cost.length);
  for (const index of integers) integrality[index] = highs.constants.variableType.integer;
  return highs.withModel((model): IntegerSolution | undefined => {
    model.options.set({ output_flag: false, mip_rel_gap: limits.gap, mip_max_nodes: limits.maxNodes });
    // This heuristic takes a fixed quarter of a second, and any rounding is feasible here anyway.
    model.options.set('mip_heuristic_run_feasibility_jump', false);
    if (limits.mostlyForBound) model.options.set(FOR_THE_BOUND);
    // Naming a method would have HiGHS solve the relaxation alone.
    model.options.set({ ...tuning.options, solver: 'choose' });
    if (Number.isFinite(limits.goodEnough)) model.options.set('objective_target', limits.goodEnough);
    model.passModel({ ...modelData(program), integrality });
    const { start } = limits;
    if (start) model.setSolution({ indices: integers, values: integers.map((index) => Math.round(start[index])) });
    tuning.beforeSolve?.(model.exportModel('mps'));
    model.run();
    if (Number(model.info.get('primal_solution_status')) !== highs.constants.solutionStatus.feasible) return undefined;
    const bound = Number(model.info.get('mip_dual_bound'));
    return { cost: model.getObjectiveValue(), bound, values: model.getSolution().colValue };
  });
}

/** One WebAssembly instance of HiGHS. Its memory grows to at most 2 GiB and never shrinks. */
export async function loadSolver(): Promise<Solver & { with(tuning: Tuning): Solver; memoryBytes(): number }> {
  const highs = await loadHighs();
  const tuned = (tuning: Tuning): Solver => ({
    open: (program) => open(highs, program, tuning),
    search: (program, integers, limits) => search(highs, program, integers, limits, tuning),
  });
  return { ...tuned({}), with: tuned, memoryBytes: () => highs.memoryBytes };
}
