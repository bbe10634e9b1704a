/**
 * What stays the same through a run. Things refer to each other by id; results are arrays in the order of these
 * lists. A limit of `null` is no limit. Prices are $/MWh for energy and $/MW for an hour of capacity.
 */
export interface System {
  baseMva: number;
  referenceBus: string;
  zones: Zone[];
  buses: Bus[];
  branches: Branch[];
  dcLines: DcLine[];
  interfaces: TransmissionInterface[];
  contingencies: Contingency[];
  unscheduledFlows: UnscheduledFlow[];
  generators: Generator[];
  loads: Load[];
  requirements: Requirement[];
  loadPockets: LoadPocket[];
  localReliabilityRules: LocalReliabilityRule[];
  demandResponse: DemandResponseResource[];
  externalInterfaces: ExternalInterface[];
  proxies: ProxyBus[];
}

export interface Zone {
  id: string;
  /** A to K in New York. Scarcity pricing finds the East (F to K) and zone J by it. */
  letter?: string;
  ptid?: number;
  /** The zone whose reserve prices are paid here: Long Island is paid SENY's. */
  reservePriceZone?: string;
}

export interface Bus {
  id: string;
  /** `null` for a bus outside the control area. */
  zone: string | null;
  /** Its part of the zone's load, relative to the zone's other buses. Also the weight set beforehand for prices. */
  loadShare: number;
  /** Constant withdrawal by shunt conductance. */
  shuntMw: number;
  ptid?: number;
  latitude?: number;
  longitude?: number;
}

export interface Branch {
  id: string;
  from: string;
  to: string;
  reactancePu: number;
  resistancePu: number;
  /** 1 for a line. Susceptance is 1 / (reactance × tap). */
  tap: number;
  shiftDegrees: number;
  normalMw: number | null;
  /** Holds after a contingency. */
  emergencyMw: number | null;
  /** Constraint reliability margin. Absent means the setting's. */
  marginMw?: number;
  inService: boolean;
}

/** A controllable, lossless link that the market dispatches. Positive flow runs from `from` to `to`. */
export interface DcLine {
  id: string;
  from: string;
  to: string;
  minMw: number;
  maxMw: number;
  inService: boolean;
}

export interface TransmissionInterface {
  id: string;
  branches: { branch: string; sign: 1 | -1 }[];
  forwardMw: number | null;
  /** The most that may flow backwards, as a positive number. */
  reverseMw: number | null;
  marginMw?: number;
}

export interface Contingency {
  id: string;
  /** Branches lost together. */
  branches: string[];
}

/** Power that enters at one bus and leaves at another with no schedule (17.1.1.1.1). Its MW are a series. */
export interface UnscheduledFlow {
  id: string;
  entersAt: string;
  leavesAt: string;
  /** Given when it is another's non-firm transaction, which can be curtailed (16.3.4.2.2). */
  nercPriority?: number;
}

export const BIDDING_MODES = [
  'iso-committed-flexible',
  'iso-committed-fixed',
  'self-committed-flexible',
  'self-committed-fixed',
] as const;
export type BiddingMode = (typeof BIDDING_MODES)[number];

export const GENERATOR_KINDS = ['conventional', 'fixed-block', 'wind', 'solar', 'storage', 'demand-side'] as const;
export type GeneratorKind = (typeof GENERATOR_KINDS)[number];

export interface OfferStep {
  upToMw: number;
  price: number;
}

export interface StartUpCost {
  /** Applies from this long offline. The first entry also covers anything shorter. */
  offlineHours: number;
  cost: number;
}

/** An absent service is not offered; a price of 0 offers it free. */
export interface AncillaryOffer {
  regulationPrice?: number;
  /** Absent means five minutes of the response rate. */
  regulationMw?: number;
  spinningPrice?: number;
  nonSynchronizedPrice?: number;
  thirtyMinutePrice?: number;
}

export interface Offer extends AncillaryOffer {
  mode: BiddingMode;
  /** The ISO has not approved ISO-Committed Fixed for real time, where the unit is then Self-Committed Fixed (1.9). */
  unapproved?: boolean;
  minGenMw: number;
  /** For the whole of minimum generation. */
  minGenCostPerHour: number;
  /** Above minimum generation, with MW rising and prices never falling. Nothing is offered past the last. */
  steps: OfferStep[];
  /** By rising time offline, with costs never falling. */
  startUp: StartUpCost[];
}

/** What mitigation compares an offer with. An absent component is not tested. */
export interface ReferenceLevels extends Omit<AncillaryOffer, 'regulationMw'> {
  minGenCostPerHour?: number;
  /** The last step's price also covers any MW above it. */
  steps?: OfferStep[];
  startUp?: StartUpCost[];
}

/** A battery, or the reservoir of an energy-limited unit. Energy is counted as it would come out. */
export interface Reservoir {
  capacityMwh: number;
  initialMwh: number;
  /** What the day-ahead market leaves at the end of its look-ahead. */
  finalMwh: number;
  /** 0 when it fills only from its inflow series. */
  chargeMw: number;
  roundTripEfficiency: number;
}

export interface Generator {
  id: string;
  bus: string;
  customer: string;
  kind: GeneratorKind;
  fuel: string;
  ptid?: number;
  normalUpperMw: number;
  emergencyUpperMw: number;
  /** How low it volunteers to go in manual operation (16.3.4.2.5). */
  manualMinMw?: number;
  responseMwPerMinute: number | null;
  emergencyResponseMwPerMinute: number | null;
  minRunHours: number;
  minDownHours: number;
  /** Notice needed to start. RTC commits units of up to 30 minutes; over a day makes a long-start unit. */
  startMinutes: number;
  /** Stands wherever the timeline has no other. A Fixed Block Unit runs at its upper limit whatever its `minGenMw`. */
  offer: Offer;
  reference?: ReferenceLevels;
  /** A unit with a reservoir is self-committed flexible with no minimum generation. */
  reservoir?: Reservoir;
  /** Wind in commercial operation on 1 January 2002: at 12 MW or less it is not dispatched (17.1.2.1.2.1.2). */
  operatingBefore2002?: boolean;
  /** The load that a demand-side resource reduces. That load's series are before the reduction. */
  reducesLoad?: string;
  /** Where it stands when the run begins. Absent: the first day-ahead market chooses, at no start-up cost. */
  initial?: { on: boolean; hours: number; outputMw?: number };
}

export interface Load {
  id: string;
  customer: string;
  zone: string;
  /** Absent: spread over the zone's buses by their load shares. Either way it pays the zone's price. */
  bus?: string;
}

export const PRODUCTS = ['regulation', 'spinning', 'ten-minute', 'thirty-minute'] as const;
export type Product = (typeof PRODUCTS)[number];

export interface Requirement {
  id: string;
  product: Product;
  /** Where it can be met. Empty means every zone. */
  zones: string[];
  mw: number;
  /** By rising shortfall and price. The last step has `upToMw: null`. */
  demandCurve: { upToMw: number | null; price: number }[];
}

export interface LoadPocket {
  id: string;
  buses: string[];
  /** Branches and interfaces whose congestion arms mitigation here. */
  facilities: string[];
  averagePrice: number;
  constrainedHoursPerYear: number;
}

/** Keeps capacity committed among some generators in the day-ahead market (17.1.3). */
export interface LocalReliabilityRule {
  id: string;
  generators: string[];
  committedMw: number;
}

/** Load that the ISO can call off: a Special Case Resource, or the Emergency Demand Response Program. */
export interface DemandResponseResource {
  id: string;
  customer: string;
  program: 'scr' | 'edrp';
  /** The load that falls when it is called. That load's forecast is before the reduction. */
  load: string;
  mw: number;
  price: number;
}

export interface ExternalInterface {
  id: string;
  /** The neighbouring control area: PJM, IESO, HQ, ISO-NE. */
  area: string;
  importMw: number | null;
  exportMw: number | null;
  /** The most that its net schedule may change at one time. */
  rampMw: number | null;
}

export const PROXY_SCHEDULING = ['hourly', 'variable', 'dynamic', 'cts'] as const;

export interface ProxyBus {
  id: string;
  ptid?: number;
  bus: string;
  externalInterface: string;
  scheduling: (typeof PROXY_SCHEDULING)[number];
  /** Limits of its own, within its interface's (17.1.6.1). Absent is no limit. */
  importMw?: number;
  exportMw?: number;
  rampMw?: number;
  nonCompetitive: boolean;
  /** Priced by 17.1.6.4. */
  designatedScheduledLine: boolean;
  /** Firm service is curtailed by reservation priority, as on Cross-Sound, Neptune and Linden VFT (16.3.5). */
  advanceReservations: boolean;
  /** The external zone posted at this bus's price (17.1.5). */
  externalZone?: { id: string; ptid?: number };
  /** Ties held to a share of the interchange plus an offset series, as ABC, JK and Ramapo are (17.1.1.1.2). */
  ties: { id: string; bus: string; share: number }[];
}
