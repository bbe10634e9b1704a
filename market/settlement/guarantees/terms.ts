import type { Service } from '../../case/billing.js';
import { inZones } from '../../case/lookup.js';
import type { Offer } from '../../case/system.js';
import { sum, sumOf } from '../../numbers.js';
import type { CommitmentReason } from '../../results/day-ahead.js';
import { isIsoCommitted } from '../../units/traits.js';
import { bidCostPerHour } from '../../units/treatments.js';
import { serviceBid, serviceMw, servicePrice } from '../energy/services.js';
import { type ByMarket, during, eventsOf, type Period, type Positions, type Supplier } from '../inputs/positions.js';
import type { UpliftId } from '../ledger/uplifts.js';

export type Bidder = Supplier & { offers: ByMarket<Offer>; services: Service[]; startUpCosts: ByMarket<number> };

export function startUpCostsOf({ dayAhead, realTime }: Supplier): ByMarket<number> {
  return { dayAhead: dayAhead.map((hour) => hour.startUpCost), realTime: realTime.map((one) => one.startUpCost) };
}

/** By interval, the running and the MW that a real-time guarantee counts. */
export interface Output {
  on: boolean[];
  mw: number[];
}

/** One period's part of a guarantee, in dollars. */
export interface Term {
  span: Period;
  mwh: number;
  cost: number;
  revenue: number;
  ancillary: number;
  /** Who would bear it. Absent where the unit did not run for it. */
  uplift: UpliftId | undefined;
}

const BORNE_BY: Partial<Record<CommitmentReason, UpliftId>> = {
  'local-reliability': 'local-guarantee-cost',
  'reliability-unit': 'local-guarantee-cost',
  'forecast-load': 'forecast-load-guarantee-cost',
};

export function shortfall({ cost, revenue, ancillary }: Term): number {
  return cost - revenue - ancillary;
}

/** The bid cost of minimum generation and energy, for an hour. */
export function energyCost(offer: Offer, on: boolean, mw: number): number {
  return on ? bidCostPerHour(offer, Math.max(mw, 0)) : 0;
}

function isEligibleDayAhead(unit: Bidder, h: number): boolean {
  return isIsoCommitted(unit.offers.dayAhead[h]) && unit.dayAhead[h].committed !== 'self';
}

/** Energy drawn to fill a reservoir is not production, so no guarantee counts it. `madeMw` replaces the schedule. */
export function dayAheadTerms(positions: Positions, unit: Bidder, madeMw?: number[]): Term[] {
  const local = eventsOf(positions, 'local-reliability', unit.id);
  const eligible = positions.hours.filter(({ hour }) => isEligibleDayAhead(unit, hour));
  return eligible.map((span): Term => {
    const schedule = unit.dayAhead[span.hour];
    const offer = unit.offers.dayAhead[span.hour];
    const prices = unit.servicePrices?.dayAhead[span.hour];
    const { committed } = schedule;
    const mwh = Math.max(madeMw?.[span.hour] ?? schedule.outputMw, 0);
    const cost = unit.startUpCosts.dayAhead[span.hour] + energyCost(offer, committed !== undefined, mwh);
    const ancillary = sumOf(
      unit.services,
      (s) => serviceMw(schedule, s) * (servicePrice(prices, s) - serviceBid(offer, s)),
    );
    const uplift =
      committed && (during(local, span) ? 'local-guarantee-cost' : (BORNE_BY[committed] ?? 'guarantee-cost'));
    return { span, mwh, cost, revenue: mwh * unit.place.dayAhead[span.hour].lbmp, ancillary, uplift };
  });
}

/** Real time less day-ahead, in two parts. */
interface Departures {
  beyond: Term[];
  boughtBack: Term[];
}

function addEnergy(to: Departures, unit: Bidder, span: Period, i: number, output: Output, uplift: UpliftId): void {
  const { outputMw, committed } = unit.dayAhead[span.hour];
  const on = output.on[i];
  const wasOn = committed !== undefined;
  const fromMw = Math.max(outputMw, 0);
  const toMw = output.mw[i];
  if (toMw === fromMw && on === wasOn) return;
  const less = toMw < fromMw || !on;
  // A demand-side resource has no real-time energy payment, and its shortfall is 4.5.3.4's.
  const sells = unit.reduces === undefined;
  if (less && !(sells && wasOn)) return;
  const offer = unit.offers.realTime[i];
  const mwh = (toMw - fromMw) * span.length;
  const cost = (energyCost(offer, on || toMw > 0, toMw) - energyCost(offer, wasOn, fromMw)) * span.length;
  const revenue = sells ? mwh * unit.place.realTime[i].lbmp : 0;
  if (mwh === 0 && cost === 0) return;
  (less ? to.boughtBack : to.beyond).push({
    span,
    mwh,
    cost,
    revenue,
    ancillary: 0,
    uplift: less ? undefined : uplift,
  });
}

function addServices(to: Departures, unit: Bidder, span: Period, i: number): void {
  for (const service of unit.services) {
    const moreMw = serviceMw(unit.realTime[i], service) - serviceMw(unit.dayAhead[span.hour], service);
    const margin =
      servicePrice(unit.servicePrices?.realTime[i], service) - serviceBid(unit.offers.realTime[i], service);
    const ancillary = moreMw * margin * span.length;
    if (ancillary === 0) continue;
    (moreMw < 0 ? to.boughtBack : to.beyond).push({ span, mwh: 0, cost: 0, revenue: 0, ancillary, uplift: undefined });
  }
}

/**
 * An hour's loss on what was bought back is left out. Where the ISO moved the unit, margin assurance pays that very
 * sum; where it did not, 4.5.3.1 leaves the loss with the supplier. An hour's gain counts.
 */
function gainsAmong({ hours }: Positions, boughtBack: Term[]): Term[] {
  const losses = hours.map(() => 0);
  for (const term of boughtBack) losses[term.span.hour] += shortfall(term);
  return boughtBack.filter(({ span }) => losses[span.hour] < 0);
}

/** The day's starts less those scheduled day-ahead, which may have been at other times or not made at all. */
function startTerms(positions: Positions, unit: Bidder, upliftIn: (span: Period) => UpliftId): Term[] {
  const terms: Term[] = [];
  const add = (span: Period, cost: number, uplift?: UpliftId): void => {
    terms.push({ span, mwh: 0, cost, revenue: 0, ancillary: 0, uplift });
  };
  let unmade = sum(unit.startUpCosts.dayAhead);
  for (let i = 0; i < positions.intervals.length; i++) {
    const span = positions.intervals[i];
    const extra = unit.startUpCosts.realTime[i] - unmade;
    unmade = Math.max(0, -extra);
    if (extra > 0 && isIsoCommitted(unit.offers.realTime[i])) add(span, extra, upliftIn(span));
  }
  const last = unit.startUpCosts.dayAhead.findLastIndex((cost) => cost > 0);
  if (unmade > 0 && isEligibleDayAhead(unit, last)) add(positions.hours[last], -unmade);
  return terms;
}

/** Terms of ordinary intervals, and of Supplemental Event Intervals. Starts are ordinary. */
export function realTimeTerms(
  positions: Positions,
  unit: Bidder,
  output: Output,
): { ordinary: Term[]; events: Term[] } {
  const local = eventsOf(positions, 'local-reliability', unit.id);
  const upliftIn = (span: Period): UpliftId => {
    if (during(local, span)) return 'local-guarantee-cost';
    const reason = unit.dayAhead[span.hour].committedWithoutSchedule;
    return (reason && BORNE_BY[reason]) ?? 'guarantee-cost';
  };
  const departures: Departures = { beyond: [], boughtBack: [] };
  for (let i = 0; i < positions.intervals.length; i++) {
    if (!isIsoCommitted(unit.offers.realTime[i])) continue;
    const span = positions.intervals[i];
    addEnergy(departures, unit, span, i, output, upliftIn(span));
    addServices(departures, unit, span, i);
  }
  const [ordinary, events]: Term[][] = [startTerms(positions, unit, upliftIn), []];
  for (const term of departures.beyond.concat(gainsAmong(positions, departures.boughtBack))) {
    const { pickUp } = term.span;
    (pickUp && inZones(pickUp.zones, unit.area.zone) ? events : ordinary).push(term);
  }
  return { ordinary, events };
}
