import type { Span } from '../calendar/time.js';
import type { Conditions } from '../case/conditions.js';
import { addSpread, lookupOf } from '../case/lookup.js';
import type { System } from '../case/system.js';
import { gridOf } from '../network/grid.js';
import { clamp, remembered } from '../numbers.js';
import type { Problem, Ratings, TimePoint } from './problem.js';
import { NO_EXTRAS } from './problem.js';

/** Losses converge to 0.01% where a price is posted, and to 1% at advisory points. */
export const BINDING_LOSS_TOLERANCE = 1e-4;
export const ADVISORY_LOSS_TOLERANCE = 1e-2;

/** The constraint reliability margin, in an edition that has one. */
export function marginMwOf({ edition, network }: Conditions, facility: { marginMw?: number }): number {
  return edition.graduatedShortageCost.length > 0 ? (facility.marginMw ?? network.marginMw) : 0;
}

function limit(ratingMw: number | null, deratedMw: number, marginMw: number): number {
  return Math.max(0, Math.min(ratingMw ?? Infinity, deratedMw) - marginMw);
}

type BranchRatings = Pick<Ratings, 'normalMw' | 'emergencyMw' | 'branchHasMargin'>;

function branchRatingsAt(conditions: Conditions, span: Span): BranchRatings {
  const { system } = conditions;
  const marginOf = (facility: { marginMw?: number }): number => marginMwOf(conditions, facility);
  const branchDerates = system.branches.map(({ id }) => conditions.deratedMw('branch', id, span));
  return {
    normalMw: Float64Array.from(system.branches, (branch, k) =>
      limit(branch.normalMw, branchDerates[k], marginOf(branch)),
    ),
    // A derate cuts the emergency rating in proportion.
    emergencyMw: Float64Array.from(system.branches, ({ normalMw, emergencyMw, marginMw }, k) => {
      const ratio = normalMw && emergencyMw ? emergencyMw / normalMw : 1;
      return limit(emergencyMw, branchDerates[k] * ratio, marginOf({ marginMw }));
    }),
    branchHasMargin: system.branches.map((branch) => marginOf(branch) > 0),
  };
}

/** Most points have no branch out or derated, and share their ratings. They differ by the margin in force. */
const usualRatings = remembered((_: System) => new Map<string, BranchRatings>());

function ratingsAt(conditions: Conditions, span: Span): Ratings {
  const { system, edition, network } = conditions;
  const marginOf = (facility: { marginMw?: number }): number => marginMwOf(conditions, facility);
  const events = [...conditions.events('outage', span), ...conditions.events('derate', span)];
  const known = events.some(({ equipment }) => equipment.kind === 'branch') ? undefined : usualRatings(system);
  const key = `${edition.name} ${network.marginMw}`;
  const branches = known?.get(key) ?? branchRatingsAt(conditions, span);
  known?.set(key, branches);
  return {
    normalMw: branches.normalMw,
    emergencyMw: branches.emergencyMw,
    branchHasMargin: branches.branchHasMargin,
    interfaces: system.interfaces.map((face) => {
      const deratedMw = conditions.deratedMw('interface', face.id, span);
      return {
        forwardMw: limit(conditions.mw('forward-limit', face.id, span) ?? face.forwardMw, deratedMw, marginOf(face)),
        reverseMw: limit(conditions.mw('reverse-limit', face.id, span) ?? face.reverseMw, deratedMw, marginOf(face)),
        hasMargin: marginOf(face) > 0,
      };
    }),
    dcLines: system.dcLines.map((line) => {
      const mostMw = line.inService ? conditions.deratedMw('dc-line', line.id, span) : 0;
      return { minMw: clamp(line.minMw, -mostMw, mostMw), maxMw: clamp(line.maxMw, -mostMw, mostMw) };
    }),
  };
}

const shuntInjectionsMw = remembered(({ buses }: System) => Float64Array.from(buses, ({ shuntMw }) => -shuntMw));

/** Shunts, expected unscheduled flows (17.1.1.1.1) and the offsets on controlled ties (17.1.1.1.2). */
function otherInjections(conditions: Conditions, span: Span): Float64Array {
  const { system } = conditions;
  const { bus } = lookupOf(system);
  const injectionsMw = shuntInjectionsMw(system).slice();
  const move = (from: string, to: string, mw = 0): void => {
    injectionsMw[bus(to)] += mw;
    injectionsMw[bus(from)] -= mw;
  };
  for (const flow of system.unscheduledFlows)
    move(flow.leavesAt, flow.entersAt, conditions.unscheduledMw(flow.id, span));
  for (const proxy of system.proxies) {
    for (const tie of proxy.ties) move(proxy.bus, tie.bus, conditions.mw('tie-offset', tie.id, span));
  }
  return injectionsMw;
}

export function forecastLoadsMw(conditions: Conditions, span: Span): number[] {
  return conditions.system.loads.map(({ id }) => conditions.mw('load', id, span) ?? 0);
}

/** The network, load and requirements of one point, as they stand over `sample`. */
export function timePoint(
  conditions: Conditions,
  point: Span & Pick<TimePoint, 'rampMinutes' | 'lossTolerance' | 'loadsMw'>,
  sample: Span = point,
): TimePoint {
  const { system } = conditions;
  const { loadSpreads, branch } = lookupOf(system);
  const busLoadsMw = new Float64Array(system.buses.length);
  for (const [k, mw] of point.loadsMw.entries()) addSpread(busLoadsMw, loadSpreads[k], mw);
  const out = conditions.events('outage', sample).filter(({ equipment }) => equipment.kind === 'branch');
  return {
    start: point.start,
    end: point.end,
    rampMinutes: point.rampMinutes,
    lossTolerance: point.lossTolerance,
    loadsMw: point.loadsMw,
    expectedMw: undefined,
    grid: gridOf(system, [...new Set(out.map(({ equipment }) => branch(equipment.id)))]),
    ratings: ratingsAt(conditions, sample),
    busLoadsMw,
    otherInjectionsMw: otherInjections(conditions, sample),
    requirements: system.requirements.map((r) => ({ ...r, mw: conditions.mw('requirement', r.id, sample) ?? r.mw })),
  };
}

/** A problem on these points and units, under the run's network settings. */
export function problemOf(
  conditions: Conditions,
  parts: Pick<Problem, 'points' | 'units'> & Partial<Problem>,
): Problem {
  const { system, network, edition } = conditions;
  const penalties = {
    loadShedding: network.loadSheddingCost,
    overgeneration: network.overgenerationCost,
    transmissionShortage: network.shortageCost,
    graduated: edition.graduatedShortageCost.map((step) => ({
      ...step,
      price: Math.min(step.price, network.shortageCost),
    })),
  };
  const { losses, security } = network;
  return { system, ...NO_EXTRAS, losses, security, penalties, ...parts };
}
