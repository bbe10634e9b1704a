import { HOUR } from '../calendar/time.js';
import type { Requirement } from '../case/system.js';
import type { BuiltModel } from '../model/assembly/build.js';
import type { CostCurve, Problem, UnitPoint, UnitProblem } from '../model/problem.js';
import { posted } from '../numbers.js';
import type { CommitmentCase, ThermalUnit } from './commitment-case.js';
import { generatorAt, hourOf, PENALTY, problemWith, systemOf, unitPoint, ZONE } from './parts.js';

const BUS = 'bus';
/** The engine schedules no reserve for nothing. Just the requirement is bought, so this adds a known sum to the cost. */
export const RESERVE_PRICE = 1e-5;

const OFF = unitPoint(false, 0, 0, { baseMw: 0, baseCostPerHour: 0, steps: [] });

function thermalProblem(unit: ThermalUnit, { reserveMw }: CommitmentCase, statuses: boolean[] = []): UnitProblem {
  const { curve, maxMw, initial } = unit;
  const minMw = curve.baseMw;
  const canStop = unit.stopMw >= minMw - 1e-6;
  const point = {
    ...unitPoint(unit.mustRun || undefined, minMw, maxMw, curve),
    startUp: unit.startMw >= minMw - 1e-6 ? unit.startUp : undefined,
  };
  const pointAt = (requiredMw: number, on = point.on): UnitPoint => {
    const services = requiredMw > 0 ? { spinning: { mw: maxMw - minMw, price: RESERVE_PRICE } } : {};
    return on === false ? OFF : { ...point, on, services };
  };
  return {
    points: reserveMw.map((mw, t) => pointAt(mw, statuses[t])),
    commitment: {
      initial: { on: initial.on, since: -initial.hours * HOUR },
      minRunSeconds: canStop ? unit.minRunHours * HOUR : Infinity,
      minDownSeconds: unit.minDownHours * HOUR,
      startMw: unit.startMw,
      stopMw: unit.stopMw,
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

/** With the thermal units' statuses fixed, if they are given: by unit, then hour. */
export function commitmentProblem(kase: CommitmentCase, statuses: boolean[][] = []): Problem {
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
    units: [
      ...kase.thermal.map((unit, i) => thermalProblem(unit, kase, statuses[i])),
      ...kase.renewable.map(renewableProblem),
    ],
  });
}

export interface Slacks {
  shedMw: number;
  overgenerationMw: number;
  reserveShortMw: number;
}

/** By hour. */
export function slacksIn(model: BuiltModel, values: Float64Array): Slacks[] {
  const mwOf = (column?: number): number => (column === undefined ? 0 : posted(values[column]));
  return model.networks.map(({ islands: [island] }, t) => ({
    shedMw: mwOf(island.shed),
    overgenerationMw: mwOf(island.overgeneration),
    reserveShortMw: mwOf(model.requirements[t][0].shortfalls[0]),
  }));
}
