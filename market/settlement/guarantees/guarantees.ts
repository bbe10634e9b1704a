import { sum, sumOf } from '../../numbers.js';
import type { Period, Positions, Supplier } from '../inputs/positions.js';
import { allocate } from '../ledger/allocate.js';
import type { Book, OpenLine } from '../ledger/book.js';
import type { ChargeId } from '../ledger/charges.js';
import { ensure, toCents } from '../ledger/ledger.js';
import type { Recovery, UpliftId } from '../ledger/uplifts.js';
import { type Bidder, dayAheadTerms, realTimeTerms, shortfall, type Term } from './terms.js';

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

/** Returns a line on which to record the calculation. */
function pay(book: Book, unit: Bidder, charge: ChargeId, terms: Term[], dollars: number, mwh: number): OpenLine {
  const shares = bearers(unit, terms);
  const lines = shares.map(({ recovery }) => book.line(unit.customer, charge, unit.id, recovery));
  for (const [k, cents] of (allocate(toCents(dollars), shares) ?? []).entries())
    lines[k].post(0, k === 0 ? mwh : 0, cents / 100);
  return lines[0];
}

/** One term for each period, in order of time. */
function byPeriod(terms: Term[]): Term[] {
  const joined = new Map<Period, Term>();
  for (const { span, mwh, cost, revenue, ancillary, uplift } of terms) {
    const total = ensure(joined, span, () => ({ span, mwh: 0, cost: 0, revenue: 0, ancillary: 0, uplift }));
    total.mwh += mwh;
    total.cost += cost;
    total.revenue += revenue;
    total.ancillary += ancillary;
    total.uplift ??= uplift;
  }
  return [...joined.values()].sort((a, b) => a.span.start - b.span.start);
}

function payShortfall(book: Book, unit: Bidder, charge: ChargeId, terms: Term[]): void {
  const dollars = sumOf(terms, shortfall);
  if (toCents(dollars) <= 0) return;
  const mwh = sumOf(terms, (term) => term.mwh);
  const line = pay(book, unit, charge, terms, dollars, mwh);
  for (const term of line.traced ? byPeriod(terms) : []) {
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
  const day = { start: intervals[0].start, end: intervals[intervals.length - 1].end };
  const line = pay(book, unit, 'reliability-claim', terms, claimed - covered, 0);
  line.show(day, 0, claimed - covered, [claimed, covered]);
  if (covered === claimed)
    book.notes.push({
      account: unit.customer,
      text: `The claim for ${unit.id} on ${date} is covered by its real-time profit (4.1.8).`,
    });
}

/** Bid production cost guarantees: day-ahead and real time are floored apart, and so is each event interval. */
export function payGuarantees(book: Book, positions: Positions, unit: Bidder, settledMw: number[]): void {
  const { ordinary, events } = realTimeTerms(positions, unit, settledMw);
  if (unit.kind === 'ordinary' || unit.kind === 'reservoir') {
    const losing = byPeriod(events).filter((term) => shortfall(term) > 0);
    payShortfall(book, unit, 'day-ahead-guarantee', dayAheadTerms(positions, unit));
    payShortfall(book, unit, 'real-time-guarantee', ordinary);
    payShortfall(book, unit, 'pick-up-guarantee', losing);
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
