import type { Instant, Span } from '../calendar/time.js';
import type { DispatchInterval } from '../calendar/timetable.js';
import type { Offer } from '../case/system.js';
import type { MitigatedBid, Transaction } from '../case/timeline.js';
import type { RtdPass } from '../editions.js';
import type {
  AncillarySchedule,
  BindingConstraint,
  Clearing,
  Notice,
  Prices,
  RequirementOutcome,
  Treatment,
} from './clearing.js';
import type { CommitmentGround } from './commitment.js';

export interface AdvisoryPoint extends Span {
  outputsMw: number[];
  zoneLbmps: number[];
  /** They stand in for a live RTD that is late. Absent in runs stored before they were kept. */
  busLbmps?: number[];
  proxyLbmps?: number[];
}

/** A point after the binding one, as it was solved. A pass lists these only where steps made them differ from the tariff's. */
export interface ModelledPoint extends Span {
  rampMinutes: number;
  outputsMw: number[];
}

/** One pass of one RTD run. A pass whose problem equals an earlier one's names it and has no `solved`. */
export interface RtdPassResult {
  pass: RtdPass;
  reusedFrom?: RtdPass;
  /** From the physical pass: the later passes pose the same problem. */
  laterPassesAlike?: boolean;
  /** From the physical pass: a security violation calls for the procedures of 16.3.4.2. */
  needsRelief?: boolean;
  /** From a later pass: holding units as the edition says left none to serve the load, so none was held. */
  released?: boolean;
  solved?: { binding: Clearing; advisory: AdvisoryPoint[]; cost: number; modelled?: ModelledPoint[] };
}

export interface UnitInterval extends AncillarySchedule {
  /** In the physical pass. */
  treatment: Treatment;
  on: boolean;
  /** Its start-up bid, in the interval that it starts; otherwise 0. */
  startUpCost: number;
  /** The physical base point: its Real-Time Scheduled Energy Injection. */
  basePointMw: number;
  /** The RTD Base Point Signal, which differs for fixed units and in pick-ups. */
  signalMw: number;
  /** Mean output over the interval. */
  actualMw: number;
  /** Its upper operating limit after derates, or its wind or solar forecast. */
  upperLimitMw: number;
  /** On by the ISO's instruction after the day-ahead market: supplemental, RTD or RTD-CAM. */
  instructed?: 'supplemental' | 'rtd' | 'rtd-cam';
  storedMwh?: number;
  /** Why it is on. Absent when it is off, has no commitment, or was stored before grounds were kept. */
  ground?: CommitmentGround;
  /** The base point that it would have had by following the earlier ones. Absent when that is `basePointMw`. */
  obedientMw?: number;
}

export interface TransactionInterval {
  transaction: Transaction;
  /** By RTC, or by RTD at a dynamic bus, before checkout and curtailment. An internal bilateral's own MW. */
  scheduledMw: number;
  actualMw: number;
  /** MW lost in checkout, and whose fault that was. */
  failedMw: number;
  withinCustomerControl: boolean;
  /** MW cut at the ISO's request. */
  curtailedMw: number;
  /** LBMPs of the RTC that scheduled it, at whichever of its ends are proxy buses. */
  rtcSourceLbmp?: number;
  rtcSinkLbmp?: number;
}

/** One act of 16.3.4.2, or step 0 for non-firm service reduced because its congestion rent turned positive. */
export interface ReliefAction {
  step: 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7;
  /** The transaction, unscheduled flow or generator acted on. Absent for redispatch and load shedding. */
  target?: string;
  mw: number;
  reason: string;
}

export interface Scarcity {
  rule: 'A' | 'B';
  requirementMw: number;
  availableReservesMw: number;
  expectedLoadReductionMw: number;
  neededMw: number;
  /** The Special Case Resource offer that meets the need, or the shortfall price. */
  offerPrice: number;
}

/** What was posted for one interval and what then happened. Lists are in the order of the system's. */
export interface IntervalResult extends DispatchInterval {
  /** Set in a large or maximum generation pick-up and the three intervals after it. Empty zones mean all. */
  pickUp?: { zones: string[] };
  /** The posting time of the RTC that it followed. */
  rtcPostedAt: Instant;
  prices: Prices;
  /** RTD's own LBMP, by id, at each proxy bus where a rule of 17.1.6 posted another. */
  rtdProxyLbmps?: Record<string, number>;
  units: UnitInterval[];
  /** Actual withdrawals, after shedding and called demand response, before demand-side resources' reductions. */
  loadsMw: number[];
  transactions: TransactionInterval[];
  /** Reductions by called resources, by id. */
  demandResponseMw: Record<string, number>;
  /** By id, the forecast before the call of each load that has a called resource. */
  baselinesMw?: Record<string, number>;
  /** Offers in force that differ from the standing ones, by generator id. */
  offers: Record<string, Offer>;
  mitigation: MitigatedBid[];
  scarcity?: Scarcity;
  relief?: ReliefAction[];
  /** Of the physical pass. */
  lossesMw: number;
  shedMw: number;
  overgenerationMw: number;
  interfaceFlowsMw: number[];
  /** Of the pricing pass. */
  constraints: BindingConstraint[];
  requirements: RequirementOutcome[];
  /** Bid production cost of actual output, starts, reserves and regulation, in dollars. */
  cost: number;
  notices: Notice[];
}
