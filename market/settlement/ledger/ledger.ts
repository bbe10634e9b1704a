import type { DispatchDate, Instant, Span } from '../../calendar/time.js';
import { sum, sumOf } from '../../numbers.js';
import { hundredths } from '../../words.js';
import type { ChargeId } from './charges.js';
import type { ResidualAccount } from './residual-parts.js';

/**
 * One account's entries under one charge for one thing. The other side of every entry is the ISO's clearing
 * account, so the lines of a day or a month that balances sum to zero.
 */
export interface LedgerLine {
  /** A customer, or one of the ISO's own accounts. */
  account: string;
  charge: ChargeId;
  /** The generator, load, bid, transaction, contract or area. Empty for the account as a whole. */
  item: string;
  /** MWh for each hour, or a single figure when the charge is by the day or month. Energy sold is positive. */
  quantities: number[];
  /** In step with `quantities`. Positive is paid to the account, negative is charged to it. */
  cents: number[];
  /** How much of an energy line's total is the Marginal Losses Component (16.2.2.4), and how much congestion. */
  lossCents?: number;
  congestionCents?: number;
}

/** One step of a line's arithmetic. Too many to store: they are worked out again on request. */
export interface Entry extends Span {
  quantity: number;
  /** Unrounded dollars. Under a guarantee it is a term of the sum that is then floored at zero. */
  amount: number;
  /** The figures that its charge's `inputs` name. */
  inputs: number[];
}

export interface TracedLine extends LedgerLine {
  entries: Entry[];
}

/** A customer's MWh, as the monthly charges count them. */
export interface BillingUnits {
  customer: string;
  injection: number;
  withdrawal: number;
  /** The parts of `withdrawal` that are exports and wheels, and load in zone J. */
  exported: number;
  city: number;
  /** Pumping, and load that ran backwards: the budget charge alone counts them (1.1, 1.9). */
  negativeInjection: number;
  negativeWithdrawal: number;
  virtual: number;
  tcc: number;
  demandResponse: number;
}

/** An hour's imbalance inside Schedule 4's band. Positive was taken, and is owed in kind. */
export interface BandImbalance {
  customer: string;
  /** The load or export. */
  load: string;
  at: Instant;
  mwh: number;
  /** What it costs if it is not returned, $/MWh. */
  rate: number;
}

/** Inadvertent energy owed to a neighbour in kind, MWh (6.4.2). */
export interface InadvertentBalance {
  area: string;
  onPeak: number;
  offPeak: number;
}

export interface DaySettlement {
  date: DispatchDate;
  hours: Span[];
  /** By account, charge and item. */
  lines: LedgerLine[];
  residual: ResidualAccount;
  units: BillingUnits[];
  bandImbalances: BandImbalance[];
  inadvertent: InadvertentBalance[];
  notes: Note[];
}

export type TracedDay = Omit<DaySettlement, 'lines'> & { lines: TracedLine[] };

/** A day's detail behind an invoice. */
export type DayDetail = Pick<TracedDay, 'date' | 'hours' | 'lines' | 'units'>;

/** Something that the reader of a bill must be told. Without an account it concerns everyone. */
export interface Note {
  account?: string;
  text: string;
}

export function distinct(notes: Note[]): Note[] {
  return [...new Map(notes.map((note) => [JSON.stringify(note), note])).values()];
}

export const ISO_PREFIX = 'ISO: ';

/** What the ISO holds or passes on. The first two are emptied at the month's end. */
export const ISO = {
  financialImpact: `${ISO_PREFIX}financial impact charges`,
  stormWatch: `${ISO_PREFIX}storm watch`,
  owners: `${ISO_PREFIX}transmission owners`,
  payback: `${ISO_PREFIX}inadvertent payback`,
  demandReduction: `${ISO_PREFIX}demand reductions`,
  budget: `${ISO_PREFIX}budget`,
  thirdParties: `${ISO_PREFIX}third parties`,
  unallocated: `${ISO_PREFIX}unallocated`,
} as const;

export function isIsoAccount(account: string): boolean {
  return (Object.values(ISO) as string[]).includes(account);
}

export function centsOf(lines: readonly LedgerLine[]): number {
  return sumOf(lines, ({ cents }) => sum(cents));
}

/** What is left in the ISO's clearing account. Anything but zero is a fault. */
export function imbalanceCents({ lines }: Pick<DaySettlement, 'lines'>): number {
  return 0 - centsOf(lines);
}

export function keyOf({ account, charge, item }: Pick<LedgerLine, 'account' | 'charge' | 'item'>): string {
  return `${account}\0${charge}\0${item}`;
}

/** By code point, so that no locale changes a ledger. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

export function sortedBy<T>(items: Iterable<T>, key: (item: T) => string): T[] {
  return [...items]
    .map((item) => ({ item, key: key(item) }))
    .sort((a, b) => compareText(a.key, b.key))
    .map(({ item }) => item);
}

/** A map's value, made if it is not there yet. */
export function ensure<K, V>(map: Map<K, V>, key: K, make: () => V): V {
  let value = map.get(key);
  if (value === undefined) {
    value = make();
    map.set(key, value);
  }
  return value;
}

/** Half a cent goes away from zero, so that a charge and its reversal cancel. */
export function toCents(dollars: number): number {
  return hundredths(dollars);
}
