import { total } from '../arithmetic.js';
import type { CheckId } from '../checks.js';
import type { Log } from '../findings.js';
import type { StoredLine } from '../stored.js';
import { CENT, HALF_CENT } from '../tolerances.js';

export const ISO = {
  financialImpact: 'ISO: financial impact charges',
  stormWatch: 'ISO: storm watch',
  owners: 'ISO: transmission owners',
  payback: 'ISO: inadvertent payback',
  demandReductions: 'ISO: demand reductions',
  budget: 'ISO: budget',
  thirdParties: 'ISO: third parties',
  unallocated: 'ISO: unallocated',
};

/** The charges that divide an account's energy by tariff section. The audit checks their total. */
const ENERGY_CHARGES = Object.entries({
  'day-ahead-energy': /^day-ahead-(sale|purchase|virtual|hub|replacement)$/,
  'real-time-energy':
    /^((withdrawal|injection)-(above|below)-schedule|(virtual-(supply|load)|capacity-limited)-balance|hub-(injection|withdrawal)|(regulating|limited-storage|uncompensated)-energy|real-time-replacement)$/,
});

export function headOf(charge: string): string {
  return ENERGY_CHARGES.find(([, is]) => is.test(charge))?.[0] ?? charge;
}

function checkOf(head: string): CheckId {
  if (/(guarantee|assurance|claim|financial-impact)$|^demand-(reduction|response)$/.test(head)) return 'side-payments';
  return /^(day-ahead|real-time|self-supply|tcc|energy)-|^demand-reduction-imbalance$/.test(head)
    ? 'ledger-lines'
    : 'shares';
}

/** The uplift that recovers a payment, and the zone, subzone or district that bears it. */
export type Bearer = [uplift: string, area?: string];

/** Dollars, and how far rounding to cents may have moved them. */
export type Sum = [usd: number, slack: number];

export interface Pool {
  uplift: string;
  area: string;
  /** The lines that it pays for. */
  lines: Set<Line>;
}

/** What one account should get under one head for one item, by hour. A line by the day or month has one period. */
export class Line {
  readonly usd: number[] = [];
  readonly slack: number[] = [];

  add(period: number, usd: number, slack = 0): void {
    this.usd[period] = (this.usd[period] ?? 0) + usd;
    if (slack > 0) this.slack[period] = (this.slack[period] ?? 0) + slack;
  }

  /** As the ledger holds it. A figure that lies on a half cent may have gone either way. */
  rounded(period: number): Sum {
    const [usd, slack] = [this.usd[period] ?? 0, this.slack[period] ?? 0];
    return [toPlaces(usd, 2), slack + (slack > 0 ? CENT : doubtOf(usd, 2))];
  }
}

interface Entry {
  account: string;
  head: string;
  item: string;
  /** One for each bearer, since each is rounded on its own. */
  parts: Map<string, Line>;
  stored: StoredLine[];
}

/** A day's or a month's ledger as the audit works it out. Whatever it does not hold must be zero. */
export class Bill {
  readonly pools = new Map<string, Pool>();
  private readonly entries = new Map<string, Entry>();

  line(account: string, head: string, item: string, bearer?: Bearer): Line {
    const { parts } = this.entry(account, head, item);
    const [uplift = '', area = ''] = bearer ?? [];
    const key = `${uplift}\0${area}`;
    const line = parts.get(key) ?? new Line();
    parts.set(key, line);
    if (bearer) {
      const pool = this.pools.get(key) ?? { uplift, area, lines: new Set() };
      this.pools.set(key, pool);
      pool.lines.add(line);
    }
    return line;
  }

  /** Divides a sum by weights, to the nearest cent either way. With no weights, the ISO holds it. */
  share(head: string, item: string, period: number, [usd, slack]: Sum, weights: Map<string, number>): void {
    if (usd === 0 && slack === 0) return;
    const whole = total(weights.values(), (weight) => weight);
    if (whole <= 0) this.line(ISO.unallocated, head, item).add(period, usd, slack);
    // Billing units are kept to a millionth of a MWh.
    const least = HALF_CENT + (Math.abs(usd) * 2e-6) / whole;
    for (const [account, weight] of weights) {
      if (weight <= 0) continue;
      const line = this.line(account, head, item);
      const again = line.usd[period] === undefined ? 0 : HALF_CENT;
      line.add(period, (usd * weight) / whole, (slack * weight) / whole + least + again);
    }
  }

  /** Compares in both directions, so that a line with no rule fails, and so does a payment with no line. */
  compare(lines: StoredLine[], logAt: (period: number) => Log): void {
    for (const line of lines) this.entry(line.account, headOf(line.charge), line.item).stored.push(line);
    for (const { account, head, item, parts, stored } of this.entries.values()) {
      const [own, check] = [[...parts.values()], checkOf(head)];
      const subject = item === '' ? account : `${item} of ${account}`;
      const periods = Math.max(...own.map(({ usd }) => usd.length), ...stored.map(({ cents }) => cents.length));
      const roundings = Math.max(own.length, stored.length);
      for (let k = 0; k < periods; k++) {
        const tolerance = HALF_CENT * roundings + total(own, ({ slack }) => slack[k] ?? 0);
        const due = total(own, ({ usd }) => usd[k] ?? 0);
        logAt(k).equal(check, subject, `its ${head}`, storedUsd(stored, k), due, tolerance);
      }
    }
  }

  private entry(account: string, head: string, item: string): Entry {
    const key = `${account}\0${head}\0${item}`;
    const entry = this.entries.get(key) ?? { account, head, item, parts: new Map(), stored: [] };
    this.entries.set(key, entry);
    return entry;
  }
}

/** In one period, or in all. */
export function storedUsd(lines: StoredLine[], period?: number): number {
  return total(lines, ({ cents }) => (period === undefined ? total(cents, (one) => one) : (cents[period] ?? 0))) / 100;
}

export function addTo<Key>(sums: Map<Key, number>, key: Key, amount: number): void {
  sums.set(key, (sums.get(key) ?? 0) + amount);
}

export function toCents(usd: number): number {
  return Math.sign(usd) * Math.round(100 * Math.abs(usd) + 1e-6);
}

/** How far two roundings of a figure may differ: by the last place if it lies on a half, and otherwise not at all. */
export function doubtOf(figure: number, places: number): number {
  return Math.abs(Math.abs((figure * 10 ** places) % 1) - 0.5) < 1e-3 ? 10 ** -places : 0;
}

export function toPlaces(figure: number, places: number): number {
  return Number(figure.toFixed(places));
}
