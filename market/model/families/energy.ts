import type { Spread } from '../../case/lookup.js';
import { clamp } from '../../numbers.js';
import type { Model, UnitVariables } from '../model.js';
import { costPerHour, type UnitProblem } from '../problem.js';
import { isConstant, ONE, type Sum, ZERO } from '../program-builder.js';
import type { Reach } from './reach.js';

/** Where a unit stands at one point, for the families that write rows about it. */
export interface UnitAt {
  model: Model;
  unit: UnitProblem;
  variables: UnitVariables[];
  reach: Reach[];
  t: number;
}

function stopAfter(variables: UnitVariables[], t: number): Sum {
  return t + 1 < variables.length ? variables[t + 1].stop : ZERO;
}

/**
 * Writes `body ≤ (toMw − fromMw) × on`, less whatever of that range lies above the start or stop limit. A unit
 * that may start and stop at the same point needs a row for each. Gives the rows.
 */
export function capByCommitment(at: UnitAt, fromMw: number, toMw: number, body: () => void, limited = true): number[] {
  const { model, unit, variables, reach, t } = at;
  const { program, problem } = model;
  const { on, start } = variables[t];
  const stop = stopAfter(variables, t);
  const above = (limitMw: number, event: Sum): number =>
    limited && event !== ZERO ? toMw - clamp(limitMw, fromMw, toMw) : 0;
  const startCut = above(reach[t].startMw, start);
  const stopCut = above(reach[t].stopMw, stop);
  const row = (onStart: number, onStop: number): number => {
    body();
    return program
      .add(on, fromMw - toMw)
      .add(start, onStart)
      .add(stop, onStop)
      .endRow(-Infinity, 0);
  };
  const outlastsPoint = (unit.commitment?.minRunSeconds ?? 0) > problem.points[t].end - problem.points[t].start;
  if (startCut === 0 || stopCut === 0 || (outlastsPoint && on !== ONE)) return [row(startCut, stopCut)];
  return [row(startCut, Math.max(0, stopCut - startCut)), row(Math.max(0, startCut - stopCut), stopCut)];
}

function capStep(at: UnitAt, index: number, fromMw: number, toMw: number): void {
  capByCommitment(at, fromMw, toMw, () => at.model.program.addColumn(index, 1));
}

/** [output] and [offer-step] (17.1.2.1.2.1.1): the lower limit while running, and a column for each step above it. */
export function addEnergy(at: UnitAt, spread: Spread): void {
  const { model, unit, variables, reach, t } = at;
  const { program, hours } = model;
  const point = unit.points[t];
  const own = variables[t];
  if (own.on === ZERO && point.on === undefined) return;
  const running = isConstant(own.on) ? ONE : own.on;
  const { lowerMw, upperMw } = reach[t];
  const baseMw = Math.max(lowerMw, 0);
  const columns = running === ONE ? [] : [running.columns[0]];
  const weights = running === ONE ? [] : [baseMw];
  program.charge(running, costPerHour(point.curve, baseMw) * hours[t]);

  const committing = !(running === ONE && isConstant(own.start) && isConstant(stopAfter(variables, t)));
  let fromMw = baseMw;
  for (const step of point.curve.steps) {
    const toMw = Math.min(step.upToMw, upperMw);
    if (toMw <= fromMw) continue;
    const index = program.newColumn(step.price * hours[t], 0, toMw - fromMw);
    columns.push(index);
    weights.push(1);
    if (committing) capStep(at, index, fromMw, toMw);
    fromMw = toMw;
  }
  if (lowerMw < 0) {
    own.charge = program.newColumn(0, Math.max(-upperMw, 0), -lowerMw);
    columns.push(own.charge);
    weights.push(-1);
  }
  own.output = { constant: running.constant * baseMw, columns, weights };
  if (columns.length > 0 || baseMw > 0) model.injections[t].push({ spread, mw: own.output });
}
