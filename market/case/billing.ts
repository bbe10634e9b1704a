import type { DispatchDate, Instant, Span } from '../calendar/time.js';

/** A calendar month, as YYYY-MM. */
export type Month = string;

/** All that settlement needs beyond the market's own results. Every list may be empty. */
export interface Billing {
  customers: CustomerTerms[];
  loads: LoadTerms[];
  /** In order of admission under the MW caps of 4.5 and 16.3.4.1. */
  generators: GeneratorTerms[];
  tccs: Tcc[];
  events: BillingEvent[];
  claims: Claim[];
  amounts: MonthlyAmount[];
  years: BudgetYear[];
  activity: PastActivity[];
  pastUnits: PastUnits[];
  inadvertent: InadvertentEnergy[];
}

export const NO_BILLING: Billing = {
  customers: [],
  loads: [],
  generators: [],
  tccs: [],
  events: [],
  claims: [],
  amounts: [],
  years: [],
  activity: [],
  pastUnits: [],
  inadvertent: [],
};

export interface CustomerTerms {
  id: string;
  name?: string;
  /** False for a customer of the OATT alone, whose imbalances Schedule 4 and 16.3.4 price. */
  servicesTariff: boolean;
  /** A transmission owner's weight in the congestion rent left after TCCs. */
  rentShare: number;
}

export const DISTRICTS = ['con-edison', 'lipa', 'other'] as const;
export type District = (typeof DISTRICTS)[number];

export interface LoadTerms {
  id: string;
  subzone?: string;
  district?: District;
  /** Supplied as Station Power by a third party. */
  stationPower: boolean;
  /** Its bus has a revenue-quality meter, and so is its transactions' Point of Withdrawal (17.3.1.2). */
  meteredAtBus?: boolean;
}

export const SCHEDULE_CLASSES = ['pre-1999-contract', 'district-steam', 'pre-1999-renewable', 'renewable'] as const;
export type ScheduleClass = (typeof SCHEDULE_CLASSES)[number];

export interface GeneratorTerms {
  id: string;
  subzone?: string;
  /** Why its schedule may be set to its actual output. */
  scheduleClass?: ScheduleClass;
  /** A Limited Energy Storage Resource. By default, storage that cannot hold its output for an hour. */
  limitedStorage?: boolean;
}

/** A place with a posted price. */
export interface Location {
  kind: 'bus' | 'zone' | 'proxy';
  id: string;
}

export interface Tcc extends Span {
  id: string;
  customer: string;
  injection: Location;
  withdrawal: Location;
  mw: number;
  /** Exempt from 6.1.2.4.2. */
  createdBefore2010: boolean;
}

export const SERVICES = ['regulation', 'spinning', 'nonSynchronized', 'thirtyMinute'] as const;
export type Service = (typeof SERVICES)[number];

/** The comment says what `target` names. */
export type BillingEvent = Span & { target: string } & (
    | { kind: 'storm-watch' } // an interface, branch or contingency whose limits a Storm Watch sets (4.1.8)
    | { kind: 'inadvertent-payback' } // an import or export that pays back inadvertent energy (6.4.2)
    | { kind: 'owner-pick-up' } // a zone where a Transmission Owner calls a reserve pick-up (4.5.6)
    | { kind: 'local-reliability' } // a generator or demand response resource that serves its subzone's needs
    | { kind: 'capacity-limit'; mw: number } // a Capacity Limited Resource, reduced to this limit (4.5.3.3)
    | { kind: 'energy-limit' } // an Energy Limited Resource, reduced at its request (4.5.3.3)
    | { kind: 'self-supply'; mw: number; service: Service; customer: string } // the generator that supplies it (2.3)
  );

export const CLAIM_KINDS = ['reliability', 'I-R3', 'I-R5'] as const;

/** Costs claimed under 4.1.8 (`reliability`) or 4.1.9. */
export interface Claim {
  date: DispatchDate;
  generator: string;
  kind: (typeof CLAIM_KINDS)[number];
  cents: number;
  /** Indexed variable operating costs, $/MWh. */
  alternateFuelCost?: number;
  gasCost?: number;
}

export const AMOUNT_KINDS = [
  'nerc',
  'bad-debt',
  'working-capital',
  'non-iso-facilities',
  'non-iso-facilities-shared',
  'dispute',
  'financial-penalty',
  'reliability-penalty',
] as const;

/** An amount that the tariff takes from elsewhere. Positive is to be collected from customers. */
export interface MonthlyAmount {
  month: Month;
  kind: (typeof AMOUNT_KINDS)[number];
  cents: number;
  /** Who owes it. Absent: it is shared. */
  customer?: string;
  /** The months of infraction of a shared reliability penalty (6.11.3.4). */
  infraction?: Month[];
  /** Simple interest on a reliability penalty, from the day that it was paid (6.11.1.3.7, 6.11.1.4.7). */
  interest?: { percentPerYear: number; from: DispatchDate; to?: DispatchDate };
}

export const ACTIVITIES = ['virtual', 'tcc'] as const;
export type Activity = (typeof ACTIVITIES)[number];

export interface BudgetYear {
  year: number;
  /** ISOCosts, in dollars. */
  isoCosts?: number;
  estimatedWithdrawalMwh?: number;
  /** Given where they are known, in place of the reset of 6.1.2.4.4. */
  rates: Partial<Record<Activity, number>>;
  revenueRequirements: Partial<Record<Activity, number>>;
}

export interface PastActivity {
  month: Month;
  activity: Activity;
  revenue: number;
  mwh: number;
}

/** A customer's billing units in a month before the run. */
export interface PastUnits {
  month: Month;
  customer: string;
  injectionMwh: number;
  withdrawalMwh: number;
  /** The part of its withdrawals that was exports and wheels. */
  exportMwh: number;
}

/** Actual less scheduled interchange in one hour. Positive flowed into New York. */
export interface InadvertentEnergy {
  start: Instant;
  area: string;
  mwh: number;
}
