import { contains, overlapSeconds, type Span } from '../../calendar/time.js';
import type { Month } from '../../case/billing.js';
import { sumOf } from '../../numbers.js';
import { amount, dollars } from '../../words.js';
import { monthSpan } from '../inputs/months.js';
import { integrated, type Positions } from '../inputs/positions.js';
import { type ChargeId, isCharge } from '../ledger/charges.js';
import { ensure, type TracedLine, toCents } from '../ledger/ledger.js';
import type { MonthBook } from '../schedule-1/month-book.js';
import type { Piece } from './check.js';

export const BASES = ['withdrawals', 'load', 'exports', 'injections'] as const;
export type Basis = (typeof BASES)[number];

/** A rate that the participant gives. Positive is charged to it. Without a position it is for all on its basis. */
export interface Rate extends Span {
  /** One of lbmp's charges, or the participant's own name for another. */
  charge: string;
  position?: string;
  basis: Basis;
  usdPerMwh?: number;
  usdPerMonth?: number;
  /** What `usdPerMonth` is the product of. */
  capacity?: { mw: number; usdPerKwMonth: number };
}

interface Usage {
  position: string;
  bases: Basis[];
  /** By hour. */
  mwh: number[];
}

/** Each position's billing units (1.9, 1.23). */
function usageOf(day: Positions): Usage[] {
  const flow = (mw: (i: number) => number): number[] => integrated(day, (i) => Math.max(mw(i), 0));
  const tccs = (id: string): number[] =>
    day.hours.map(({ start }) => sumOf(day.tccs, (tcc) => (tcc.id === id && contains(tcc, start) ? tcc.mw : 0)));
  return [
    ...day.consumers.map(
      ({ id, realTime }): Usage => ({ position: id, bases: ['withdrawals', 'load'], mwh: flow((i) => realTime[i]) }),
    ),
    ...day.suppliers.map(
      ({ id, realTime }): Usage => ({ position: id, bases: ['injections'], mwh: flow((i) => realTime[i].actualMw) }),
    ),
    ...day.transfers.map(({ id, source, sink, realTime }): Usage => {
      const bases: Basis[] = sink.kind === 'proxy' ? ['withdrawals', 'exports'] : [];
      if (source.kind === 'proxy') bases.push('injections');
      return { position: id, bases, mwh: flow((i) => realTime[i]?.actualMw ?? 0) };
    }),
    ...day.virtuals.map(({ id, clearedMw }): Usage => ({ position: id, bases: [], mwh: clearedMw })),
    ...[...new Set(day.tccs.map(({ id }) => id))].map((id): Usage => ({ position: id, bases: [], mwh: tccs(id) })),
  ];
}

/** A charge of the participant's own naming is booked as `other`, with that name in its item. */
function bookedAs(name: string, ...item: string[]): { charge: ChargeId; item: string } {
  const [charge, parts] = isCharge(name) ? [name, item] : (['other', [name, ...item]] as const);
  return { charge, item: parts.filter(Boolean).join(', ') };
}

function byCharge(rates: Rate[]): Map<string, Rate[]> {
  const groups = new Map<string, Rate[]>();
  for (const rate of rates) ensure(groups, rate.charge, () => []).push(rate);
  return groups;
}

/** Charges one month at the given rates, a day at a time. A line is rounded once for the month. */
export class MonthAtRates {
  readonly pieces: Piece[] = [];
  private readonly perMwh: Map<string, Rate[]>;
  private readonly perMonth: Map<string, Rate[]>;
  /** Unrounded dollars so far, by charge and position. */
  private readonly totals = new Map<string, number>();

  constructor(
    private readonly customer: string,
    private readonly month: Month,
    rates: Rate[],
  ) {
    this.perMwh = byCharge(rates.filter(({ usdPerMwh }) => usdPerMwh !== undefined));
    this.perMonth = byCharge(rates.filter(({ usdPerMonth }) => usdPerMonth !== undefined));
  }

  chargeDay(day: Positions): TracedLine[] {
    if (this.perMwh.size === 0) return [];
    const usages = usageOf(day);
    const whole = { start: day.hours[0].start, end: day.hours[day.hours.length - 1].end };
    return [...this.perMwh].flatMap(([name, all]) => {
      const today = all.filter((rate) => overlapSeconds(rate, whole) > 0);
      return usages.flatMap((usage) => {
        const isOwn = ({ position }: Rate): boolean => position === usage.position;
        const isGeneral = ({ position, basis }: Rate): boolean => position === undefined && usage.bases.includes(basis);
        if (!all.some((rate) => isOwn(rate) || isGeneral(rate))) return [];
        return this.line(day, name, usage, [...today.filter(isOwn), ...today.filter(isGeneral)]);
      });
    });
  }

  /** The first of `rates` that covers an hour holds in it. */
  private line({ date, hours }: Positions, name: string, { position, mwh }: Usage, rates: Rate[]): TracedLine[] {
    const key = `${name}\0${position}`;
    const [quantities, cents] = [hours.map(() => 0), hours.map(() => 0)];
    for (const [h, { start, end }] of hours.entries()) {
      if (mwh[h] === 0) continue;
      const rate = rates.find((one) => contains(one, start))?.usdPerMwh;
      const usd = rate === undefined ? undefined : -mwh[h] * rate;
      this.pieces.push({ start, end, charge: name, item: position, usd, period: date });
      if (usd === undefined) continue;
      const before = this.totals.get(key) ?? 0;
      this.totals.set(key, before + usd);
      [quantities[h], cents[h]] = [mwh[h], toCents(before + usd) - toCents(before)];
    }
    if (quantities.every((quantity) => quantity === 0)) return [];
    return [{ account: this.customer, ...bookedAs(name, position), quantities, cents, entries: [] }];
  }

  /** A rate by the month is charged in full, however few days are settled, and by days if it holds for only some. */
  chargeMonth(book: MonthBook): void {
    const month = monthSpan(this.month);
    const days = (seconds: number): number => Math.round(seconds / 86_400);
    for (const [name, all] of this.perMonth) {
      const current = all.filter((rate) => overlapSeconds(rate, month) > 0);
      if (current.length === 0) this.pieces.push({ ...month, charge: name, item: '', period: this.month });
      for (const { position = '', usdPerMonth = 0, capacity, ...rate } of current) {
        const [held, ofMonth] = [days(overlapSeconds(rate, month)), days(month.end - month.start)];
        const cents = toCents((-usdPerMonth * held) / ofMonth);
        const { charge, item } = bookedAs(name, position, this.perMwh.has(name) ? 'by the month' : '');
        book.enter(this.customer, charge, cents, 0, item);
        this.pieces.push({ ...month, charge: name, item: position, usd: cents / 100, period: this.month });
        const price = capacity
          ? `${amount(capacity.mw, 3)} MW at ${dollars(capacity.usdPerKwMonth, 2)} per kW-month`
          : `${dollars(usdPerMonth, 2)} a month`;
        const time = held === ofMonth ? 'the whole month' : `${held} of ${ofMonth} days`;
        book.notes.push({ text: `${[name, position].filter(Boolean).join(', ')}: ${price}, for ${time}.` });
      }
    }
  }
}
