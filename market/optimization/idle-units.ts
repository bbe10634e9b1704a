import { inZones, lookupOf, zoneIdOf } from '../case/lookup.js';
import { sum, sumOf } from '../numbers.js';
import type { BuiltModel } from './build.js';
import { givenStatuses } from './families/commitment.js';
import { OFFLINE, ONLINE, SERVICES_MEETING } from './families/reserves.js';
import { costPerHour, type Problem, type Service, type UnitPoint, type UnitProblem } from './problem.js';

// Many units are too dear to run. They are left off, which makes the program far smaller, and the relaxation's own
// prices then show the most that starting each could save: a Lagrangian bound, so the gap stays that of the whole.

/** With no forecast of its own, a unit is kept when the merit order reaches it at this multiple of the peak need. */
const MERIT_MARGIN = 1.1;

/** Off now, never compelled to run, and with a start that the solve may choose. */
function canIdle(problem: Problem, i: number): boolean {
  const { commitment, points } = problem.units[i];
  if (!commitment || commitment.initial?.on || problem.capacityRules.some((rule) => rule.units.includes(i)))
    return false;
  return points.some(({ on }) => on === undefined) && points.every(({ on }) => !on);
}

/** The mean cost of full output at which capacity covers each point's load and reserves, at its highest. */
function meritCutOff({ points, units }: Problem): number {
  const cutOffs = points.map(({ loadsMw, requirements }, t) => {
    const stack = units.map(({ points: own }) => own[t]).filter(({ upperMw }) => upperMw > 0);
    const priceOf = (point: UnitPoint): number => (point.on ? -Infinity : meanCost(point));
    let neededMw = MERIT_MARGIN * (sum(loadsMw) + Math.max(0, ...requirements.map(({ mw }) => mw)));
    for (const point of stack.sort((a, b) => priceOf(a) - priceOf(b) || 0)) {
      neededMw -= point.upperMw;
      if (neededMw <= 0) return priceOf(point);
    }
    return Infinity;
  });
  return Math.max(...cutOffs);
}

function meanCost({ curve, upperMw }: UnitPoint): number {
  return costPerHour(curve, upperMw) / upperMw;
}

/** The units that a first attempt leaves off. */
export function likelyIdle(problem: Problem): number[] {
  let cutOff: number | undefined;
  return [...problem.units.keys()].filter((i) => {
    const { likelyOn, points } = problem.units[i];
    if (likelyOn || !canIdle(problem, i)) return false;
    if (likelyOn === false) return true;
    cutOff ??= meritCutOff(problem);
    return points.every((point) => point.on === false || meanCost(point) > (cutOff as number));
  });
}

function leftOff(problem: Problem, unit: UnitProblem): UnitProblem {
  const statuses = givenStatuses(problem, unit);
  const points = unit.points.map((point, t): UnitPoint => {
    if (point.on !== undefined) return point;
    const { nonSynchronized, offlineThirtyMinute } =
      statuses[t] === undefined ? point.services : ({} as typeof point.services);
    const services = { nonSynchronized, offlineThirtyMinute };
    const curve = { baseMw: 0, baseCostPerHour: 0, steps: [] };
    return {
      on: false,
      treatment: 'off',
      lowerMw: 0,
      upperMw: 0,
      floorMw: 0,
      ceilingMw: point.ceilingMw,
      curve,
      services,
    };
  });
  return { points, commitment: unit.commitment };
}

export function withIdle(problem: Problem, idle: readonly number[]): Problem {
  if (idle.length === 0) return problem;
  return { ...problem, units: problem.units.map((unit, i) => (idle.includes(i) ? leftOff(problem, unit) : unit)) };
}

/** What capacity earns when it goes to the best-paid uses first. */
function bestUse(uses: { mw: number; margin: number }[], capacityMw: number): number {
  let leftMw = capacityMw;
  let profit = 0;
  for (const { mw, margin } of uses.filter((use) => use.margin > 0).sort((a, b) => b.margin - a.margin)) {
    profit += margin * Math.min(mw, leftMw);
    leftMw = Math.max(0, leftMw - mw);
  }
  return profit;
}

/** The most that running beats staying off for an hour at these prices, were there no ramp limit. */
function gainPerHour(point: UnitPoint, lbmp: number, priceOf: (service: Service) => number): number {
  const { curve, lowerMw, upperMw, ceilingMw } = point;
  const serviceUses = (services: Service[]): { mw: number; margin: number }[] =>
    services.flatMap((service) => {
      const offer = point.services[service];
      return offer ? [{ mw: offer.mw, margin: priceOf(service) - offer.price }] : [];
    });
  const stepUses = curve.steps.map(({ upToMw, price }, k) => ({
    mw: Math.max(0, Math.min(upToMw, upperMw) - Math.max(curve.steps[k - 1]?.upToMw ?? curve.baseMw, lowerMw)),
    margin: lbmp - price,
  }));
  const running =
    lbmp * lowerMw - costPerHour(curve, lowerMw) + bestUse([...stepUses, ...serviceUses(ONLINE)], ceilingMw - lowerMw);
  return running - bestUse(serviceUses(OFFLINE), ceilingMw);
}

/** For each idle unit of the whole problem, the most that starting it could save, from a relaxation's duals. */
export function savingsOf(whole: Problem, idle: readonly number[], model: BuiltModel, duals: Float64Array): number[] {
  const { system } = whole;
  const busPrices = idle.length > 0 ? model.networks.map((network) => network.busPrices(duals)) : [];
  return idle.map((i) => {
    const unit = whole.units[i];
    const bus = lookupOf(system).bus(system.generators[i].bus);
    const statuses = givenStatuses(whole, unit);
    const zone = zoneIdOf(system, i);
    // The best that a path can have earned, by whether it is on now. A unit with no past may begin on for nothing.
    let [off, on] = [0, unit.commitment?.initial ? -Infinity : 0];
    for (const [t, point] of unit.points.entries()) {
      const priceOf = (service: Service): number =>
        sumOf(system.requirements, ({ product, zones }, r) =>
          SERVICES_MEETING[product].includes(service) && inZones(zones, zone)
            ? (duals[model.requirements[t][r].row] ?? 0)
            : 0,
        ) / model.hours[t];
      const startUpCost = point.startUp ? (point.startUp[0]?.cost ?? 0) : Infinity;
      const gain =
        statuses[t] === undefined ? gainPerHour(point, busPrices[t][bus], priceOf) * model.hours[t] : -Infinity;
      [off, on] = [Math.max(off, on), Math.max(on, off - startUpCost) + gain];
    }
    return Math.max(off, on);
  });
}
