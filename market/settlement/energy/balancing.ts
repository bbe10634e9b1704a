import { type ByMarket, type Holding, type Positions, takesServicesTariff } from '../inputs/positions.js';
import type { Book, OpenLine, SpecialRate } from '../ledger/book.js';
import type { ChargeId } from '../ledger/charges.js';

/** Below this a customer outside the Services Tariff never buys an imbalance, $/MWh. */
const PENALTY_FLOOR = 100;
const PENALTY_FACTOR = 1.5;

/** 6.4.1 and 16.3.4: the greater of 150% of the LBMP and $100. */
export function penaltyRate(lbmp: number): number {
  return Math.max(PENALTY_FACTOR * lbmp, PENALTY_FLOOR);
}

/** A position's MW in each market, and the part that bilateral transactions carry. */
export interface Schedule extends Holding {
  mw: ByMarket<number>;
  bilateralMw?: ByMarket<number>;
}

export interface SupplyRules {
  /** Replaces the charges of 4.5.3.1 and 4.5.6 in an interval. */
  balance?: (interval: number) => { charge: ChargeId; special?: SpecialRate } | undefined;
  /** By hour, day-ahead MW that 4.5.3.3 has already bought back. */
  relievedMw?: number[];
}

/** Creates each of a position's lines once. */
function linesOf(book: Book, { customer, id }: Holding): (charge: ChargeId) => OpenLine {
  const lines: OpenLine[] = [];
  return (charge) => {
    for (const line of lines) if (line.charge === charge) return line;
    lines.push(book.line(customer, charge, id));
    return lines[lines.length - 1];
  };
}

/** What a bilateral transaction needs that its source does not give (16.3.4). */
function shortMw(bilateralMw: number, suppliedMw: number): number {
  return Math.max(0, bilateralMw - Math.max(suppliedMw, 0));
}

/** Both settlements of an injection: 4.5.3.1 and 4.5.6, with the replacement energy of 16.3.4. */
export function settleInjection(book: Book, positions: Positions, schedule: Schedule, rules: SupplyRules = {}): void {
  const { place, mw, bilateralMw } = schedule;
  const line = linesOf(book, schedule);
  const penalised = bilateralMw !== undefined && !takesServicesTariff(positions, schedule.customer);
  const replacementRate = (lbmp: number): SpecialRate | undefined =>
    penalised ? { rate: penaltyRate(lbmp), part: 'imbalance-premiums' } : undefined;

  const replacedMw = positions.hours.map((hour, h) => {
    const price = place.dayAhead[h];
    const owedMw = bilateralMw?.dayAhead[h] ?? 0;
    const replaced = shortMw(owedMw, mw.dayAhead[h]);
    const soldMw = mw.dayAhead[h] - owedMw + replaced;
    const inputs = [mw.dayAhead[h], owedMw];
    book.trade(line(soldMw < 0 ? 'day-ahead-purchase' : 'day-ahead-sale'), hour, soldMw, price, inputs);
    if (replaced > 0)
      book.trade(line('day-ahead-replacement'), hour, -replaced, price, inputs, replacementRate(price.lbmp));
    return replaced;
  });
  for (let i = 0; i < positions.intervals.length; i++) {
    const interval = positions.intervals[i];
    const { hour } = interval;
    const price = place.realTime[i];
    const owedMw = bilateralMw?.realTime[i] ?? 0;
    const moreOwedMw = owedMw - (bilateralMw?.dayAhead[hour] ?? 0);
    const scheduledMw = mw.dayAhead[hour] - (rules.relievedMw?.[hour] ?? 0);
    const replaced = Math.max(0, shortMw(owedMw, mw.realTime[i]) - replacedMw[hour]);
    const soldMw = mw.realTime[i] - scheduledMw - moreOwedMw + replaced;
    const rule = rules.balance?.(i);
    const balance = line(rule?.charge ?? (soldMw < 0 ? 'injection-below-schedule' : 'injection-above-schedule'));
    const inputs = balance.traced ? [scheduledMw, mw.realTime[i], moreOwedMw] : undefined;
    book.trade(balance, interval, soldMw, price, inputs, rule?.special);
    if (replaced > 0)
      book.trade(line('real-time-replacement'), interval, -replaced, price, inputs, replacementRate(price.lbmp));
  }
}

/** 16.2.2.5: what is scheduled day-ahead and not brought by bilateral transactions is bought at the LBMP. */
export function buyDayAhead(book: Book, { hours }: Positions, schedule: Schedule): void {
  const { place, mw, bilateralMw } = schedule;
  const line = linesOf(book, schedule);
  for (const [h, hour] of hours.entries()) {
    const broughtMw = bilateralMw?.dayAhead[h] ?? 0;
    const soldMw = broughtMw - mw.dayAhead[h];
    book.trade(line(soldMw > 0 ? 'day-ahead-sale' : 'day-ahead-purchase'), hour, soldMw, place.dayAhead[h], [
      mw.dayAhead[h],
      broughtMw,
    ]);
  }
}

/** MW by which bilateral deliveries in an interval exceed those scheduled day-ahead. */
export function moreBroughtMw({ intervals }: Positions, { bilateralMw }: Schedule, i: number): number {
  return bilateralMw ? bilateralMw.realTime[i] - bilateralMw.dayAhead[intervals[i].hour] : 0;
}

/** 4.5.1 and 4.5.4.1. */
export function balanceWithdrawal(book: Book, positions: Positions, schedule: Schedule): void {
  const { place, mw } = schedule;
  const line = linesOf(book, schedule);
  for (let i = 0; i < positions.intervals.length; i++) {
    const interval = positions.intervals[i];
    const scheduledMw = mw.dayAhead[interval.hour];
    const moreMw = moreBroughtMw(positions, schedule, i);
    const soldMw = scheduledMw + moreMw - mw.realTime[i];
    const balance = line(soldMw < 0 ? 'withdrawal-above-schedule' : 'withdrawal-below-schedule');
    const inputs = balance.traced ? [scheduledMw, mw.realTime[i], moreMw] : undefined;
    book.trade(balance, interval, soldMw, place.realTime[i], inputs);
  }
}
