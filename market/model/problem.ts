import type { Instant, Span } from '../calendar/time.js';
import type { Spread } from '../case/lookup.js';
import type { OfferStep, Requirement, StartUpCost, System } from '../case/system.js';
import type { Security } from '../network/contingencies.js';
import type { Grid } from '../network/grid.js';
import type { ProxyConstraint, Treatment } from '../results/clearing.js';

/** One solve. SCUC, RTC, RTD and each of their passes differ only in the points and treatments that they put here. */
export interface Problem {
  system: System;
  points: TimePoint[];
  /** In the order of the system's generators. */
  units: UnitProblem[];
  blocks: Block[];
  blockLimits: BlockLimit[];
  capacityRules: CapacityRule[];
  losses: boolean;
  security: Security;
  penalties: Penalties;
}

/** What only some solves have. */
export const NO_EXTRAS: Pick<Problem, 'blocks' | 'blockLimits' | 'capacityRules'> = {
  blocks: [],
  blockLimits: [],
  capacityRules: [],
};

export interface Penalties {
  loadShedding: number;
  overgeneration: number;
  transmissionShortage: number;
  /** Cheaper steps for the first MW past a limit that has a reliability margin. */
  graduated: OfferStep[];
}

/** Limits with any margin already taken off. Infinity is no limit. */
export interface Ratings {
  normalMw: Float64Array;
  emergencyMw: Float64Array;
  branchHasMargin: boolean[];
  interfaces: { forwardMw: number; reverseMw: number; hasMargin: boolean }[];
  dcLines: { minMw: number; maxMw: number }[];
}

export interface TimePoint extends Span {
  /** Time for ramping since the point before, or since the initial output. */
  rampMinutes: number;
  grid: Grid;
  ratings: Ratings;
  /** By load, and the same by bus. */
  loadsMw: number[];
  busLoadsMw: Float64Array;
  /** By bus: shunts, unscheduled flows and tie offsets. */
  otherInjectionsMw: Float64Array;
  /** By bus: load that the operator has curtailed (16.3.4.2), which is among the other injections. */
  curtailedMw?: Float64Array;
  requirements: Requirement[];
  /** How far the losses in the balance may be from those of the flows, as a share. */
  lossTolerance: number;
  /** A guess at the net injections, by bus. Loss and flow rows begin from it, which only saves solves. */
  expectedMw?: Float64Array;
}

/** Running at `baseMw` costs `baseCostPerHour`; the steps price what is above it. */
export interface CostCurve {
  baseMw: number;
  baseCostPerHour: number;
  steps: readonly OfferStep[];
}

export const SERVICES = ['regulation', 'spinning', 'nonSynchronized', 'thirtyMinute', 'offlineThirtyMinute'] as const;
export type Service = (typeof SERVICES)[number];
export type ByService<T> = Readonly<Partial<Record<Service, T>>>;
export interface ServiceOffer {
  mw: number;
  price: number;
}
export type ServiceOffers = ByService<ServiceOffer>;

/** In the order of `SERVICES`, and always of one shape. */
export function byService<T>(
  regulation?: T,
  spinning?: T,
  nonSynchronized?: T,
  thirtyMinute?: T,
  offlineThirtyMinute?: T,
): ByService<T> {
  return { regulation, spinning, nonSynchronized, thirtyMinute, offlineThirtyMinute };
}

export const NO_SERVICES = byService<never>();

export interface UnitPoint {
  /** `undefined` leaves the commitment to the solve; the treatment, limits and curve are then those of a running unit. */
  on: boolean | undefined;
  treatment: Treatment;
  /** Dispatch limits on energy. A unit that is off may have some: see `Treatment`. */
  lowerMw: number;
  upperMw: number;
  /** Reserves fit under `ceilingMw`, and regulation also above `floorMw`. */
  floorMw: number;
  ceilingMw: number;
  curve: CostCurve;
  services: ServiceOffers;
  /** Absent when the unit cannot be started here. */
  startUp?: readonly StartUpCost[];
  inflowMw?: number;
  /** Its output cannot fall between two points that both say so. */
  neverFalls?: boolean;
}

export interface UnitProblem {
  points: UnitPoint[];
  /** A guess at whether the solve will want it on. It makes the search quicker and excludes no solution. */
  likelyOn?: boolean;
  /** Statuses that a search has fixed for now. Unlike a point's own, they override no rule, so must be feasible. */
  fixed?: (boolean | undefined)[];
  /** Absent where starts and stops are not part of this solve. */
  commitment?: {
    /** Absent when the solve may choose how the unit begins, at no cost. */
    initial?: { on: boolean; since: Instant };
    minRunSeconds: number;
    minDownSeconds: number;
    /** The most that it can give at its first and last points on. */
    startMw: number;
    stopMw: number;
  };
  ramp?: {
    upMwPerMinute: number;
    downMwPerMinute: number;
    initialMw?: number;
    /** Spinning reserve uses up the upward ramp and the start and stop limits, as PGLib-UC has it. */
    sharedWithReserve?: boolean;
  };
  reservoir?: {
    initialMwh: number;
    capacityMwh: number;
    roundTripEfficiency: number;
    /** Ending under the target costs `shortPrice` a MWh; ending over it earns `surplusPrice`. */
    targetMwh: number;
    shortPrice: number;
    surplusPrice: number;
    /** At equal cost, the first point ends at this level. */
    scheduledMwh?: number;
  };
}

/** A bid or transaction: one level of MW through the points from `first` to `last`. */
export interface Block {
  kind: 'bid' | 'transaction';
  id: string;
  first: number;
  last: number;
  /** The injection that one MW of it makes: negative shares withdraw. */
  spread: Spread;
  lowerMw: number;
  upperMw: number;
  /** Its cost for each MWh: negative for a bid to buy. */
  price: number;
  /** For a bid: the zone whose price it settles at, and whether it is physical load there. */
  zone?: number;
  isLoad?: boolean;
}

/** A limit on a sum of blocks and outputs at one point, such as a transfer or ramp limit on interchange. */
export interface BlockLimit {
  kind: ProxyConstraint['kind'];
  point: number;
  /** How a MW of net import at a proxy bus and point counts toward it, which is how its dual enters that price. */
  counts: { proxy: number; point: number; weight: number }[];
  blocks: number[];
  weights: number[];
  units: { generator: number; point: number; weight: number }[];
  lowerMw: number;
  upperMw: number;
  /** For each MWh past it. */
  penalty: number;
}

/** At every point, at least this much of these units' capacity is committed. */
export interface CapacityRule {
  id: string;
  units: number[];
  committedMw: number;
}

/** For ranking units, so never zero. */
export function sizeMwOf({ points }: UnitProblem): number {
  return Math.max(1, ...points.map(({ upperMw }) => upperMw));
}

export function costPerHour(curve: CostCurve, outputMw: number): number {
  let cost = curve.baseCostPerHour;
  let fromMw = curve.baseMw;
  for (const step of curve.steps) {
    if (outputMw <= fromMw) break;
    if (step.upToMw <= fromMw) continue;
    cost += (Math.min(step.upToMw, outputMw) - fromMw) * step.price;
    fromMw = step.upToMw;
  }
  return cost;
}

export function startUpCostAfter(costs: readonly StartUpCost[], offlineSeconds: number): number {
  let k = costs.length - 1;
  while (k > 0 && costs[k].offlineHours * 3600 > offlineSeconds) k--;
  return k < 0 ? 0 : costs[k].cost;
}
