import { HOUR } from '../calendar/time.js';
import type { Requirement, StartUpCost } from '../case/system.js';
import { posted, sum } from '../numbers.js';
import type { CostCurve, Problem, UnitProblem } from '../optimization/problem.js';
import { evaluate } from '../optimization/program-builder.js';
import { solve } from '../optimization/solve.js';
import type { Solver } from '../optimization/solver.js';
import { isOn } from '../pricing/clearing.js';
import type { SolveReport } from '../results/clearing.js';
import { generatorAt, hourOf, PENALTY, problemWith, systemOf, unitPoint, ZONE } from './parts.js';

export interface ThermalUnit {
  id: string;
  mustRun: boolean;
  maxMw: number;
  /** From minimum output. */
  curve: CostCurve;
  startUp: StartUpCost[];
  rampUpMwPerHour: number;
  rampDownMwPerHour: number;
  /** The most that it gives, reserve included, in its first and last hours on. */
  startMw: number;
  stopMw: number;
  minRunHours: number;
  minDownHours: number;
  initial: { on: boolean; hours: number; outputMw: number };
}

/** Some hours of load and spinning reserve at one bus. Lists of MW are by hour. */
export interface CommitmentCase {
  loadMw: number[];
  reserveMw: number[];
  thermal: ThermalUnit[];
  renewable: { id: string; minMw: number[]; maxMw: number[] }[];
}

export interface Commitment extends SolveReport {
  /** The thermal units, then the renewable ones. */
  units: { id: string; on: boolean[]; outputMw: number[]; reserveMw: number[] }[];
  /** The slacks, each priced in the cost. A feasible case uses none. */
  hours: { shedMw: number; overgenerationMw: number; reserveShortMw: number }[];
}

const BUS = 'bus';
/** The engine schedules no reserve for nothing. Just the requirement is bought, so this adds a known sum to the cost. */
const RESERVE_PRICE = 1e-5;

function thermalProblem(unit: ThermalUnit, { reserveMw }: CommitmentCase): UnitProblem {
  const { curve, maxMw, initial } = unit;
  const minMw = curve.baseMw;
  const canStop = unit.stopMw >= minMw - 1e-6;
  const point = {
    ...unitPoint(unit.mustRun || undefined, minMw, maxMw, curve),
    startUp: unit.startMw >= minMw - 1e-6 ? unit.startUp : undefined,
  };
  const services = { spinning: { mw: maxMw - minMw, price: RESERVE_PRICE } };
  return {
    points: reserveMw.map((mw) => (mw > 0 ? { ...point, services } : point)),
    commitment: {
      initial: { on: initial.on, since: -initial.hours * HOUR },
      minRunSeconds: canStop ? unit.minRunHours * HOUR : Infinity,
      minDownSeconds: unit.minDownHours * HOUR,
      startMw: Math.min(unit.startMw, minMw + unit.rampUpMwPerHour),
      stopMw: Math.min(unit.stopMw, minMw + unit.rampDownMwPerHour),
    },
    ramp: {
      upMwPerMinute: unit.rampUpMwPerHour / 60,
      downMwPerMinute: unit.rampDownMwPerHour / 60,
      initialMw: initial.outputMw,
      sharedWithReserve: true,
    },
  };
}

function renewableProblem({ minMw, maxMw }: CommitmentCase['renewable'][number]): UnitProblem {
  const free = (upToMw: number): CostCurve => ({ baseMw: 0, baseCostPerHour: 0, steps: [{ upToMw, price: 0 }] });
  return { points: maxMw.map((mw, t) => unitPoint(true, minMw[t], mw, free(mw))) };
}

export function commitmentProblem(kase: CommitmentCase): Problem {
  const demandCurve = [{ upToMw: null, price: PENALTY }];
  const spinning: Requirement = { id: 'spinning', product: 'spinning', zones: [], mw: 0, demandCurve };
  const system = systemOf({
    referenceBus: BUS,
    buses: [{ id: BUS, zone: ZONE, loadShare: 1, shuntMw: 0 }],
    generators: [...kase.thermal, ...kase.renewable].map(({ id }) => generatorAt(id, BUS)),
    requirements: [spinning],
  });
  return problemWith({
    system,
    points: kase.loadMw.map((mw, t) => ({
      ...hourOf(system, t, [mw]),
      requirements: [{ ...spinning, mw: kase.reserveMw[t] }],
    })),
    units: [...kase.thermal.map((unit) => thermalProblem(unit, kase)), ...kase.renewable.map(renewableProblem)],
  });
}

/** The cheapest commitment that the search finds, and a bound on the cheapest there is. */
export function commitUnits(kase: CommitmentCase, solver: Solver, gap: number): Commitment {
  const solved = solve(commitmentProblem(kase), solver, gap);
  const { model, values, report } = solved;
  const mwOf = (column?: number): number => (column === undefined ? 0 : posted(values[column]));
  const hours = model.networks.map(({ islands: [island] }, t) => ({
    shedMw: mwOf(island.shed),
    overgenerationMw: mwOf(island.overgeneration),
    reserveShortMw: mwOf(model.requirements[t][0].shortfalls[0]),
  }));
  const reserveCost = RESERVE_PRICE * sum(kase.reserveMw);
  return {
    cost: report.cost - reserveCost,
    bound: report.bound - reserveCost,
    gap: report.gap,
    hours,
    units: model.units.map((variables, i) => ({
      id: model.problem.system.generators[i].id,
      on: variables.map((_, t) => isOn(solved, i, t)),
      outputMw: variables.map(({ output }) => posted(evaluate(output, values))),
      reserveMw: variables.map(({ services }) => mwOf(services.spinning)),
    })),
  };
}
