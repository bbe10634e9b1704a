import { HOUR, hoursIn } from '../../calendar/time.js';
import { sumOf } from '../../numbers.js';
import { type IntervalColumns, toColumns } from '../../results/interval-columns.js';
import type { IntervalResult } from '../../results/real-time.js';
import { advanceStormWatchCosts, shareCongestionRent } from '../energy/congestion.js';
import { accountInadvertentEnergy } from '../energy/inadvertent.js';
import { daysIn, monthOf, monthSpan } from '../inputs/months.js';
import type { Positions } from '../inputs/positions.js';
import { instalment } from '../ledger/allocate.js';
import { Book, withoutEntries } from '../ledger/book.js';
import { type DaySettlement, distinct, ISO, sortedBy, type TracedDay } from '../ledger/ledger.js';
import type { MarketDay, SettledDay } from '../positions/market-day.js';
import { positionsOf } from '../positions/market-positions.js';
import { billingUnitsOf, withdrawalsOf } from '../schedule-1/billing-units.js';
import { type Pool, poolsOf, Recoverer } from '../schedule-1/recovery.js';
import { settlePositions } from './settle-positions.js';

/** A day's bill for every customer: each one's own positions, and then all that is shared among them. */
export function settleDay(day: MarketDay<IntervalResult | IntervalColumns>): DaySettlement {
  const settlement = traceDay(day, () => false);
  return { ...settlement, lines: settlement.lines.map(withoutEntries) };
}

/** The same, with the hours and intervals behind each line of the chosen accounts. */
export function traceDay(
  posting: MarketDay<IntervalResult | IntervalColumns>,
  traces: (account: string) => boolean,
): TracedDay {
  const day = { ...posting, intervals: posting.intervals.map(toColumns) };
  const positions = positionsOf(day);
  const book = new Book(positions.hours.length, traces);
  const bandImbalances = settlePositions(book, positions);
  holdFinancialImpactCharges(book);
  advanceStormWatchCosts(book, positions, day);
  explainEnergyGap(book, positions, day);
  const inadvertent = accountInadvertentEnergy(book, positions, day);
  book.noteRounding();
  const residual = book.residual.close();
  shareCongestionRent(book, positions, residual.congestionRentCents);

  const withdrawals = withdrawalsOf(positions);
  const recoverer = new Recoverer(book, positions.hours, withdrawals);
  const pools: Pool[] = [
    ...poolsOf(book),
    payFacilities(book, positions),
    { uplift: 'residual', cents: residual.cents },
  ];
  for (const pool of pools) recoverer.recover(pool);
  return {
    date: positions.date,
    hours: positions.hours.map(({ start, end }) => ({ start, end })),
    lines: book.close(),
    residual,
    units: billingUnitsOf(positions, withdrawals),
    bandImbalances: sortedBy(bandImbalances, ({ load }) => load),
    inadvertent,
    notes: sortedBy(distinct(book.notes), ({ text }) => text),
  };
}

/** 6.1.14 credits them to customers by the month. */
function holdFinancialImpactCharges(book: Book): void {
  const charged = book.lines.filter(
    ({ charge }) => charge === 'import-financial-impact' || charge === 'export-financial-impact',
  );
  const held = book.line(ISO.financialImpact, 'financial-impact-held', '');
  for (const line of charged) for (const [h, cents] of line.cents.entries()) held.post(h, 0, -cents / 100);
}

/**
 * Names why injections and withdrawals differ. Energy lost is set against the losses component, which leaves the
 * residual loss payment (16.2.1.2). Day-ahead schedules that do not balance are undone at the real-time price.
 */
function explainEnergyGap(
  { residual }: Book,
  positions: Positions,
  { dayAhead: { hours }, intervals }: SettledDay,
): void {
  for (const [h, hour] of positions.hours.entries()) {
    residual.attribute('day-ahead-losses', hour, -hours[h].lossesMw * hours[h].prices.zones[0].energy);
  }
  for (const [i, interval] of positions.intervals.entries()) {
    const { lossesMw, imbalanceMw } = hours[interval.hour];
    const dollarsPerMw = interval.length * intervals[i].prices.zones[0].energy;
    residual.attribute('real-time-losses', interval, (lossesMw - intervals[i].lossesMw) * dollarsPerMw);
    residual.attribute('day-ahead-imbalance', interval, imbalanceMw * dollarsPerMw);
  }
}

/** 6.1.6.1: the month's bills, less PJM's half of the shared one, fall evenly on its hours. */
function payFacilities(book: Book, { date, hours, billing }: Positions): Pool {
  const month = monthOf(date);
  const span = monthSpan(month);
  const bills = billing.amounts.filter(
    (amount) => amount.month === month && amount.kind.startsWith('non-iso-facilities'),
  );
  const total = Math.round(
    sumOf(bills, ({ kind, cents }) => (kind === 'non-iso-facilities-shared' ? cents / 2 : cents)),
  );
  const cents = hours.map(({ start }) => -instalment(total, (start - span.start) / HOUR, hoursIn(span)));
  const line = book.line(ISO.thirdParties, 'non-iso-facilities', '');
  for (const [h, charged] of cents.entries()) line.post(h, 0, -charged / 100);
  return { uplift: 'non-iso-facilities', cents, dayCents: -total / daysIn(month) };
}
