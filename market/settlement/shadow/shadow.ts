import type { Span } from '../../calendar/time.js';
import type { Billing } from '../../case/billing.js';
import { sum, sumOf } from '../../numbers.js';
import { type MonthBill, MonthToDate } from '../billing/month.js';
import { settlePositions } from '../billing/settle-positions.js';
import { monthOf } from '../inputs/months.js';
import type { Positions } from '../inputs/positions.js';
import { Book } from '../ledger/book.js';
import { CHARGES, type ChargeId } from '../ledger/charges.js';
import type { LedgerLine, TracedDay } from '../ledger/ledger.js';
import { billingUnitsOf } from '../schedule-1/billing-units.js';
import { chargeBudget } from '../schedule-1/budget.js';

export type ShadowDay = Omit<TracedDay, 'residual'>;

export interface Shadow {
  days: ShadowDay[];
  months: MonthBill[];
}

/** An amount on the ISO's bill, for some charges over some whole hours. Without an item it is for all. */
export interface BilledLine extends Span {
  charges: ChargeId[];
  item?: string;
  cents: number;
}

/** `cents` is the ISO's amount, absent where it billed nothing. `ownCents` is absent where we cannot know it. */
export interface CheckedLine extends Omit<BilledLine, 'cents'> {
  cents?: number;
  ownCents?: number;
}

const LEFT_OUT =
  "Guarantees, uplifts, the residual and credits need bids or other customers' figures, and are left out.";
const BUDGET_CHARGES: ChargeId[] = ['budget-injection', 'budget-withdrawal', 'budget-virtual', 'budget-tcc'];
const BEYOND_POSITIONS = /^(self-supply|capacity-limited|congestion-rent|energy-imbalance|storm-watch)|-hub$|^hub-/;

/** One participant's bill from posted prices, by the code that settles the market. */
export function settleShadow(positions: Positions[], billing: Billing): Shadow {
  const days = positions.map((day): ShadowDay => {
    const book = new Book(day.hours.length, () => true);
    const bandImbalances = settlePositions(book, day);
    const { date, hours } = day;
    return {
      date,
      hours,
      lines: book.close(),
      units: billingUnitsOf(day),
      bandImbalances,
      inadvertent: [],
      notes: [{ text: LEFT_OUT }],
    };
  });
  const months = [...new Set(days.map(({ date }) => monthOf(date)))].map((month) => {
    const toDate = new MonthToDate();
    for (const day of days) if (monthOf(day.date) === month) toDate.add(day);
    return toDate.close((book) => {
      chargeBudget(book, billing);
      return [];
    });
  });
  return { days, months };
}

/** Whether a participant's own figures are enough to work out a charge. */
function isShadowed(charge: ChargeId, hasBudget: boolean): boolean {
  if (BUDGET_CHARGES.includes(charge)) return hasBudget;
  const own = ['Energy', 'Transmission', 'Ancillary services'].includes(CHARGES[charge].group);
  return charge === 'import-guarantee' || (own && !BEYOND_POSITIONS.test(charge));
}

/** An hour of a line, or a monthly line over its month's settled days. */
type Piece = Span & Pick<LedgerLine, 'charge' | 'item'> & { cents: number; period: string };

function piecesOf({ days, months }: Shadow): Piece[] {
  const hourly = days.flatMap(({ date, hours, lines }) =>
    lines.flatMap(({ charge, item, cents }) =>
      hours.map(({ start, end }, h) => ({ start, end, charge, item, cents: cents[h], period: date })),
    ),
  );
  const monthly = months.flatMap(({ month, lines }) => {
    const hours = days.flatMap((day) => (monthOf(day.date) === month ? day.hours : []));
    const [{ start }, { end }] = [hours[0], hours[hours.length - 1]];
    return lines.map(({ charge, item, cents }) => ({ start, end, charge, item, cents: sum(cents), period: month }));
  });
  return [...hourly, ...monthly].filter(({ cents }) => cents !== 0);
}

/** Each of the ISO's lines beside our amount, and then whatever we find that it has not billed. */
export function checkBill(shadow: Shadow, billed: BilledLine[], hasBudget: boolean): CheckedLine[] {
  const pieces = piecesOf(shadow);
  const unbilled = new Set(pieces);
  const checked = billed.map((line): CheckedLine => {
    const own = pieces.filter(
      ({ start, end, charge, item }) =>
        start >= line.start && end <= line.end && line.charges.includes(charge) && (line.item ?? item) === item,
    );
    for (const piece of own) unbilled.delete(piece);
    const known = line.charges.every((charge) => isShadowed(charge, hasBudget));
    return { ...line, ownCents: known ? sumOf(own, ({ cents }) => cents) : undefined };
  });
  const missing = new Map<string, CheckedLine>();
  for (const { start, end, charge, item, cents, period } of unbilled) {
    const key = `${period} ${charge} ${item}`;
    const earlier = missing.get(key);
    missing.set(key, {
      start: earlier?.start ?? start,
      end,
      charges: [charge],
      item,
      ownCents: (earlier?.ownCents ?? 0) + cents,
    });
  }
  return [...checked, ...missing.values()];
}
