import { dateOf, type Span } from '../../calendar/time.js';
import { sum, sumOf } from '../../numbers.js';
import type { Period } from '../inputs/positions.js';
import { allocate, type Share } from '../ledger/allocate.js';
import type { Book, OpenLine } from '../ledger/book.js';
import type { ChargeId } from '../ledger/charges.js';
import { ensure, ISO, sortedBy, toCents } from '../ledger/ledger.js';
import { hasStationPower, type Recovery, UPLIFTS, type Uplift } from '../ledger/uplifts.js';
import { exactMwh, type Withdrawal } from './billing-units.js';

/** Money to be shared out. Positive is paid to customers. */
export interface Pool extends Recovery {
  /** By hour, or one figure for the day. */
  cents: number[];
  /** The day's amount for the Station Power charge, where it is not the sum of the hours. */
  dayCents?: number;
}

/** What the payments written so far have cost, by the uplift and area that bear them. */
export function poolsOf(book: Book): Pool[] {
  const pools = new Map<string, Pool>();
  for (const line of book.lines) {
    const { recovery } = line;
    if (!recovery) continue;
    const pool = ensure(pools, `${recovery.uplift} ${recovery.area}`, () => ({ ...recovery, cents: [] }));
    for (const [h, cents] of line.cents.entries()) {
      const k = UPLIFTS[recovery.uplift].period === 'hour' ? h : 0;
      pool.cents[k] = (pool.cents[k] ?? 0) - cents;
    }
  }
  return sortedBy(pools, ([key]) => key).map(([, pool]) => pool);
}

function isAmong(among: Uplift['among'], name: string | undefined, { area }: Withdrawal): boolean {
  if (among === 'withdrawals') return true;
  return area !== undefined && (among === 'load' || area[among] === name);
}

/** A customer's withdrawals among those that share a pool. */
interface Bearer {
  account: string;
  withdrawals: Withdrawal[];
}

function bearersOf(withdrawals: Withdrawal[]): Bearer[] {
  const byCustomer = new Map<string, Withdrawal[]>();
  for (const withdrawal of withdrawals) ensure(byCustomer, withdrawal.customer, () => []).push(withdrawal);
  return [...byCustomer].map(([account, own]) => ({ account, withdrawals: own }));
}

function sharesOf(bearers: Bearer[], mwhOf: (mwh: number[]) => number): Share[] {
  return bearers
    .map(({ account, withdrawals }) => ({ account, weight: exactMwh(sumOf(withdrawals, ({ mwh }) => mwhOf(mwh))) }))
    .filter(({ weight }) => weight > 0);
}

function totalOf(shares: Share[]): number {
  return exactMwh(sumOf(shares, ({ weight }) => weight));
}

/** Shares out pools by withdrawals: the formula that 6.1.6 to 6.1.12 repeat. */
export class Recoverer {
  private readonly day: Span;

  constructor(
    private readonly book: Book,
    private readonly hours: Period[],
    private readonly withdrawals: Withdrawal[],
  ) {
    this.day = { start: hours[0].start, end: hours[hours.length - 1].end };
  }

  /** An hour with no withdrawals is shared by the day's. With none all day, the ISO holds the amount and says so. */
  recover(pool: Pool): void {
    const { uplift: id, area = '' } = pool;
    const { among, period, title } = UPLIFTS[id];
    const eligible = this.withdrawals.filter((withdrawal) => isAmong(among, pool.area, withdrawal));
    const bearers = bearersOf(eligible.filter(({ kind }) => kind !== 'station-power'));
    const daily = sharesOf(bearers, sum);
    if (daily.length === 0) {
      if (pool.cents.every((cents) => cents === 0)) return;
      for (const [k, cents] of pool.cents.entries()) this.book.line(ISO.unallocated, id, area).post(k, 0, cents / 100);
      const where = area === '' ? '' : ` in ${area}`;
      this.book.notes.push({
        text: `${title}: nobody withdrew energy${where} on ${dateOf(this.day.start)}, so "${ISO.unallocated}" holds the amount.`,
      });
      return;
    }
    const lines = this.linesOf(id, area);
    for (const [k, cents] of pool.cents.entries()) {
      if (cents === 0) continue;
      const hourly = period === 'hour' ? sharesOf(bearers, (mwh) => mwh[k]) : [];
      share(lines, k, period === 'hour' ? this.hours[k] : this.day, cents, hourly.length > 0 ? hourly : daily);
    }
    if (!hasStationPower(id)) return;

    const [dayDollars, totalMwh] = [(pool.dayCents ?? sum(pool.cents)) / 100, totalOf(daily)];
    const stations = sharesOf(bearersOf(eligible.filter(({ kind }) => kind === 'station-power')), sum);
    let stationCents = 0;
    for (const { account, weight } of stations) {
      const cents = toCents((dayDollars * weight) / totalMwh);
      if (cents === 0) continue;
      stationCents += cents;
      enter(this.book.line(account, `${id}-station-power`, area), 0, this.day, weight, cents, [dayDollars, totalMwh]);
    }
    if (stationCents !== 0) share(this.linesOf(`${id}-adjustment`, area), 0, this.day, -stationCents, daily);
  }

  /** Creates each account's line once. */
  private linesOf(charge: ChargeId, area: string): (account: string) => OpenLine {
    const lines = new Map<string, OpenLine>();
    return (account) => ensure(lines, account, () => this.book.line(account, charge, area));
  }
}

function share(lineOf: (account: string) => OpenLine, k: number, span: Span, pool: number, shares: Share[]): void {
  const inputs = [pool / 100, totalOf(shares)];
  const parts = allocate(pool, shares) ?? [];
  for (let s = 0; s < parts.length; s++) enter(lineOf(shares[s].account), k, span, shares[s].weight, parts[s], inputs);
}

function enter(line: OpenLine, k: number, span: Span, mwh: number, cents: number, inputs: number[]): void {
  line.post(k, mwh, cents / 100);
  line.show(span, mwh, cents / 100, inputs);
}
