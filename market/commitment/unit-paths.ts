import { HOUR } from '../calendar/time.js';
import { inZones, lookupOf, zoneIdOf } from '../case/lookup.js';
import { givenStatuses } from '../model/families/commitment.js';
import { isInGroup } from '../model/families/groups.js';
import { OFFLINE, ONLINE, SERVICES_MEETING } from '../model/families/reserves.js';
import { costPerHour, type Problem, type Service, startUpCostAfter, type UnitPoint } from '../model/problem.js';
import { clamp, sumOf } from '../numbers.js';

// What one unit would do at given prices. Ramps between running points are ignored, so no real schedule earns more.

/** One point's prices for an hour, by bus and by requirement. */
export interface PointPrices {
  buses: Float64Array;
  requirements: number[];
}

/** What one unit is paid at one point. */
export interface Paid {
  lbmp: number;
  services: Partial<Record<Service, number>>;
}

export interface Path {
  on: boolean[];
  outputsMw: number[];
  profit: number;
}

export function paidTo({ system }: Problem, i: number, prices: PointPrices[]): Paid[] {
  const bus = lookupOf(system).bus(system.generators[i].bus);
  const zone = zoneIdOf(system, i);
  return prices.map(({ buses, requirements }) => {
    const services: Paid['services'] = {};
    for (const [r, { product, zones }] of system.requirements.entries()) {
      if (requirements[r] <= 0 || !inZones(zones, zone)) continue;
      for (const service of SERVICES_MEETING[product]) services[service] = (services[service] ?? 0) + requirements[r];
    }
    return { lbmp: buses[bus], services };
  });
}

interface Earnings {
  perHour: number;
  outputMw: number;
}

/** What the capacity above the lower limit earns when it goes to the best-paid uses first. */
function bestUse(point: UnitPoint, paid: Paid, services: Service[], fromMw: number, toMw: number): Earnings {
  const uses: { mw: number; margin: number; isEnergy: boolean }[] = [];
  let belowMw = fromMw;
  for (const { upToMw, price } of point.curve.steps) {
    const mw = Math.min(upToMw, toMw) - belowMw;
    if (mw > 0 && paid.lbmp > price) uses.push({ mw, margin: paid.lbmp - price, isEnergy: true });
    belowMw += Math.max(mw, 0);
  }
  const steps = uses.length;
  for (const service of services) {
    const offer = point.services[service];
    const margin = (paid.services[service] ?? 0) - (offer?.price ?? Infinity);
    if (offer && margin > 0) uses.push({ mw: offer.mw, margin, isEnergy: false });
  }
  if (uses.length > steps) uses.sort((a, b) => b.margin - a.margin);
  const earnings = { perHour: 0, outputMw: fromMw };
  let leftMw = point.ceilingMw - fromMw;
  for (const { mw, margin, isEnergy } of uses) {
    const usedMw = clamp(leftMw, 0, mw);
    earnings.perHour += margin * usedMw;
    if (isEnergy) earnings.outputMw += usedMw;
    leftMw -= usedMw;
  }
  return earnings;
}

function running(point: UnitPoint, paid: Paid, capMw: number): Earnings {
  const earnings = bestUse(point, paid, ONLINE, point.lowerMw, clamp(capMw, point.lowerMw, point.upperMw));
  earnings.perHour += paid.lbmp * point.lowerMw - costPerHour(point.curve, point.lowerMw);
  return earnings;
}

/** Whether `bestPath` applies: the only given statuses are its initial ones, or outages of a unit that is off. */
export function hasPaths(problem: Problem, i: number): boolean {
  const unit = problem.units[i];
  if (!unit.commitment || unit.reservoir || unit.ramp?.sharedWithReserve) return false;
  const given = givenStatuses(problem, unit);
  const firstOpen = given.indexOf(undefined);
  if (firstOpen < 0 || isInGroup(problem, i)) return false;
  const first = unit.commitment.initial?.on ?? given[0];
  return given.every((on, t) => on === undefined || (on === first && (t < firstOpen || !on)));
}

/** The first point at which a unit that begins on can have come down to its stop limit. */
function earliestStop({ points, units }: Problem, i: number): number {
  const { ramp, commitment, points: own } = units[i];
  if (ramp?.initialMw === undefined) return 0;
  let mw = ramp.initialMw;
  for (const [t, { rampMinutes }] of points.entries()) {
    if (mw <= Math.max(commitment?.stopMw ?? Infinity, own[Math.max(t - 1, 0)].lowerMw) + 1e-6) return t;
    // The ramp gives way to a derate.
    mw = Math.min(mw - ramp.downMwPerMinute * rampMinutes, own[t].upperMw);
  }
  return points.length;
}

/** One status that a path must have. */
export interface Held {
  t: number;
  on: boolean;
}

/** What a unit earns at each point, running and idle, for an hour. */
interface Prospects {
  given: (boolean | undefined)[];
  hours: number[];
  idle: number[];
  full: Earnings[];
  /** Over all the points. */
  idling: number;
}

function prospectsOf(problem: Problem, i: number, paid: Paid[]): Prospects {
  const unit = problem.units[i];
  const given = givenStatuses(problem, unit);
  const hours = problem.points.map(({ start, end }) => (end - start) / HOUR);
  const idle = unit.points.map((point, t) =>
    given[t] === undefined || point.on === false ? bestUse(point, paid[t], OFFLINE, 0, 0).perHour : 0,
  );
  const full = unit.points.map((point, t) => running(point, paid[t], Infinity));
  return { given, hours, idle, full, idling: sumOf(idle, (perHour, t) => perHour * hours[t]) };
}

/** A unit's most profitable statuses. */
export function bestPath(problem: Problem, i: number, paid: Paid[]): Path {
  const prospects = prospectsOf(problem, i, paid);
  const { full, idle, idling } = prospects;
  // Most units that are off could not gain at any point, even with a free start.
  if (problem.units[i].commitment?.initial?.on === false && full.every(({ perHour }, t) => perHour <= idle[t]))
    return { on: idle.map(() => false), outputsMw: idle.map(() => 0), profit: idling };
  return pathsOf(problem, i, paid, prospects)();
}

/** Finds best paths by dynamic programming over starts and stops. Where none has the held status, the profit is −∞. */
export function pathsOf(
  problem: Problem,
  i: number,
  paid: Paid[],
  { given, hours, idle, full, idling } = prospectsOf(problem, i, paid),
): (held?: Held) => Path {
  const unit = problem.units[i];
  const {
    initial,
    minRunSeconds = 0,
    minDownSeconds = 0,
    startMw = Infinity,
    stopMw = Infinity,
  } = unit.commitment ?? {};
  const { points } = problem;
  const count = points.length;
  const lost = (capMw: number): number[] =>
    unit.points.map((point, t) =>
      capMw >= point.upperMw ? 0 : (full[t].perHour - running(point, paid[t], capMw).perHour) * hours[t],
    );
  const [lostStarting, lostStopping] = [lost(startMw), lost(stopMw)];
  const firstStop = earliestStop(problem, i);
  const gains = full.map(({ perHour }, t) => (given[t] === false ? -Infinity : (perHour - idle[t]) * hours[t]));
  // No minimum time reaches past the last point.
  const instants = [...points.map(({ start }) => start), Infinity];

  return (held) => {
    const heldOn = held?.on ? held.t : -1;
    const heldOff = held && !held.on ? held.t : -1;
    // The best gain over idling before a start, or a stop, at each point, and the switch before it: −1 for none.
    const [starts, stops] = [0, 1].map(() => instants.map(() => -Infinity));
    const [beforeStart, beforeStop] = [0, 1].map(() => instants.map(() => -1));
    for (let t = 0; t <= count; t++) {
      const ends = t === count;
      const now = instants[t];
      const stopping = ends || t === 0 ? 0 : lostStopping[t - 1];
      let gain = 0;
      for (let from = t - 1; from >= 0 && !given[t]; from--) {
        gain += from === heldOff ? -Infinity : gains[from];
        const switching = from === t - 1 ? Math.max(lostStarting[from], stopping) : lostStarting[from] + stopping;
        const profit = starts[from] + gain - switching;
        if (profit <= stops[t] || now - instants[from] < minRunSeconds) continue;
        stops[t] = profit;
        beforeStop[t] = from;
      }
      const mayEndFirstRun = initial ? initial.on && (ends || t >= firstStop) : t > 0;
      if (mayEndFirstRun && !given[t] && gain - stopping > stops[t]) [stops[t], beforeStop[t]] = [gain - stopping, -1];

      const startUp = ends ? [] : unit.points[t].startUp;
      if (!startUp) continue;
      const earliestRest = heldOn < t ? heldOn + 1 : 0;
      if (!(initial?.on ?? given[0]) && (initial || t > 0) && earliestRest === 0)
        starts[t] = -startUpCostAfter(startUp, now - (initial?.since ?? -Infinity));
      for (let from = t - 1; from >= earliestRest; from--) {
        if (now - instants[from] < minDownSeconds) continue;
        const profit = stops[from] - startUpCostAfter(startUp, now - instants[from]);
        if (profit <= starts[t]) continue;
        starts[t] = profit;
        beforeStart[t] = from;
      }
    }
    const on = points.map(() => false);
    for (let t = count, runs = stops[t] > starts[t]; t > 0; runs = !runs) {
      const from = (runs ? beforeStop : beforeStart)[t];
      on.fill(runs, Math.max(from, 0), t);
      t = from;
    }
    const outputsMw = on.map((runs, t) => {
      const limitMw = Math.min(
        (on[t - 1] ?? initial?.on) === false ? startMw : Infinity,
        on[t + 1] === false ? stopMw : Infinity,
      );
      return runs ? clamp(limitMw, unit.points[t].lowerMw, full[t].outputMw) : 0;
    });
    return {
      on,
      outputsMw,
      profit: Math.max(stops[count], starts[count]) + idling,
    };
  };
}
