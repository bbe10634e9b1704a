import { dateOf, type Span } from '../calendar/time.js';
import { sum, sumOf } from '../numbers.js';
import { allocate, type Share } from './allocate.js';
import { exactMwh, type Withdrawal } from './billing-units.js';
import type { Book } from './book.js';
import type { ChargeId } from './charges.js';
import { ensure, ISO, sortedBy, toCents } from './ledger.js';
import type { Period } from './positions.js';
import { hasStationPower, type Recovery, UPLIFTS, type Uplift } from './uplifts.js';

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

function sharesOf(withdrawals: Withdrawal[], mwhOf: (mwh: number[]) => number): Share[] {
  const weights = new Map<string, number>();
  for (const { customer, mwh } of withdrawals)
    weights.set(customer, exactMwh((weights.get(customer) ?? 0) + mwhOf(mwh)));
  return [...weights].flatMap(([account, weight]) => (weight > 0 ? [{ account, weight }] : []));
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

  /** An hour with no withdrawals goes by the day's. With none all day, the ISO holds the amount and says so. */
  recover(pool: Pool): void {
    const { uplift: id, area = '' } = pool;
    const { among, period, title } = UPLIFTS[id];
    const eligible = this.withdrawals.filter((withdrawal) => isAmong(among, pool.area, withdrawal));
    const bearers = eligible.filter(({ kind }) => kind !== 'station-power');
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
    for (const [k, cents] of pool.cents.entries()) {
      if (cents === 0) continue;
      const hourly = period === 'hour' ? sharesOf(bearers, (mwh) => mwh[k]) : [];
      this.share(id, area, k, period === 'hour' ? this.hours[k] : this.day, cents, hourly.length > 0 ? hourly : daily);
    }
    if (!hasStationPower(id)) return;

    const [dayDollars, totalMwh] = [(pool.dayCents ?? sum(pool.cents)) / 100, totalOf(daily)];
    let stationCents = 0;
    for (const { account, weight } of sharesOf(
      eligible.filter(({ kind }) => kind === 'station-power'),
      sum,
    )) {
      const cents = toCents((dayDollars * weight) / totalMwh);
      stationCents += cents;
      if (cents !== 0)
        this.enter(account, `${id}-station-power`, area, 0, this.day, weight, cents, [dayDollars, totalMwh]);
    }
    if (stationCents !== 0) this.share(`${id}-adjustment`, area, 0, this.day, -stationCents, daily);
  }

  private share(charge: ChargeId, area: string, k: number, span: Span, pool: number, shares: Share[]): void {
    const inputs = [pool / 100, totalOf(shares)];
    for (const [s, cents] of (allocate(pool, shares) ?? []).entries()) {
      this.enter(shares[s].account, charge, area, k, span, shares[s].weight, cents, inputs);
    }
  }

  private enter(
    account: string,
    charge: ChargeId,
    area: string,
    k: number,
    span: Span,
    mwh: number,
    cents: number,
    inputs: number[],
  ): void {
    const line = this.book.line(account, charge, area);
    line.post(k, mwh, cents / 100);
    line.show(span, mwh, cents / 100, inputs);
  }
}
