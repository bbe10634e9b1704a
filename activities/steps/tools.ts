import type { Solver } from '../../market/model/solver.js';
import type { Artifacts } from '../../record/store.js';
import type { Neighbour } from './neighbour.js';

export interface StepTools {
  artifacts: Artifacts;
  solver: Solver;
  /** Needed only for a case that sets a checkout endpoint. */
  neighbourAt?: (url: string) => Neighbour;
}
