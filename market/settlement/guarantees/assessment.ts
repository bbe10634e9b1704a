import type { Market } from '../../case/timeline.js';
import { sumOf } from '../../numbers.js';
import { amount } from '../../words.js';
import { toCents } from '../ledger/ledger.js';
import { type Bidder, shortfall, type Term } from './terms.js';

/** A guarantee as its conditions bring it down, one after another. Amounts are dollars, before the floor at zero. */
export class Assessment {
  readonly claimed: number;
  readonly reasons: string[] = [];
  paid: number;
  /** What it would come to had the unit done as it was asked. */
  ifObedient: number;

  constructor(public terms: Term[]) {
    this.claimed = sumOf(terms, shortfall);
    this.paid = this.claimed;
    this.ifObedient = this.claimed;
  }

  get isOwed(): boolean {
    return toCents(this.paid) > 0;
  }

  /** Takes these terms if they come to less, and says whether it did. */
  lower(terms: Term[], reason: string): boolean {
    const dollars = sumOf(terms, shortfall);
    if (toCents(dollars) >= toCents(this.paid)) return false;
    [this.terms, this.paid] = [terms, dollars];
    this.reasons.push(reason);
    return true;
  }
}

/** The unit with reference levels in place of the components that fail conduct. A start keeps its tier. */
function atReference(unit: Bidder, offers: Bidder['offers']): Bidder {
  const starts = (market: 'dayAhead' | 'realTime'): number[] =>
    unit.startUpCosts[market].map((bid, k) => {
      const tier = bid > 0 ? unit.offers[market][k].startUp.findLastIndex(({ cost }) => cost === bid) : -1;
      return tier < 0 ? bid : Math.min(bid, offers[market][k].startUp[tier].cost);
    });
  return { ...unit, offers, startUpCosts: { dayAhead: starts('dayAhead'), realTime: starts('realTime') } };
}

/**
 * A guarantee is paid on reference levels when the components that fail conduct raise it by more than a share, or would
 * have had the unit obeyed. Otherwise it could get under the test by making less.
 */
export function mitigated(unit: Bidder, market: Market, assess: (unit: Bidder) => Assessment): Assessment {
  const asBid = assess(unit);
  const reference = asBid.isOwed ? unit.referenceOffers?.() : undefined;
  if (!reference) return asBid;
  const key = market === 'day-ahead' ? 'dayAhead' : 'realTime';
  if (reference[key].every((offer, k) => offer === unit.offers[key][k])) return asBid;
  const { terms, paid, ifObedient } = assess(atReference(unit, reference));
  const hasImpact = (bid: number, level: number): boolean =>
    toCents(bid) > toCents((1 + reference.impactShare) * Math.max(level, 0));
  if (hasImpact(asBid.paid, paid) || hasImpact(asBid.ifObedient, ifObedient)) {
    const share = amount(100 * reference.impactShare);
    asBid.lower(terms, `bids that fail the conduct test raise it by more than ${share}%, so reference levels apply`);
  }
  return asBid;
}
