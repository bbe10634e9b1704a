import type { Span } from '../calendar/time.js';
import type { Offer, OfferStep } from '../case/system.js';

/** $/MWh to four decimals. `lbmp` is exactly the sum of the three components (17.1.1). */
export interface LocationPrice {
  lbmp: number;
  energy: number;
  losses: number;
  congestion: number;
  /** The edition and section that set it, such as "2013 17.1.1". */
  rule: string;
}

/** In the order of the system's lists. */
export interface Prices {
  buses: LocationPrice[];
  zones: LocationPrice[];
  proxies: LocationPrice[];
  /** By zone: what a supplier there is paid, in $/MW for an hour. */
  ancillary: AncillaryPrices[];
}

export interface AncillaryPrices {
  regulation: number;
  spinning: number;
  nonSynchronized: number;
  thirtyMinute: number;
}

export interface AncillarySchedule {
  regulationMw: number;
  spinningMw: number;
  /** Ten-minute reserve from a unit that is off. */
  nonSynchronizedMw: number;
  thirtyMinuteMw: number;
}

/** How a pass was allowed to move a unit. */
export type Treatment =
  | 'off'
  | 'dispatchable' // between its limits, on its offer steps
  | 'fixed' // held at a schedule or forecast
  | 'blocked-on' // a Fixed Block Unit at its upper limit
  | 'flexible-block' // a committed Fixed Block Unit, from zero to its upper limit at one price
  | 'offline-flexible' // a ten-minute unit that RTD may start or has started, with its start-up bid in its prices
  | 'starting' // below minimum generation, on the way up to a commitment
  | 'stopping'; // on the way down after one

export interface UnitDispatch extends AncillarySchedule {
  treatment: Treatment;
  /** Negative while storage charges. */
  outputMw: number;
  /** The dispatch limits of this pass. */
  lowerMw: number;
  upperMw: number;
  /** The one price of a unit that is not on its offer steps: flexible, starting or stopping. */
  flatPrice?: number;
  /** In its place, for a ten-minute unit with several: its steps from zero, each with its share of the start-up bid. */
  steps?: OfferStep[];
  /**
   * What one more MW from the unit costs beyond its offer, in $/MWh; absent when zero. At a marginal unit the LBMP
   * is the offer plus these three: ramping at other time points, reserves or regulation given up, and stored energy.
   */
  rampPrice?: number;
  reservePrice?: number;
  storedEnergyPrice?: number;
  /** At the end of the time point. */
  storedMwh?: number;
}

/** A limit with a shadow price. A bus's congestion component is −Σ direction × shift factor × shadow price. */
export interface BindingConstraint {
  kind: 'branch' | 'interface';
  facility: string;
  /** Absent in the base case. */
  contingency?: string;
  /** By id, the share of each lost branch's flow that the contingency puts on the facility, in `direction`. */
  outageFactors?: Record<string, number>;
  /** 1 when the limit is on flow in the facility's own direction. */
  direction: 1 | -1;
  /** In that direction. */
  flowMw: number;
  limitMw: number;
  violationMw: number;
  shadowPrice: number;
}

/** A Proxy Generator Bus Constraint (17.1.6.1), kept apart from internal congestion. */
export interface ProxyConstraint {
  proxy: string;
  kind: 'interface-atc' | 'interface-ramp' | 'nyca-ramp';
  /** Its part of the bus's congestion component: negative when it holds imports back, positive for exports. */
  congestion: number;
}

export interface RequirementOutcome {
  requiredMw: number;
  shortMw: number;
  shadowPrice: number;
}

/** One time point of one solve. Lists are in the order of the system's. */
export interface Clearing extends Span {
  units: UnitDispatch[];
  /** Cleared MW of bids and external transactions, by id. */
  bidsMw: Record<string, number>;
  transactionsMw: Record<string, number>;
  dcLinesMw: number[];
  /** The fixed load that this solve had to serve. */
  loadsMw: number[];
  lossesMw: number;
  shedMw: number;
  /** Load curtailed for an overload, beside `shedMw`. Absent when none. */
  curtailedLoadMw?: number;
  /** Those two by load. Absent when both are zero, and in runs stored before it was kept. */
  unservedMw?: number[];
  overgenerationMw: number;
  interfaceFlowsMw: number[];
  /** Kept day-ahead only. */
  branchFlowsMw?: number[];
  constraints: BindingConstraint[];
  proxyConstraints: ProxyConstraint[];
  /** MW by which schedules pass transfer and ramp limits on interchange. Absent when none. */
  interchangeExcessMw?: number;
  /** Given when losses and flows would not converge, and were accepted at this many times their tolerances. */
  loosenedTimes?: number;
  requirements: RequirementOutcome[];
  /** DF of 17.1.1 at each bus, zone and proxy bus. */
  deliveryFactors: { buses: number[]; zones: number[]; proxies: number[] };
  /** As the solve gives them, before any scarcity or proxy rule. */
  prices: Prices;
  /** Offers in force that differ from the standing ones, by generator id: timed, mitigated or both. */
  offers: Record<string, Offer>;
}

export interface SolveReport {
  /** The objective over every time point, penalties included. */
  cost: number;
  /** No commitment costs less than this. */
  bound: number;
  gap: number;
}

/** Something a user must be told: a slack in use, a missed gap, an outage that splits the network. */
export interface Notice {
  kind:
    | 'load-shed'
    | 'overgeneration'
    | 'flow-violation'
    | 'reserve-shortage'
    | 'gap-missed'
    | 'unsettled-flows'
    | 'network-split'
    | 'rejected-bid'
    | 'reliability';
  message: string;
}
