import { type DispatchDate, HOUR, hoursIn, type Span } from '../../calendar/time.js';
import type { Billing, BillingEvent, District, Tcc } from '../../case/billing.js';
import type { DemandResponseResource, Offer, OfferStep } from '../../case/system.js';
import type { Market, TransactionEnd } from '../../case/timeline.js';
import type { AncillaryPrices, LocationPrice, Treatment } from '../../results/clearing.js';
import type { DayAheadUnit } from '../../results/day-ahead.js';
import type { IntervalResult, TransactionInterval, UnitInterval } from '../../results/real-time.js';

/** A day-ahead hour or a real-time interval. No interval crosses the hour. */
export interface Period extends Span, Pick<IntervalResult, 'cam' | 'pickUp'> {
  market: Market;
  /** The position of its hour in the day. */
  hour: number;
  /** In hours. */
  length: number;
}

/** A value for each hour, and one for each interval. */
export interface ByMarket<DayAhead, RealTime = DayAhead> {
  dayAhead: DayAhead[];
  realTime: RealTime[];
}

export type Price = Readonly<Omit<LocationPrice, 'rule'>>;
export type Place = ByMarket<Price>;

/** What settlement reads of a unit's interval. */
export interface UnitOutcome extends Readonly<Omit<UnitInterval, 'treatment' | 'instructed' | 'storedMwh'>> {
  /** Only `starting` makes a difference. */
  readonly treatment?: Treatment;
  readonly instructed?: boolean;
  /** Instructed for reliability, and not started by RTD on price. */
  readonly forReliability?: boolean;
}

export interface Area {
  zone: string;
  subzone: string;
  district: District;
  letter?: string;
  /** Load Zone J. */
  city: boolean;
}

export interface Holding {
  id: string;
  customer: string;
  place: Place;
}

export interface Supplier extends Holding, ByMarket<DayAheadUnit, UnitOutcome> {
  area: Area;
  normalUpperMw: number;
  /** `reservoir` is any other unit that runs on stored energy. */
  kind: 'ordinary' | 'intermittent' | 'limited-storage' | 'reservoir';
  /** The load that a demand-side resource reduces. */
  reduces?: string;
  /** Whether 4.5 sets its schedule, and 16.3.4.1 its transmission service, to its actual output. */
  setToActual: { schedule: boolean; service: boolean };
  servicePrices?: ByMarket<AncillaryPrices>;
  /** Without them there are no guarantees. */
  offers?: ByMarket<Offer>;
  /** Both are absent for a unit with no reference levels. The offers are worked out only for a unit with a guarantee. */
  referenceOffers?: () => ReferenceOffers | undefined;
  referenceSteps?: OfferStep[];
  /** RTD started it, at some time of the day, to relieve a security violation (16.3.4.2.3). */
  startedForSecurity?: boolean;
  /** It was running as the day began. */
  openedOn?: boolean;
}

/** Offers with reference levels in place of the components that fail conduct. */
export interface ReferenceOffers extends ByMarket<Offer> {
  /** How far those components may raise a guarantee, as a share of it. */
  impactShare: number;
}

/** MW withdrawn, net of demand-side resources' reductions. */
export interface Consumer extends Holding, ByMarket<number> {
  area: Area;
  stationPower: boolean;
}

export interface Virtual extends Holding {
  kind: 'virtual-load' | 'virtual-supply';
  clearedMw: number[];
}

export interface TransferHour {
  requestedMw: number;
  scheduledMw: number;
  firm: boolean;
}

export interface TransferInterval extends Omit<TransactionInterval, 'transaction' | 'scheduledMw'> {
  /** RTD's own LBMP at an end, where a rule of 17.1.6 posted another. */
  rtdSourceLbmp?: number;
  rtdSinkLbmp?: number;
  /** Absent where the day-ahead schedule stands with no bid of its own. */
  requestedMw?: number;
  firm: boolean;
  bid: number | null;
}

/** The LBMP market has no place of its own. */
export type TransferEnd = TransactionEnd & { place?: Place };

export function isSameEnd(a: TransactionEnd, b: TransactionEnd): boolean {
  return a.kind === b.kind && a.id === b.id;
}

/** A transaction through the day. */
export interface Transfer extends ByMarket<TransferHour | undefined, TransferInterval | undefined> {
  id: string;
  customer: string;
  source: TransferEnd;
  sink: TransferEnd;
}

export interface Responder extends Holding, Pick<DemandResponseResource, 'program' | 'price'> {
  area: Area;
  /** What it was called for, and the part that its load's meter bears out. */
  calledMw: number[];
  reductionsMw: number[];
}

/** What customers scheduled and did in a day, and at what prices. It needs no network, nor every customer. */
export interface Positions {
  date: DispatchDate;
  hours: Period[];
  intervals: Period[];
  billing: Billing;
  suppliers: Supplier[];
  consumers: Consumer[];
  virtuals: Virtual[];
  transfers: Transfer[];
  responders: Responder[];
  tccs: (Omit<Tcc, 'injection' | 'withdrawal'> & { injection: Place; withdrawal: Place })[];
}

export function periodsOf(market: Market, spans: readonly (Span & Partial<Period>)[]): Period[] {
  return spans.map(({ start, end, cam, pickUp }) => {
    const hour = Math.floor((start - spans[0].start) / HOUR);
    return { start, end, cam, pickUp, market, hour, length: hoursIn({ start, end }) };
  });
}

/** For each hour, the sum of a rate over its intervals: MWh from MW, or the time-weighted mean of a price. */
export function integrated({ hours, intervals }: Positions, value: (interval: number) => number): number[] {
  const totals = hours.map(() => 0);
  for (let i = 0; i < intervals.length; i++) totals[intervals[i].hour] += value(i) * intervals[i].length;
  return totals;
}

/** The hourly integrated real-time LBMP. */
export function hourlyLbmps(positions: Positions, place: Place): number[] {
  return integrated(positions, (i) => place.realTime[i].lbmp);
}

export function eventsOf<Kind extends BillingEvent['kind']>(
  { billing }: Positions,
  kind: Kind,
  target: string,
): (BillingEvent & { kind: Kind })[] {
  return billing.events.filter(
    (event): event is BillingEvent & { kind: Kind } => event.kind === kind && event.target === target,
  );
}

export function during<T extends Span>(events: readonly T[], period: Span): T | undefined {
  return events.length === 0 ? undefined : events.find(({ start, end }) => start < period.end && period.start < end);
}

export function takesServicesTariff({ billing }: Positions, customer: string): boolean {
  return billing.customers.find(({ id }) => id === customer)?.servicesTariff ?? true;
}
