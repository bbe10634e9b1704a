import { hoursIn } from '../../calendar/time.js';
import { lookupOf } from '../../case/lookup.js';
import { addBlockLimits, addBlocks, addDcLines } from '../families/blocks.js';
import { addCommitment, commitmentVariables } from '../families/commitment.js';
import { addEnergy } from '../families/energy.js';
import { addGroupLimits, type GroupSlacks } from '../families/groups.js';
import { addRamping } from '../families/ramping.js';
import { type Reach, reachOf } from '../families/reach.js';
import { addRequirements, addServices, type RequirementRow, usefulServices } from '../families/reserves.js';
import { addStorage } from '../families/storage.js';
import type { Model } from '../model.js';
import type { Problem } from '../problem.js';
import { type CostShare, ProgramBuilder, type Sum } from '../program-builder.js';
import { Relaxation } from '../relaxation.js';
import type { LinearSolution, Solver } from '../solver.js';
import { PointNetwork, type Tolerances } from './point-network.js';

export interface BuiltModel extends Model {
  relaxation: Relaxation;
  /** By unit, then point. */
  reach: Reach[][];
  unitCosts: CostShare[];
  blocks: Sum[];
  blockLimitRows: number[];
  groupSlacks: GroupSlacks;
  /** The rest are by point. */
  dcLines: Sum[][];
  requirements: RequirementRow[][];
  networks: PointNetwork[];
}

function addUnit(model: Model, generator: number): Reach[] {
  const { system, units } = model.problem;
  const unit = units[generator];
  const spread = lookupOf(system).generatorSpreads[generator];
  const useful = usefulServices(system, generator);
  const variables = commitmentVariables(model, unit);
  model.units.push(variables);
  addCommitment(model, unit, variables);
  const reach = reachOf(model, unit, variables);
  for (let t = 0; t < variables.length; t++) {
    const at = { model, unit, variables, reach, t };
    addEnergy(at, spread);
    addServices(at, useful);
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
    relaxation,
    ...model,
    reach,
    unitCosts,
    blocks,
    blockLimitRows: addBlockLimits(model, reach, blocks),
    groupSlacks: addGroupLimits(model),
    dcLines: points.map((_, t) => addDcLines(model, t)),
    requirements: points.map((_, t) => addRequirements(model, t)),
    networks: points.map((_, t) => new PointNetwork(model, relaxation, t)),
  };
}

const MAX_ROUNDS = 400;
/** Corrections that last this long alternate between two equally cheap dispatches, so tolerances are relaxed. */
const STRICT_ROUNDS = 80;

function tolerancesIn(round: number, searchTolerance: number): Tolerances {
  const doubling = (from: number): number => 2 ** Math.max(0, round - from);
  // A search gains little from late tangents, and its bound holds without them.
  if (searchTolerance > 0) return { lossShare: searchTolerance * doubling(1), driftMw: doubling(7), times: 1 };
  return { lossShare: 0, driftMw: 0, times: doubling(STRICT_ROUNDS) ** (1 / 4) };
}

/** Solves, adds the loss and flow rows that are violated, and repeats until none is. Undefined when infeasible. */
export function solveSecurely(model: BuiltModel, searchTolerance = 0): LinearSolution | undefined {
  for (const network of model.networks) network.reset();
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const solution = model.relaxation.solve();
    if (!solution) return undefined;
    const tolerances = tolerancesIn(round, searchTolerance);
    const changes = model.networks.map((network) => network.refine(solution, tolerances));
    if (!changes.includes(true)) return solution;
  }
  throw new Error(`Flows and losses did not converge in ${MAX_ROUNDS} rounds.`);
}
