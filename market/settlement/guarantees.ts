import type { Span } from '../calendar/time.js';
import { inZones } from '../case/lookup.js';
import type { Offer } from '../case/system.js';
import { sum, sumOf } from '../numbers.js';
import type { CommitmentReason } from '../results/day-ahead.js';
import { isIsoCommitted } from '../units/traits.js';
import { bidCostPerHour } from '../units/treatments.js';
import { allocate } from './allocate.js';
import type { Service } from './billing.js';
import type { Book } from './book.js';
import type { ChargeId } from './charges.js';
import { toCents } from './ledger.js';
import { type ByMarket, during, eventsOf, type Period, type Positions, type Supplier } from './positions.js';
import { serviceBid, serviceMw, servicePrice } from './services.js';
import type { Recovery, UpliftId } from './uplifts.js';

export type Bidder = Supplier & { offers: ByMarket<Offer>; services: Service[] };

/** One period's part of a guarantee, in dollars. */
interface Term {
  span: Span;
  mwh: number;
  cost: number;
  revenue: number;
  ancillary: number;
  /** Who would bear it. Absent while the unit is off. */
  uplift?: UpliftId;
}

const BORNE_BY: Partial<Record<CommitmentReason, UpliftId>> = {
  'local-reliability': 'local-guarantee-cost',
  'reliability-unit': 'local-guarantee-cost',
  'forecast-load': 'forecast-load-guarantee-cost',
};

function shortfall({ cost, revenue, ancillary }: Term): number {
  return cost - revenue - ancillary;
}

/** The bid cost of minimum generation and energy, for an hour. */
export function energyCost(offer: Offer, on: boolean, mw: number): number {
  return on ? bidCostPerHour(offer, Math.max(mw, 0)) : 0;
}

function dayAheadTerms(positions: Positions, unit: Bidder): Term[] {
  const local = eventsOf(positions, 'local-reliability', unit.id);
  return positions.hours.flatMap((span, h): Term[] => {
    const schedule = unit.dayAhead[h];
    const offer = unit.offers.dayAhead[h];
    const prices = unit.servicePrices?.dayAhead[h];
    const { committed, outputMw, startUpCost } = schedule;
    if (!isIsoCommitted(offer) || committed === 'self') return [];
    const cost = startUpCost + energyCost(offer, committed !== undefined, outputMw);
    const ancillary = sumOf(
      unit.services,
      (s) => serviceMw(schedule, s) * (servicePrice(prices, s) - serviceBid(offer, s)),
    );
    const uplift =
      committed && (during(local, span) ? 'local-guarantee-cost' : (BORNE_BY[committed] ?? 'guarantee-cost'));
    return [{ span, mwh: outputMw, cost, revenue: outputMw * unit.place.dayAhead[h].lbmp, ancillary, uplift }];
  });
}

/** Only MW above the day-ahead schedule count: what is bought back is margin assurance's, or the unit's own loss. */
function realTimeTerm(unit: Bidder, span: Period, i: number, settledMw: number, uplift: UpliftId): Term {
  const before = unit.dayAhead[span.hour];
  const now = unit.realTime[i];
  const offer = unit.offers.realTime[i];
  const askedMw = Math.min(settledMw, Math.max(now.basePointMw, now.signalMw));
  const moreMw = now.on ? Math.max(0, askedMw - before.outputMw) : 0;
  const cost =
    moreMw > 0
      ? energyCost(offer, true, askedMw) - energyCost(offer, before.committed !== undefined, before.outputMw)
      : 0;
  // A demand-side resource has no real-time energy payment.
  const revenue = unit.reduces === undefined ? moreMw * unit.place.realTime[i].lbmp : 0;
  const prices = unit.servicePrices?.realTime[i];
  const ancillary = sumOf(
    unit.services,
    (s) => Math.max(0, serviceMw(now, s) - serviceMw(before, s)) * (servicePrice(prices, s) - serviceBid(offer, s)),
  );
  const { length } = span;
  return {
    span,
    mwh: moreMw * length,
    cost: cost * length,
    revenue: revenue * length,
    ancillary: ancillary * length,
    uplift: moreMw > 0 ? uplift : undefined,
  };
}

/** Terms of ordinary intervals, and of Supplemental Event Intervals. Starts beyond the day-ahead ones are ordinary. */
function realTimeTerms(positions: Positions, unit: Bidder, settledMw: number[]): { ordinary: Term[]; events: Term[] } {
  const local = eventsOf(positions, 'local-reliability', unit.id);
  const [ordinary, events]: Term[][] = [[], []];
  let startsCovered = sumOf(unit.dayAhead, ({ startUpCost }) => startUpCost);
  for (let i = 0; i < positions.intervals.length; i++) {
    const span = positions.intervals[i];
    const { startUpCost } = unit.realTime[i];
    const startCost = Math.max(0, startUpCost - startsCovered);
    startsCovered -= startUpCost - startCost;
    if (!isIsoCommitted(unit.offers.realTime[i])) continue;
    const uplift = during(local, span) ? 'local-guarantee-cost' : 'guarantee-cost';
    if (startCost > 0) ordinary.push({ span, mwh: 0, cost: startCost, revenue: 0, ancillary: 0, uplift });
    const term = realTimeTerm(unit, span, i, settledMw[i], uplift);
    if (term.mwh === 0 && term.ancillary === 0) continue;
    (span.pickUp && inZones(span.pickUp.zones, unit.area.zone) ? events : ordinary).push(term);
  }
  return { ordinary, events };
}

/** Who bears a unit's guarantee, each by the time that the unit ran for that reason. */
function bearers(unit: Bidder, terms: Term[]): { account: UpliftId; weight: number; recovery: Recovery }[] {
  if (unit.reduces !== undefined) {
    return [
      {
        account: 'demand-reduction-cost',
        weight: 1,
        recovery: { uplift: 'demand-reduction-cost', area: unit.area.zone },
      },
    ];
  }
  const seconds = new Map<UpliftId, number>();
  for (const { uplift, span } of terms)
    if (uplift) seconds.set(uplift, (seconds.get(uplift) ?? 0) + span.end - span.start);
  if (seconds.size === 0) seconds.set('guarantee-cost', 1);
  return [...seconds].map(([uplift, weight]) => ({
    account: uplift,
    weight,
    recovery: { uplift, area: uplift === 'local-guarantee-cost' ? unit.area.subzone : undefined },
  }));
}

function pay(book: Book, unit: Bidder, charge: ChargeId, terms: Term[], dollars: number, mwh: number): void {
  const shares = bearers(unit, terms);
  for (const [k, cents] of (allocate(toCents(dollars), shares) ?? []).entries()) {
    book.line(unit.customer, charge, unit.id, shares[k].recovery).post(0, k === 0 ? mwh : 0, cents / 100);
  }
}

function payShortfall(book: Book, unit: Bidder, charge: ChargeId, terms: Term[]): void {
  const dollars = sumOf(terms, shortfall);
  if (toCents(dollars) <= 0) return;
  pay(
    book,
    unit,
    charge,
    terms,
    dollars,
    sumOf(terms, ({ mwh }) => mwh),
  );
  const line = book.line(unit.customer, charge, unit.id, bearers(unit, terms)[0].recovery);
  for (const term of line.traced ? terms : []) {
    const inputs = [term.cost, term.revenue, term.ancillary];
    if (inputs.some((figure) => figure !== 0)) line.show(term.span, term.mwh, shortfall(term), inputs);
  }
}

/** 4.1.8: unbid start-up and minimum generation costs count as if bid, so the day's real-time profit comes off them. */
function payReliabilityClaim(book: Book, positions: Positions, unit: Bidder, terms: Term[]): void {
  const { date, billing, intervals } = positions;
  const claims = billing.claims.filter(
    (claim) => claim.kind === 'reliability' && claim.date === date && claim.generator === unit.id,
  );
  if (claims.length === 0) return;
  if (!intervals.some(({ hour }, i) => unit.realTime[i].instructed && !unit.dayAhead[hour].committed)) {
    const text = `The claim for ${unit.id} on ${date} is not paid: the ISO did not commit it beyond its day-ahead schedule (4.1.8).`;
    book.notes.push({ account: unit.customer, text });
    return;
  }
  const claimed = sum(claims.map(({ cents }) => cents)) / 100;
  const covered = Math.min(claimed, Math.max(0, -sumOf(terms, shortfall)));
  pay(book, unit, 'reliability-claim', terms, claimed - covered, 0);
  const day = { start: intervals[0].start, end: intervals[intervals.length - 1].end };
  book
    .line(unit.customer, 'reliability-claim', unit.id, bearers(unit, terms)[0].recovery)
    .show(day, 0, claimed - covered, [claimed, covered]);
  if (covered === claimed)
    book.notes.push({
      account: unit.customer,
      text: `The claim for ${unit.id} on ${date} is covered by its real-time profit (4.1.8).`,
    });
}

/** Bid production cost guarantees: day-ahead and real time are floored apart, and so is each event interval. */
export function payGuarantees(book: Book, positions: Positions, unit: Bidder, settledMw: number[]): void {
  const { ordinary, events } = realTimeTerms(positions, unit, settledMw);
  if (unit.kind === 'ordinary') {
    payShortfall(book, unit, 'day-ahead-guarantee', dayAheadTerms(positions, unit));
    payShortfall(book, unit, 'real-time-guarantee', ordinary);
    payShortfall(
      book,
      unit,
      'pick-up-guarantee',
      events.filter((term) => shortfall(term) > 0),
    );
  }
  payReliabilityClaim(book, positions, unit, ordinary);
}

/** 4.1.9: paid on top of all other revenue, unless the alternate fuel was the cheaper. */
export function payFuelClaims(book: Book, { date, billing, hours }: Positions, { id, customer }: Supplier): void {
  const day = { start: hours[0].start, end: hours[hours.length - 1].end };
  for (const { kind, cents, alternateFuelCost = 0, gasCost = 0, ...claim } of billing.claims) {
    if (kind === 'reliability' || claim.date !== date || claim.generator !== id) continue;
    if (alternateFuelCost < gasCost) {
      const text = `An ${kind} claim for ${id} on ${date} is not paid: the alternate fuel cost less than gas (4.1.9).`;
      book.notes.push({ account: customer, text });
      continue;
    }
    const line = book.line(customer, 'local-rule-claim', id, {
      uplift: 'local-rule-cost',
      area: kind === 'I-R3' ? 'con-edison' : 'lipa',
    });
    line.post(0, 0, cents / 100);
    line.show(day, 0, cents / 100, [cents / 100]);
  }
}
