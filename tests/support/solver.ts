import { loadSolver } from '../../infra/solver/highs.js';

/** Shared by the test files of a process, since each instance of HiGHS is compiled anew. */
export const solver = await loadSolver();
