import { constant, ONE, ZERO } from '../program-builder.js';
import type { UnitAt } from './energy.js';
import type { Reach } from './reach.js';

function heldAt(mw: number): Reach {
  return { lowerMw: mw, upperMw: mw, startMw: mw, stopMw: mw, rampUpMw: 0, rampDownMw: 0 };
}

/** [ramp-up] and [ramp-down], at the response rate (17.1.2.1.2.1.1). A row that the limits imply is left out. */
export function addRamping({ model, unit, variables, reach, t }: UnitAt): void {
  const { program } = model;
  const { ramp } = unit;
  const now = variables[t];
  const prior = t > 0 ? variables[t - 1] : undefined;
  if (prior && unit.points[t - 1].neverFalls && unit.points[t].neverFalls) {
    // 17.1: a unit that RTD is committing has a zero downward response rate.
    const deratedMw = Math.max(0, reach[t - 1].upperMw - reach[t].upperMw);
    const row = program.add(prior.output).add(now.output, -1).endRow(-Infinity, deratedMw);
    program.levelRows.push(row);
    now.rampRows.push([row, -1]);
    prior.rampRows.push([row, 1]);
    return;
  }
  if (!ramp) return;
  const initialMw = unit.commitment?.initial?.on === false ? undefined : ramp.initialMw;
  const before = prior ?? (initialMw === undefined ? undefined : { on: ONE, output: constant(initialMw) });
  if (!before || before.on === ZERO || now.on === ZERO) return;
  const was = t > 0 ? reach[t - 1] : heldAt(initialMw as number);
  const { lowerMw, upperMw, startMw, rampUpMw, rampDownMw } = reach[t];

  const spinning = ramp.sharedWithReserve ? now.services.spinning : undefined;
  if (rampUpMw < (spinning === undefined ? upperMw : unit.points[t].ceilingMw) - was.lowerMw) {
    if (spinning !== undefined) program.addColumn(spinning, 1);
    program.add(now.output).add(before.output, -1).add(before.on, was.lowerMw);
    program.add(now.on, -rampUpMw - was.lowerMw).add(now.start, rampUpMw + was.lowerMw - startMw);
    const row = program.endRow(-Infinity, 0);
    now.rampRows.push([row, 1]);
    prior?.rampRows.push([row, -1]);
  }
  if (rampDownMw < was.upperMw - lowerMw) {
    program.add(before.output).add(now.output, -1).add(now.on, lowerMw);
    program.add(before.on, -rampDownMw - lowerMw).add(now.stop, rampDownMw + lowerMw - was.stopMw);
    const row = program.endRow(-Infinity, 0);
    now.rampRows.push([row, -1]);
    prior?.rampRows.push([row, 1]);
  }
}
