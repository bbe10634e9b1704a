import { allocate } from '../ledger/allocate.js';
import type { Book, OpenLine } from '../ledger/book.js';
import type { ChargeId } from '../ledger/charges.js';
import { toCents } from '../ledger/ledger.js';
import type { Recovery, UpliftId } from '../ledger/uplifts.js';
import type { Bidder, Term } from './terms.js';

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
export function pay(book: Book, unit: Bidder, charge: ChargeId, terms: Term[], dollars: number, mwh: number): OpenLine {
  const shares = bearers(unit, terms);
  const lines = shares.map(({ recovery }) => book.line(unit.customer, charge, unit.id, recovery));
  for (const [k, cents] of (allocate(toCents(dollars), shares) ?? []).entries())
    lines[k].post(0, k === 0 ? mwh : 0, cents / 100);
  return lines[0];
}
