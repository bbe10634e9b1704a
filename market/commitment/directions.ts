import { lookupOf } from '../case/lookup.js';
import { type BuiltModel, solveSecurely } from '../model/assembly/build.js';
import type { Problem } from '../model/problem.js';
import { evaluate } from '../model/program-builder.js';
import type { LinearSolution, Solver } from '../model/solver.js';
import { fixedAs } from './fixed-statuses.js';
import { isWithinGap } from './gap.js';
import { following, type Solved, statusesIn, withModel } from './solved.js';

// [direction]: in one point a storage unit charges or discharges, never both. The linear program does both only to
// waste energy, which pays only at negative prices. So directions are chosen only after a solve has done that.

const NOISE_MW = 1e-6;
/** A cheaper choice of directions must save this share of the cost. */
const LEAST_SAVING = 1e-7;
const MOST_REVERSALS = 100;

interface Direction {
  generator: number;
  t: number;
  charges: boolean;
}

/** The unit may go either way at each of these points. */
function openPoints({ units, reach }: BuiltModel): Omit<Direction, 'charges'>[] {
  return units.flatMap((variables, generator) =>
    variables[0].stored === undefined
      ? []
      : variables.flatMap(({ charge }, t) =>
          charge !== undefined && reach[generator][t].upperMw > 0 ? { generator, t } : [],
        ),
  );
}

/** Where these values have a unit do both, the direction of its net output. */
function cyclingIn(model: BuiltModel, values: Float64Array): Direction[] {
  return openPoints(model).flatMap(({ generator, t }) => {
    const { output, charge = -1 } = model.units[generator][t];
    const netMw = evaluate(output, values);
    return Math.min(values[charge], netMw + values[charge]) > NOISE_MW ? { generator, t, charges: netMw <= 0 } : [];
  });
}

/** Assumption: a unit does not make room for one point's surplus by adding to another's, though that wastes some of it. */
function dumpingIn(model: BuiltModel, { values, duals }: LinearSolution): Direction[] {
  const { system, points, penalties } = model.problem;
  return openPoints(model).flatMap(({ generator, t }) => {
    const [bus] = lookupOf(system).generatorSpreads[generator].buses;
    const network = model.networks[t];
    const surplusMw = values[network.islands[points[t].grid.islandOf[bus]].overgeneration];
    const netMw = evaluate(model.units[generator][t].output, values);
    const dumps =
      netMw > NOISE_MW &&
      netMw <= surplusMw + NOISE_MW &&
      network.busPrices(duals)[bus] < -penalties.overgeneration / 2;
    return dumps ? { generator, t, charges: true } : [];
  });
}

function wastingIn(model: BuiltModel, solution: LinearSolution): Direction[] {
  const dumping = dumpingIn(model, solution);
  return [...dumping, ...cyclingIn(model, solution.values).filter((one) => !dumping.some(isAt(one)))];
}

function isAt({ generator, t }: Omit<Direction, 'charges'>): (other: Direction) => boolean {
  return (other) => other.generator === generator && other.t === t;
}

function holdTo(model: BuiltModel, directions: Direction[]): void {
  const { lower, upper } = model.program.columnsFrom(0);
  const bounds = openPoints(model).flatMap((point) => {
    const { output, charge } = model.units[point.generator][point.t];
    const held = directions.find(isAt(point));
    return output.columns.map((index) => ({
      index,
      mw: held && held.charges !== (index === charge) ? 0 : upper[index],
    }));
  });
  model.relaxation.setColumnBounds(
    bounds.map(({ index }) => index),
    bounds.map(({ index }) => lower[index]),
    bounds.map(({ mw }) => mw),
  );
}

/** These directions, and as many more as it takes for no unit to waste energy. */
function completed(model: BuiltModel, given: Direction[]): { directions: Direction[]; cost: number } {
  for (let directions = given; ; ) {
    holdTo(model, directions);
    const solution = model.relaxation.solve();
    const more = solution ? wastingIn(model, solution) : [];
    if (!solution || more.some((one) => directions.some(isAt(one)))) return { directions, cost: Infinity };
    if (more.length === 0) return { directions, cost: solution.cost };
    directions = [...directions, ...more];
  }
}

/** Each unit goes the way of its net output. Then one direction at a time is reversed, for as long as that saves. */
function chosen(model: BuiltModel, wasting: Direction[]): Direction[] {
  const bound = solveSecurely(model)?.cost ?? Infinity;
  let best = completed(model, wasting);
  for (let tried = 0, untried = best.directions.length; untried > 0 && tried < MOST_REVERSALS; tried++, untried--) {
    if (isWithinGap(best.cost, bound, LEAST_SAVING)) break;
    const k = tried % best.directions.length;
    const trial = completed(
      model,
      best.directions.with(k, { ...best.directions[k], charges: !best.directions[k].charges }),
    );
    if (trial.cost === Infinity || isWithinGap(best.cost, trial.cost, LEAST_SAVING)) continue;
    best = trial;
    untried = best.directions.length;
  }
  return best.directions;
}

function directionsFor(solved: Solved, solver: Solver): Direction[] {
  const { model, values, incrementValues = [] } = solved;
  const wasting = wastingIn(model, solved);
  if (wasting.length > 0) {
    const committed = fixedAs(following(model.problem, model), statusesIn(solved));
    return withModel(committed, solver, (own) => chosen(own, wasting));
  }
  return incrementValues
    .flatMap((moved) => cyclingIn(model, moved))
    .map((direction) => {
      const netMw = evaluate(model.units[direction.generator][direction.t].output, values);
      return Math.abs(netMw) > NOISE_MW ? { ...direction, charges: netMw < 0 } : direction;
    });
}

/** Reserves and regulation keep the unit's whole range. */
function heldTo(problem: Problem, directions: Direction[]): Problem {
  const units = problem.units.map((unit, generator) => {
    if (!unit.reservoir) return unit;
    const points = unit.points.map((point, t) => {
      const held = directions.find(isAt({ generator, t }));
      return held ? { ...point, ...(held.charges ? { upperMw: 0 } : { lowerMw: 0 }) } : point;
    });
    return { ...unit, points };
  });
  return { ...problem, units };
}

/** Solves, and solves again with directions held for as long as any storage unit charges and discharges at once. */
export function withoutCycling(
  problem: Problem,
  solver: Solver,
  solveOne: (problem: Problem, last?: Solved) => Solved,
): Solved {
  let [current, solved] = [problem, solveOne(problem)];
  for (;;) {
    const directions = directionsFor(solved, solver);
    if (directions.length === 0) return solved;
    current = heldTo(current, directions);
    solved = solveOne(current, solved);
  }
}
