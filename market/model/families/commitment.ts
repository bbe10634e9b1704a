import { type Model, type UnitVariables, unitVariables } from '../model.js';
import { type Problem, startUpCostAfter, type UnitProblem } from '../problem.js';
import { column, constant, isConstant, ONE, type Sum, ZERO } from '../program-builder.js';

type Commitment = NonNullable<UnitProblem['commitment']>;

/** The points' statuses, with those that the unit's initial state decides filled in. */
export function givenStatuses(problem: Problem, unit: UnitProblem): (boolean | undefined)[] {
  const given = unit.points.map((point) => point.on);
  const { initial, minRunSeconds = 0, minDownSeconds = 0, stopMw = Infinity } = unit.commitment ?? {};
  if (!initial) return given;
  const heldUntil = initial.since + (initial.on ? minRunSeconds : minDownSeconds);
  for (let t = 0; t < given.length && given[t] !== !initial.on; t++) {
    const tooHighToStop = t === 0 && initial.on && (unit.ramp?.initialMw ?? 0) > stopMw + 1e-6;
    const cannotStart = !initial.on && !unit.points[t].startUp;
    if (problem.points[t].start >= heldUntil && !tooHighToStop && !cannotStart) break;
    given[t] = initial.on;
  }
  return given;
}

/** on, start and stop at each point, tied by [logic]. 17.1.3 has SCUC commit units; the equation is an assumption. */
export function commitmentVariables(model: Model, unit: UnitProblem): UnitVariables[] {
  const { program } = model;
  const initial = unit.commitment?.initial;
  let before: Sum | undefined = initial && constant(Number(initial.on));
  return givenStatuses(model.problem, unit).map((given, t) => {
    const status = given ?? unit.fixed?.[t];
    const on = status === undefined ? column(program.newColumn(0, 0, 1)) : status ? ONE : ZERO;
    let start = ZERO;
    let stop = ZERO;
    if (before && unit.commitment) {
      if (isConstant(on) && isConstant(before)) {
        start = on.constant > before.constant ? ONE : ZERO;
        stop = on.constant < before.constant ? ONE : ZERO;
      } else {
        const mayStart = status !== false && before.constant === 0 && (given || unit.points[t].startUp);
        const mayStop = status !== true && (before.constant === 1 || !isConstant(before));
        if (mayStart) start = column(program.newColumn(0, 0, 1));
        if (mayStop) stop = column(program.newColumn(0, 0, 1));
        program.add(on).add(before, -1).add(start, -1).add(stop).endRow(0, 0);
      }
    }
    before = on;
    return unitVariables(given, on, start, stop);
  });
}

/**
 * [min-run] and [min-down]: a recent switch into a status means the unit still has it. A window ends at a point
 * whose status is given against it, so that outages and instructions override minimum times and never conflict.
 * The tariff mentions minimum run times (17.1.2.1.2.2) and gives no equation, so both are assumptions.
 */
function addMinimumTime(model: Model, variables: UnitVariables[], running: boolean, seconds: number): void {
  const { program, problem } = model;
  const givenAs = (t: number, on: boolean): boolean => variables[t].given === on;
  for (let t = 0; t < variables.length; t++) {
    if (variables[t].on === (running ? ONE : ZERO)) continue;
    const overridden = givenAs(t, !running);
    for (let s = t; s >= 0 && (s === t || problem.points[t].start - problem.points[s].start < seconds); s--) {
      if (s < t && (givenAs(s, !running) || (overridden && givenAs(s, running)))) break;
      program.add(running ? variables[s].start : variables[s].stop);
    }
    program.add(variables[t].on, running ? -1 : 1).endRow(-Infinity, running ? 0 : 1);
  }
}

/** [start-up], for the Start-Up Bid (17.1). Assumption: the coldest cost, less a saving after a recent stop. */
function addStartUpCost(
  model: Model,
  unit: UnitProblem,
  variables: UnitVariables[],
  t: number,
  rules: Commitment,
): void {
  const { program, problem } = model;
  const costs = unit.points[t].startUp;
  if (!costs?.length || variables[t].start === ZERO) return;
  const coldest = costs[costs.length - 1].cost;
  program.charge(variables[t].start, coldest);

  const stopsBySaving = new Map<number, Sum[]>();
  const consider = (stop: Sum, stoppedAt: number): void => {
    const offline = problem.points[t].start - stoppedAt;
    const saving = coldest - startUpCostAfter(costs, offline);
    const possible = stop !== ZERO && (offline >= rules.minDownSeconds || variables[t].given !== undefined);
    if (possible && saving > 0) stopsBySaving.set(saving, [...(stopsBySaving.get(saving) ?? []), stop]);
  };
  if (rules.initial && !rules.initial.on) consider(ONE, rules.initial.since);
  for (let s = 0; s < t; s++) consider(variables[s].stop, problem.points[s].start);

  const savings = [...stopsBySaving].map(([saving, stops]) => {
    const taken = program.newColumn(-saving, 0, 1);
    if (stops.includes(ONE)) return taken;
    for (const stop of stops) program.add(stop, -1);
    program.addColumn(taken, 1).endRow(-Infinity, 0);
    return taken;
  });
  for (const taken of savings) program.addColumn(taken, 1);
  if (savings.length > 0) program.add(variables[t].start, -1).endRow(-Infinity, 0);
}

export function addCommitment(model: Model, unit: UnitProblem, variables: UnitVariables[]): void {
  const rules = unit.commitment;
  if (!rules) return;
  if (variables.some(({ on }) => !isConstant(on))) {
    addMinimumTime(model, variables, true, rules.minRunSeconds);
    addMinimumTime(model, variables, false, rules.minDownSeconds);
  }
  for (let t = 0; t < variables.length; t++) addStartUpCost(model, unit, variables, t, rules);
}
