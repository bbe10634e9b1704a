import { HOUR } from '../calendar/time.js';
import { emptySystem } from '../case/empty.js';
import type { Generator, System } from '../case/system.js';
import type { CostCurve, Problem, TimePoint, UnitPoint } from '../model/problem.js';
import { NO_EXTRAS } from '../model/problem.js';
import { gridOf } from '../network/grid.js';

/** Far above any price that a feasible case has, so that a slack is used only where nothing else will do. */
export const PENALTY = 1e6;
export const ZONE = 'system';

/** A system that has only the parts given, in one zone. */
export function systemOf(parts: Pick<System, 'buses' | 'referenceBus' | 'generators'> & Partial<System>): System {
  return { ...emptySystem(parts.referenceBus), zones: [{ id: ZONE }], ...parts };
}

/** A generator that offers nothing: the problem's points give its limits and costs. */
export function generatorAt(id: string, bus: string): Generator {
  return {
    id,
    bus,
    customer: id,
    kind: 'conventional',
    fuel: '',
    normalUpperMw: 0,
    emergencyUpperMw: 0,
    responseMwPerMinute: null,
    emergencyResponseMwPerMinute: null,
    minRunHours: 0,
    minDownHours: 0,
    startMinutes: 0,
    offer: { mode: 'iso-committed-flexible', minGenMw: 0, minGenCostPerHour: 0, steps: [], startUp: [] },
  };
}

export function unitPoint(on: boolean | undefined, lowerMw: number, upperMw: number, curve: CostCurve): UnitPoint {
  const treatment = on === false ? 'off' : 'dispatchable';
  return { on, treatment, lowerMw, upperMw, floorMw: lowerMw, ceilingMw: upperMw, curve, services: {} };
}

/** The hour that begins `hour` hours after time zero, with the system's own ratings. */
export function hourOf(system: System, hour: number, busLoadsMw: number[]): TimePoint {
  return {
    start: hour * HOUR,
    end: (hour + 1) * HOUR,
    rampMinutes: 60,
    grid: gridOf(system),
    ratings: {
      normalMw: Float64Array.from(system.branches, ({ normalMw }) => normalMw ?? Infinity),
      emergencyMw: Float64Array.from(system.branches, ({ emergencyMw }) => emergencyMw ?? Infinity),
      branchHasMargin: system.branches.map(() => false),
      interfaces: [],
      dcLines: system.dcLines.map((line) => (line.inService ? line : { minMw: 0, maxMw: 0 })),
    },
    loadsMw: [],
    busLoadsMw: Float64Array.from(busLoadsMw),
    otherInjectionsMw: Float64Array.from(system.buses, ({ shuntMw }) => -shuntMw),
    requirements: system.requirements,
    lossTolerance: 1e-7,
  };
}

export function problemWith(parts: Pick<Problem, 'system' | 'points' | 'units'> & Partial<Problem>): Problem {
  // An overload is the plainer account of what is wrong, so it goes before shedding.
  const penalties = {
    loadShedding: 10 * PENALTY,
    overgeneration: 10 * PENALTY,
    transmissionShortage: PENALTY,
    graduated: [],
  };
  return { ...NO_EXTRAS, losses: false, security: 'none', penalties, ...parts };
}
