import { sumOf } from '../../numbers.js';
import type { Period, Positions } from '../inputs/positions.js';
import type { Book } from '../ledger/book.js';
import type { ChargeId } from '../ledger/charges.js';
import { ensure } from '../ledger/ledger.js';
import { noteWithheld } from '../ledger/withheld.js';
import { Assessment, mitigated } from './assessment.js';
import { pay } from './bearers.js';
import { claimsOf, payReliabilityClaim } from './claims.js';
import {
  asIfObedient,
  askedOutput,
  DISOBEYED,
  DRAGGED,
  deliveredMw,
  undragged,
  unservedCommitments,
  withoutFailedStarts,
} from './performance.js';
import { type Bidder, dayAheadTerms, type Output, realTimeTerms, shortfall, type Term } from './terms.js';

const UNSERVED = 'it made nothing in a commitment that the day-ahead market gave it';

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

function payShortfall(book: Book, { date }: Positions, unit: Bidder, charge: ChargeId, assessment: Assessment): void {
  noteWithheld(book, date, unit, charge, assessment);
  if (!assessment.isOwed) return;
  const { terms, paid } = assessment;
  const mwh = sumOf(terms, (term) => term.mwh);
  const line = pay(book, unit, charge, terms, paid, mwh);
  for (const term of line.traced ? byPeriod(terms) : []) {
    const inputs = [term.cost, term.revenue, term.ancillary];
    if (inputs.some((figure) => figure !== 0)) line.show(term.span, term.mwh, shortfall(term), inputs);
  }
}

function assessDayAhead(positions: Positions, unit: Bidder): Assessment {
  const assessment = new Assessment(dayAheadTerms(positions, unit));
  if (!assessment.isOwed) return assessment;
  if (unit.reduces !== undefined) {
    const terms = dayAheadTerms(positions, unit, deliveredMw(positions, unit));
    assessment.lower(terms, 'the load was reduced by less than its schedule (4.5.3.4)');
  }
  const unserved = unservedCommitments(positions, unit).flat();
  const served = assessment.terms.filter(({ span }) => !unserved.includes(span.hour));
  assessment.lower(served, UNSERVED);
  return assessment;
}

/** Applies the conditions of a real-time guarantee in turn. None of them raises it. */
function applyConditions(
  assessment: Assessment,
  positions: Positions,
  bidder: Bidder,
  asked: Output,
  termsOf: (unit: Bidder, output: Output) => Term[],
): Assessment {
  const instructed = undragged(positions, bidder, asked);
  if (instructed) assessment.lower(termsOf(bidder, instructed), DRAGGED);
  const started = withoutFailedStarts(bidder, instructed ?? asked);
  if (started)
    assessment.lower(termsOf(started.unit, started.output), 'it did not come up to minimum generation when started');
  const obedientMw = asIfObedient(positions, bidder, (instructed ?? asked).mw);
  const obedient = obedientMw && termsOf(bidder, { on: asked.on, mw: obedientMw });
  if (obedient) assessment.lower(obedient, DISOBEYED);
  assessment.ifObedient = obedient ? sumOf(obedient, shortfall) : assessment.paid;
  return assessment;
}

/** A start that the day-ahead guarantee has refused is not netted against a later one. */
function withoutUnservedStarts(positions: Positions, unit: Bidder): Bidder {
  const unserved = unservedCommitments(positions, unit).flat();
  const dayAhead = unit.startUpCosts.dayAhead.map((cost, h) => (unserved.includes(h) ? 0 : cost));
  return { ...unit, startUpCosts: { ...unit.startUpCosts, dayAhead } };
}

/** Bid production cost guarantees: day-ahead and real time are floored apart, and so is each event interval. */
export function payGuarantees(book: Book, positions: Positions, bidder: Bidder, settledMw: number[]): void {
  const isGuaranteed = bidder.kind === 'ordinary' || bidder.kind === 'reservoir';
  const hasClaims = claimsOf(positions, bidder).length > 0;
  if (!isGuaranteed && !hasClaims) return;
  const dayAhead = mitigated(bidder, 'day-ahead', (one) => assessDayAhead(positions, one));
  const unit = dayAhead.reasons.includes(UNSERVED) ? withoutUnservedStarts(positions, bidder) : bidder;
  const asked = askedOutput(positions, unit, settledMw);
  const asBid = realTimeTerms(positions, unit, asked);
  const assessRealTime = (choose: (terms: typeof asBid) => Term[]): Assessment =>
    mitigated(unit, 'real-time', (one) => {
      const termsOf = (who: Bidder, output: Output): Term[] => choose(realTimeTerms(positions, who, output));
      const assessment = new Assessment(one === unit ? choose(asBid) : termsOf(one, asked));
      // A claim is paid less the day's profit, so that must be right even with no guarantee.
      return assessment.isOwed || hasClaims ? applyConditions(assessment, positions, one, asked, termsOf) : assessment;
    });
  const realTime = assessRealTime(({ ordinary }) => ordinary);
  if (isGuaranteed) {
    const pickUp = assessRealTime(({ events }) => byPeriod(events).filter((term) => shortfall(term) > 0));
    payShortfall(book, positions, unit, 'day-ahead-guarantee', dayAhead);
    payShortfall(book, positions, unit, 'real-time-guarantee', realTime);
    payShortfall(book, positions, unit, 'pick-up-guarantee', pickUp);
  }
  payReliabilityClaim(book, positions, unit, realTime.terms);
}
