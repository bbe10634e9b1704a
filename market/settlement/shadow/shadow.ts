import { type DispatchDate, dispatchDay } from '../../calendar/time.js';
import type { Billing } from '../../case/billing.js';
import { sum } from '../../numbers.js';
import { type MonthBill, MonthToDate } from '../billing/month.js';
import { settlePositions } from '../billing/settle-positions.js';
import { monthOf } from '../inputs/months.js';
import type { Positions } from '../inputs/positions.js';
import { Book } from '../ledger/book.js';
import { CHARGES, isCharge, RATE_CHARGES } from '../ledger/charges.js';
import type { DayDetail, TracedLine } from '../ledger/ledger.js';
import { billingUnitsOf } from '../schedule-1/billing-units.js';
import { chargeBudget } from '../schedule-1/budget.js';
import type { Piece } from './check.js';
import { MonthAtRates, type Rate } from './rates.js';

export interface ShadowInputs {
  customer: string;
  dates: DispatchDate[];
  /** Asked a day at a time, so that a month's intervals are never in memory together. */
  positionsOn(date: DispatchDate): Positions;
  billing: Billing;
  rates: Rate[];
  /** What the reader of an invoice must know of a day's prices. */
  notesOn(date: DispatchDate): string[];
}

export interface Shadow {
  days: Pick<DayDetail, 'date' | 'lines'>[];
  months: MonthBill[];
  pieces: Piece[];
  /** A day again, with the intervals behind its lines. */
  trace(date: DispatchDate): DayDetail;
}

const LEFT_OUT =
  'Guarantees need bids, and are left out. So is each uplift, credit or other charge that has no given rate.';
const BEYOND_POSITIONS = /^(self-supply|capacity-limited|congestion-rent|energy-imbalance|storm-watch)|-hub$|^hub-/;

/** The charges that `budget.csv` gives, unless rates do. */
export const PHYSICAL_BUDGET = ['budget-injection', 'budget-withdrawal'];

/** Whether a participant's positions and the posted prices are enough to work out a charge. */
export function followsFromPositions(charge: string): boolean {
  if (!isCharge(charge) || charge in RATE_CHARGES) return false;
  if (['import-guarantee', 'budget-virtual', 'budget-tcc'].includes(charge)) return true;
  const own = ['Energy', 'Transmission', 'Ancillary services'].includes(CHARGES[charge].group);
  return own && !BEYOND_POSITIONS.test(charge);
}

function settleDay(positions: Positions, traced: boolean): DayDetail {
  const { date, hours } = positions;
  const book = new Book(hours.length, () => traced);
  settlePositions(book, positions);
  return { date, hours, lines: book.close(), units: billingUnitsOf(positions) };
}

function hourlyPieces({ date, hours, lines }: DayDetail): Piece[] {
  const pieces: Piece[] = [];
  for (const { charge, item, cents } of lines) {
    for (const [h, { start, end }] of hours.entries())
      if (cents[h]) pieces.push({ start, end, charge, item, usd: cents[h] / 100, period: date });
  }
  return pieces;
}

/** One participant's bill from posted prices, by the code that settles the market, and from its given rates. */
export function settleShadow({ customer, dates, positionsOn, billing, rates, notesOn }: ShadowInputs): Shadow {
  const days: Shadow['days'] = [];
  const pieces: Piece[][] = [];
  const ratedLines = new Map<DispatchDate, TracedLine[]>();
  const budgetIsRated = rates.some(({ charge }) => PHYSICAL_BUDGET.includes(charge));
  const months = [...new Set(dates.map(monthOf))].map((month) => {
    const [toDate, atRates] = [new MonthToDate(), new MonthAtRates(customer, month, rates)];
    const own = dates.filter((date) => monthOf(date) === month);
    for (const date of own) {
      const positions = positionsOn(date);
      const [day, rated] = [settleDay(positions, false), atRates.chargeDay(positions)];
      const lines = [...day.lines, ...rated];
      const notes = [LEFT_OUT, ...notesOn(date)].map((text) => ({ text }));
      toDate.add({ ...day, lines, bandImbalances: [], inadvertent: [], notes });
      days.push({ date, lines });
      pieces.push(hourlyPieces(day));
      ratedLines.set(date, rated);
    }
    const [{ start }, { end }] = [dispatchDay(own[0]), dispatchDay(own[own.length - 1])];
    return toDate.close((book) => {
      chargeBudget(book, billing);
      // The first note says that there is no budget charge, which a rate for it makes untrue.
      if (budgetIsRated) book.notes.shift();
      const budget = book.lines.map(({ charge, cents }) => ({ charge, usd: sum(cents) / 100 }));
      pieces.push(budget.flatMap((line) => (line.usd ? { ...line, start, end, item: '', period: month } : [])));
      atRates.chargeMonth(book);
      pieces.push(atRates.pieces);
      return [];
    });
  });
  const trace = (date: DispatchDate): DayDetail => {
    const day = settleDay(positionsOn(date), true);
    return { ...day, lines: [...day.lines, ...(ratedLines.get(date) ?? [])] };
  };
  return { days, months, pieces: pieces.flat(), trace };
}
