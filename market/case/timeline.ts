import type { Instant, Span } from '../calendar/time.js';
import type { CamCall } from '../calendar/timetable.js';
import type { Offer } from './system.js';

export type Market = 'day-ahead' | 'real-time';
export type MarketScope = Market | 'both';

/** Everything in a case that changes with time. */
export interface Timeline {
  series: Series[];
  offers: TimedOffer[];
  bids: EnergyBid[];
  transactions: Transaction[];
  events: MarketEvent[];
}

/** All in MW. The comment says what a series' `id` names. */
export const QUANTITIES = [
  'load', // a load: the ISO's forecast
  'bid-load', // a load: what it buys day-ahead at any price; by default the forecast less its price-capped bids
  'metered-load', // a load; by default the real-time forecast
  'upper-limit', // a generator: its availability, or the wind or solar forecast
  'self-schedule', // a self-committed generator, which is off where this is 0
  'inflow', // a generator with a reservoir
  'metered-output', // a generator; by default it follows its base points
  'requirement', // a reserve or regulation requirement
  'forward-limit', // an interface, or an external interface's imports
  'reverse-limit', // an interface, or an external interface's exports
  'unscheduled-flow', // an unscheduled flow
  'tie-offset', // a proxy bus's tie: the election or offset that flows into New York over it
] as const;
export type Quantity = (typeof QUANTITIES)[number];

/**
 * Each value holds from its stamp to the next, and the last until `end`; `null` is a gap. A market that has no
 * series of its own for a quantity uses the other market's. Meter readings are 'real-time'.
 */
export interface Series {
  quantity: Quantity;
  id: string;
  market: Market;
  stamps: Instant[];
  values: (number | null)[];
  end: Instant;
}

/** Replaces a generator's standing offer for whole hours. */
export interface TimedOffer extends Span {
  generator: string;
  market: MarketScope;
  offer: Offer;
}

/** A day-ahead bid at a zone for whole hours. Each hour clears on its own. */
export interface EnergyBid extends Span {
  id: string;
  customer: string;
  kind: 'price-capped-load' | 'virtual-load' | 'virtual-supply';
  zone: string;
  /** The load that a price-capped bid buys for. */
  load?: string;
  mw: number;
  price: number;
}

/** `market` is a sale to or purchase from the LBMP market, and has an empty id. A hub's id is its zone's. */
export interface TransactionEnd {
  kind: 'proxy' | 'generator' | 'load' | 'hub' | 'market';
  id: string;
}

/** An import, export, wheel through or internal bilateral, as its ends make it. An id may recur in other hours. */
export interface Transaction extends Span {
  id: string;
  customer: string;
  market: MarketScope;
  source: TransactionEnd;
  sink: TransactionEnd;
  mw: number;
  /** The decremental bid, an export's sink price cap, or the most a wheel pays to cross. `null` takes any price. */
  price: number | null;
  firm: boolean;
  /** 1 is curtailed first; 7 is firm. */
  nercPriority: number;
  minRunHours: number;
  /** Of its advance reservation. The lowest is curtailed first. */
  reservationPriority?: number;
  /** An export of capacity that the ISO can recall, which counts among Available Reserves (1.1). */
  recallable?: boolean;
  /** Control areas where the energy begins and ends, when not the proxy bus's own (16.3.5). */
  sourceArea?: string;
  sinkArea?: string;
}

export interface Equipment {
  kind: 'generator' | 'branch' | 'dc-line' | 'interface' | 'external-interface';
  id: string;
}

export type MarketEvent = Span &
  (
    | // A planned outage or derate is known to every run; a forced one only to runs that begin after it does.
    { kind: 'outage'; equipment: Equipment; forced: boolean }
    | { kind: 'derate'; equipment: Equipment; forced: boolean; limitMw: number }
    // Emergency upper operating limits apply in real time. Empty zones mean all.
    | { kind: 'emergency-limits'; zones: string[] }
    // A Day-Ahead Reliability Unit (17.1.3).
    | { kind: 'reliability-commitment'; generator: string }
    // Instructed to be online after the day-ahead market has closed.
    | { kind: 'supplemental-commitment'; generator: string }
    | { kind: 'demand-response-call'; zones: string[] }
    // Its span begins at `call.at`; the mode fixes its length.
    | { kind: 'rtd-cam'; call: CamCall }
    // `confirmedMw` is what the neighbour still agrees to: 0 when the transaction fails wholly.
    | { kind: 'checkout-failure'; transaction: string; confirmedMw: number; withinCustomerControl: boolean }
  );

export interface MitigatedBid extends Span {
  generator: string;
  /** The components replaced by reference levels. */
  components: string[];
  /** Arming, conduct and impact, with their figures. */
  reason: string;
  offer: Offer;
}
