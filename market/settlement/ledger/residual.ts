import { posted } from '../../numbers.js';
import type { Period, Price } from '../inputs/positions.js';
import { toCents } from './ledger.js';
import { RESIDUAL_PARTS, type ResidualAccount, type ResidualPart } from './residual-parts.js';

/** The parts that 6.1.8.1.1's two terms leave out. The rest explain the difference between those terms. */
const FURTHER_PARTS = ['imbalance-premiums', 'hourly-averaging', 'storm-watch', 'rounding'] as const;
export type FurtherPart = (typeof FURTHER_PARTS)[number];

/** Where each component of one market's prices is gathered, by hour. */
type Components = Record<'energy' | 'losses' | 'congestion', number[]>;

/** Gathers the terms of 6.1.8.1.1 from quantities and prices. It never looks at the clearing account's balance. */
export class Residual {
  private readonly customerPayments: number[];
  private readonly isoPayments: number[];
  private readonly rent: number[];
  private readonly parts: Record<ResidualPart, number[]>;
  private readonly dayAhead: Components;
  private readonly realTime: Components;

  constructor(hours: number) {
    const zeros = (): number[] => new Array(hours).fill(0);
    [this.customerPayments, this.isoPayments, this.rent] = [zeros(), zeros(), zeros()];
    const parts = mapParts(zeros);
    this.parts = parts;
    this.dayAhead = { energy: parts['day-ahead-imbalance'], losses: parts['day-ahead-losses'], congestion: this.rent };
    this.realTime = {
      energy: parts['unaccounted-energy'],
      losses: parts['real-time-losses'],
      congestion: parts['real-time-congestion'],
    };
  }

  /** Energy that the ISO buys (positive) or sells at the LBMP. */
  traded(period: Period, mwh: number, price: Price): void {
    const rate = period.market === 'day-ahead' ? price.lbmp - price.congestion : price.lbmp;
    if (mwh > 0) this.isoPayments[period.hour] += mwh * rate;
    else this.customerPayments[period.hour] -= mwh * rate;
    this.explain(period, mwh, price);
  }

  /** Real-time energy that the ISO receives (positive) or gives with no payment at the LBMP. */
  unpriced(period: Period, mwh: number, price: Price): void {
    this.parts['unpriced-energy'][period.hour] += mwh * price.lbmp;
    this.explain(period, mwh, price);
  }

  add(part: FurtherPart, hour: number, dollars: number): void {
    this.parts[part][hour] += dollars;
  }

  /** A cost that the ISO pays out of the residual, in dollars. Negative is a receipt. */
  pay(part: Exclude<ResidualPart, FurtherPart>, hour: number, dollars: number): void {
    this.isoPayments[hour] += dollars;
    this.parts[part][hour] -= dollars;
  }

  /** Names the cause of some of the gap between injections and withdrawals. The total does not change. */
  attribute(part: ResidualPart, period: Period, dollars: number): void {
    this.parts[part][period.hour] += dollars;
    this.componentsOf(period).energy[period.hour] -= dollars;
  }

  close(): ResidualAccount {
    const congestionRentCents = this.rent.map(toCents);
    for (const [h, rent] of this.rent.entries()) this.add('rounding', h, rent - congestionRentCents[h] / 100);
    const cents = this.customerPayments.map((receipts, h) =>
      toCents(FURTHER_PARTS.reduce((total, part) => total + this.parts[part][h], receipts - this.isoPayments[h])),
    );
    return {
      customerPayments: this.customerPayments.map(posted),
      isoPayments: this.isoPayments.map(posted),
      parts: mapParts((part) => this.parts[part].map(posted)),
      cents,
      congestionRentCents,
    };
  }

  private componentsOf({ market }: Period): Components {
    return market === 'day-ahead' ? this.dayAhead : this.realTime;
  }

  private explain(period: Period, mwh: number, price: Price): void {
    const { energy, losses, congestion } = this.componentsOf(period);
    energy[period.hour] -= mwh * price.energy;
    losses[period.hour] -= mwh * price.losses;
    congestion[period.hour] -= mwh * price.congestion;
  }
}

function mapParts(value: (part: ResidualPart) => number[]): Record<ResidualPart, number[]> {
  const parts = Object.keys(RESIDUAL_PARTS) as ResidualPart[];
  return Object.fromEntries(parts.map((part) => [part, value(part)])) as Record<ResidualPart, number[]>;
}
