import type { Span } from '../../calendar/time.js';
import type { Claim } from '../../case/billing.js';
import { sum, sumOf } from '../../numbers.js';
import { during, eventsOf, integrated, type Positions, type Supplier } from '../inputs/positions.js';
import type { Book } from '../ledger/book.js';
import { noteWithheld } from '../ledger/withheld.js';
import { pay } from './bearers.js';
import { type Bidder, shortfall, type Term } from './terms.js';

const RULES = {
  'I-R3': { letter: 'J', district: 'con-edison' },
  'I-R5': { letter: 'K', district: 'lipa' },
} as const;

function wholeDay({ hours }: Positions): Span {
  return { start: hours[0].start, end: hours[hours.length - 1].end };
}

export function claimsOf({ date, billing }: Positions, { id }: Supplier): Claim[] {
  return billing.claims.filter((claim) => claim.date === date && claim.generator === id);
}

/** Why 4.1.8 gives the unit nothing, if it does. A start that RTD made on price is not one for reliability. */
function reliabilityBar(positions: Positions, unit: Bidder): string | undefined {
  const local = eventsOf(positions, 'local-reliability', unit.id);
  const committed = unit.realTime.filter(({ on, instructed, forReliability }, i) => {
    const interval = positions.intervals[i];
    const schedule = unit.dayAhead[interval.hour];
    if (!on || schedule.committed) return false;
    if (forReliability || schedule.committedWithoutSchedule) return true;
    return instructed && (unit.startedForSecurity || during(local, interval));
  });
  if (committed.length === 0) return 'the ISO did not commit it for reliability beyond its day-ahead schedule (4.1.8)';
  return committed.some(({ actualMw }) => actualMw > 0) ? undefined : 'it did not run when it was committed (4.1.8)';
}

/** 4.1.8: unbid start-up and minimum generation costs count as if bid, so the day's real-time profit comes off them. */
export function payReliabilityClaim(book: Book, positions: Positions, unit: Bidder, terms: Term[]): void {
  const claimed = sumOf(claimsOf(positions, unit), ({ kind, cents }) => (kind === 'reliability' ? cents : 0)) / 100;
  if (claimed === 0) return;
  const bar = reliabilityBar(positions, unit);
  const covered = Math.min(claimed, Math.max(0, -sumOf(terms, shortfall)));
  const paid = bar ? 0 : claimed - covered;
  const reasons = [bar ?? "the day's real-time profit covers that much of it (4.1.8)"];
  noteWithheld(book, positions.date, unit, 'reliability-claim', { claimed, paid, reasons });
  if (!bar) pay(book, unit, 'reliability-claim', terms, paid, 0).show(wholeDay(positions), 0, paid, [claimed, covered]);
}

/** A zone that has no letter is taken for J or K by the Transmission District of its load. */
function isUnderRule({ consumers }: Positions, { area }: Supplier, kind: keyof typeof RULES): boolean {
  const { letter, district } = RULES[kind];
  if (area.letter) return area.letter === letter;
  return consumers.some((load) => load.area.zone === area.zone && load.area.district === district);
}

/** The most that the day's output can have cost beyond gas and beyond what the reference level already holds. */
function extraFuelCost(positions: Positions, unit: Supplier, { alternateFuelCost, gasCost = 0 }: Claim): number {
  if (alternateFuelCost === undefined) return Infinity;
  const steps = unit.referenceSteps ?? [];
  const costs = integrated(positions, (i) => {
    const mw = Math.max(unit.realTime[i].actualMw, 0);
    const level = (steps.find(({ upToMw }) => upToMw >= mw) ?? steps.at(-1))?.price ?? gasCost;
    return mw * Math.max(0, alternateFuelCost - Math.max(gasCost, level));
  });
  return sum(costs);
}

function fuelBar(positions: Positions, unit: Supplier, kind: keyof typeof RULES, claim: Claim): string | undefined {
  if (!isUnderRule(positions, unit, kind)) return `Rule ${kind} is for units in zone ${RULES[kind].letter} (4.1.9)`;
  if (unit.realTime.every(({ actualMw }) => actualMw <= 0)) return 'the unit did not run, so it burned no fuel (4.1.9)';
  const { alternateFuelCost = 0, gasCost = 0 } = claim;
  return alternateFuelCost < gasCost ? 'the alternate fuel cost less than gas (4.1.9)' : undefined;
}

/** 4.1.9: paid on top of all other revenue, to a unit under the rule, for fuel that it can have burned. */
export function payFuelClaims(book: Book, positions: Positions, unit: Supplier): void {
  let paidBefore = 0;
  for (const claim of claimsOf(positions, unit)) {
    const { kind } = claim;
    if (kind === 'reliability') continue;
    const claimed = claim.cents / 100;
    const bar = fuelBar(positions, unit, kind, claim);
    const paid = bar ? 0 : Math.min(claimed, Math.max(0, extraFuelCost(positions, unit, claim) - paidBefore));
    const reasons = [bar ?? "the day's output cost no more than that beyond gas and its reference level (4.1.9)"];
    noteWithheld(book, positions.date, unit, 'local-rule-claim', { claimed, paid, reasons });
    if (paid === 0) continue;
    paidBefore += paid;
    const recovery = { uplift: 'local-rule-cost', area: RULES[kind].district } as const;
    const line = book.line(unit.customer, 'local-rule-claim', unit.id, recovery);
    line.post(0, 0, paid);
    line.show(wholeDay(positions), 0, paid, [claimed]);
  }
}
