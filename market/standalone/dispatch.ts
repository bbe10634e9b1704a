import { lookupOf } from '../case/lookup.js';
import type { Branch, DcLine, System } from '../case/system.js';
import { solve } from '../commitment/solve.js';
import { EDITIONS } from '../editions.js';
import type { Problem } from '../model/problem.js';
import { evaluate } from '../model/program-builder.js';
import type { Solver } from '../model/solver.js';
import { sumOf } from '../numbers.js';
import { clearingAt } from '../pricing/clearing.js';
import { splitNotices } from '../pricing/notices.js';
import type { Clearing, Notice } from '../results/clearing.js';
import {
  breakpoints,
  type CostFunction,
  costAt,
  curveThrough,
  evenlySpaced,
  isCurved,
  slopeBetween,
} from './cost-function.js';
import { generatorAt, hourOf, problemWith, systemOf, unitPoint, ZONE } from './parts.js';

export interface DispatchBus {
  id: string;
  loadMw: number;
  shuntMw: number;
}

export interface DispatchUnit {
  id: string;
  bus: string;
  on: boolean;
  /** Below zero for a load that can be dispatched, or a pump. */
  minMw: number;
  maxMw: number;
  cost: CostFunction;
}

/** One hour of a network whose commitment is given. */
export interface DispatchCase {
  baseMva: number;
  referenceBus: string;
  buses: DispatchBus[];
  branches: Branch[];
  dcLines: DcLine[];
  units: DispatchUnit[];
}

export interface Dispatch extends Pick<Clearing, 'lossesMw' | 'shedMw' | 'overgenerationMw' | 'constraints'> {
  /** Of production, in $/h. Penalties are not in it. */
  cost: number;
  /** In the order of the case's lists. */
  prices: Clearing['prices']['buses'];
  outputsMw: number[];
  flowsMw: number[];
  splits: Notice[];
}

/** Steps are cut this many ways at a time, until marginal cost rises by no more than this many $/MWh along one. */
const PARTS = 8;
const FLAT_ENOUGH = 1e-5;
const NARROWEST_MW = 1e-5;
/** A unit at a limit needs no finer steps while the price is this far beyond its marginal cost. */
const CLEAR_OF_PRICE = 1e-3;

/** Cuts the steps that touch a unit's output. Gives the same list when they are fine enough. */
function refined(unit: DispatchUnit, points: number[], mw: number, lbmp: number): number[] {
  if (!unit.on || !isCurved(unit.cost)) return points;
  const marginal = (at: number): number => slopeBetween(unit.cost, at, at);
  const touches = (fromMw: number, toMw: number): boolean => mw > fromMw - 1e-6 && mw < toMw + 1e-6;
  if (touches(unit.minMw, unit.minMw) && lbmp < marginal(unit.minMw) - CLEAR_OF_PRICE) return points;
  if (touches(unit.maxMw, unit.maxMw) && lbmp > marginal(unit.maxMw) + CLEAR_OF_PRICE) return points;
  const finer = points.flatMap((toMw, k) => {
    const fromMw = points[k - 1] ?? toMw;
    const coarse = marginal(toMw) - marginal(fromMw) > FLAT_ENOUGH && toMw - fromMw > NARROWEST_MW;
    return coarse && touches(fromMw, toMw) ? evenlySpaced(fromMw, toMw, PARTS).slice(1) : [toMw];
  });
  return finer.length > points.length ? finer : points;
}

/** Offers begin at zero, so a unit that can withdraw is a fixed withdrawal and an offer to give it up. */
function originOf({ on, minMw }: DispatchUnit): number {
  return on ? Math.min(minMw, 0) : 0;
}

function networkOf({ baseMva, referenceBus, buses, branches, dcLines, units }: DispatchCase): System {
  return systemOf({
    ...{ baseMva, referenceBus, branches, dcLines },
    buses: buses.map(({ id, shuntMw }) => ({ id, zone: ZONE, loadShare: 1, shuntMw })),
    generators: units.map(({ id, bus }) => generatorAt(id, bus)),
  });
}

/** The least-cost dispatch and its prices. Curved costs are offered in steps, cut ever finer around each output. */
export function dispatch(kase: DispatchCase, solver: Solver, options: Pick<Problem, 'losses' | 'security'>): Dispatch {
  const { units } = kase;
  const system = networkOf(kase);
  const busOf = units.map(({ bus }) => lookupOf(system).bus(bus));
  const hour = hourOf(
    system,
    0,
    kase.buses.map(({ loadMw }) => loadMw),
  );
  for (const [i, unit] of units.entries()) hour.otherInjectionsMw[busOf[i]] += originOf(unit);
  let points = units.map(({ on, cost, minMw, maxMw }) => (on ? breakpoints(cost, minMw, maxMw, PARTS) : [0]));
  for (;;) {
    const offers = units.map((unit, i) => {
      const curve = curveThrough(unit.cost, points[i], originOf(unit));
      return { points: [unitPoint(unit.on, curve.baseMw, curve.steps.at(-1)?.upToMw ?? curve.baseMw, curve)] };
    });
    const problem = problemWith({ system, points: [hour], units: offers, ...options });
    const solved = solve(problem, solver);
    const { prices, lossesMw, shedMw, overgenerationMw, constraints } = clearingAt(solved, 0, EDITIONS['2013']);
    const outputsMw = units.map((unit, i) => evaluate(solved.model.units[i][0].output, solved.values) + originOf(unit));
    const finer = units.map((unit, i) => refined(unit, points[i], outputsMw[i], prices.buses[busOf[i]].lbmp));
    if (finer.every((list, i) => list === points[i])) {
      return {
        ...{ outputsMw, lossesMw, shedMw, overgenerationMw, constraints },
        cost: sumOf(units, (unit, i) => (unit.on ? costAt(unit.cost, outputsMw[i]) : 0)),
        prices: prices.buses,
        flowsMw: [...solved.model.networks[0].flowsMw],
        splits: splitNotices(problem),
      };
    }
    points = finer;
  }
}
