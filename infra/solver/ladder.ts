export type SolverOptions = Record<string, string | number | boolean>;

export interface Rung {
  name: string;
  options: SolverOptions;
}

/** Tried in turn, once each, on a step that keeps failing. Each takes HiGHS down a different path to the optimum. */
export const LADDER: Rung[] = [
  { name: 'no presolve, another seed', options: { presolve: 'off', random_seed: 1 } },
  {
    name: 'primal simplex, no scaling',
    options: { presolve: 'on', random_seed: 2, simplex_strategy: 4, simplex_scale_strategy: 0 },
  },
  { name: 'interior point', options: { presolve: 'on', random_seed: 3, solver: 'ipm' } },
];
