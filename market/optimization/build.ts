import { hoursIn } from '../calendar/time.js';
import { lookupOf } from '../case/lookup.js';
import { addBlockLimits, addBlocks, addDcLines } from './families/blocks.js';
import { addCapacityRules, addCommitment, commitmentVariables } from './families/commitment.js';
import { addEnergy } from './families/energy.js';
import { addRamping } from './families/ramping.js';
import { type Reach, reachOf } from './families/reach.js';
import { addRequirements, addServices, type RequirementRow } from './families/reserves.js';
import { addStorage } from './families/storage.js';
import type { Model } from './model.js';
import { PointNetwork } from './point-network.js';
import type { Problem } from './problem.js';
import { type CostShare, ProgramBuilder, type Sum } from './program-builder.js';
import { Relaxation } from './relaxation.js';
import type { LinearSolution, Solver } from './solver.js';

export interface BuiltModel extends Model {
  relaxation: Relaxation;
  /** By unit, then point. */
  reach: Reach[][];
  unitCosts: CostShare[];
  blocks: Sum[];
  blockLimitRows: number[];
  /** By rule, then point. */
  capacityShortfalls: number[][];
  /** The rest are by point. */
  dcLines: Sum[][];
  requirements: RequirementRow[][];
  networks: PointNetwork[];
}

function addUnit(model: Model, generator: number): Reach[] {
  const { system, units } = model.problem;
  const unit = units[generator];
  const bus = lookupOf(system).bus(system.generators[generator].bus);
  const variables = commitmentVariables(model, unit);
  model.units.push(variables);
  addCommitment(model, unit, variables);
  const reach = reachOf(model, unit, variables);
  for (let t = 0; t < variables.length; t++) {
    const at = { model, unit, variables, reach, t };
    addEnergy(at, bus);
    addServices(at, generator);
    addRamping(at);
    addStorage(at);
  }
  return reach;
}

/** The one formulation. Names in square brackets in the families are the equations of docs/formulation.md. */
export function buildModel(problem: Problem, solver: Solver): BuiltModel {
  const { points } = problem;
  const program = new ProgramBuilder();
  const model: Model = { problem, program, hours: points.map(hoursIn), units: [], injections: points.map(() => []) };
  const relaxation = new Relaxation(program, solver);
  const unitCosts: CostShare[] = [];
  const reach = problem.units.map((_, generator) => {
    const { columnCount: from, offset } = program;
    const own = addUnit(model, generator);
    unitCosts.push({ from, to: program.columnCount, offset: program.offset - offset });
    return own;
  });
  const blocks = addBlocks(model);
  return {
    ...model,
    relaxation,
    reach,
    unitCosts,
    blocks,
    blockLimitRows: addBlockLimits(model, blocks),
    capacityShortfalls: addCapacityRules(model),
    dcLines: points.map((_, t) => addDcLines(model, t)),
    requirements: points.map((_, t) => addRequirements(model, t)),
    networks: points.map((_, t) => new PointNetwork(model, relaxation, t)),
  };
}

const MAX_ROUNDS = 400;
const SEARCH_ROUNDS = 1;

/** Solves, adds what the network says is missing, and solves again until nothing is. Undefined when infeasible. */
export function solveSecurely(model: BuiltModel, leastLossTolerance = 0): LinearSolution | undefined {
  for (const network of model.networks) network.resetLosses();
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const solution = model.relaxation.solve();
    if (!solution) return undefined;
    // A search gains little from late tangents, and its bound holds without them.
    const searching = leastLossTolerance * 2 ** Math.max(0, round - SEARCH_ROUNDS);
    // Corrections that have not died out by now are chasing two equally cheap dispatches; let them rest.
    const tolerance = Math.max(searching, round < 80 ? 0 : 1e-4 * 2 ** ((round - 80) / 4));
    const changes = model.networks.map((network) => network.refine(solution, tolerance));
    if (!changes.includes(true)) return solution;
  }
  throw new Error(`Flows and losses did not settle in ${MAX_ROUNDS} rounds.`);
}
