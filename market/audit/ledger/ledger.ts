import { contains, hoursIn } from '../../calendar/time.js';
import type { Transaction } from '../../case/timeline.js';
import type { Prices } from '../../results/clearing.js';
import type { DayAheadHour } from '../../results/day-ahead.js';
import type { IntervalResult } from '../../results/real-time.js';
import { total } from '../arithmetic.js';
import type { Findings, Log, Range } from '../findings.js';
import type { Layout } from '../layout.js';
import type { StoredBilling, StoredLine } from '../stored.js';
import { HALF_CENT } from '../tolerances.js';
import { checkPools } from './pools.js';
import { type Position, Positions } from './positions.js';

const HEAD_NAMES = {
  regulation: 'regulation',
  spinning: 'spinning',
  nonSynchronized: 'non-synchronized',
  thirtyMinute: 'thirty-minute',
  tuc: 'tuc',
  energy: 'energy',
} satisfies Record<Position['head'], string>;

/** The charges that share out an account's energy by tariff section. The audit checks their total. */
const ENERGY_CHARGES = {
  'day-ahead-energy': /^day-ahead-(sale|purchase|virtual|hub|replacement)$/,
  'real-time-energy':
    /^((withdrawal|injection)-(above|below)-schedule|(virtual-(supply|load)|capacity-limited)-balance|hub-(injection|withdrawal)|(regulating|limited-storage)-energy|real-time-replacement)$/,
};
const OWN_CHARGES = /^((day-ahead|real-time)-(regulation|spinning|non-synchronized|thirty-minute|tuc)|tcc-payment)$/;

function headOf(charge: string): string | undefined {
  return OWN_CHARGES.test(charge) ? charge : Object.entries(ENERGY_CHARGES).find(([, is]) => is.test(charge))?.[0];
}

interface Expected {
  subject: string;
  head: string;
  /** By hour. */
  dollars: Range[];
  lines: StoredLine[];
}

/** The other side of every line is the clearing account, so the lines sum to nothing. */
export function checkLedgerSum(log: Log, lines: StoredLine[]): void {
  for (const { account, charge, cents } of lines)
    log.holds('ledger', account, cents.every(Number.isInteger), `its ${charge} is not in whole cents`);
  const cents = total(lines, (line) => total(line.cents, (amount) => amount));
  log.equal('ledger', 'the clearing account', 'its balance', -cents / 100, 0, 0);
  checkPools(log, lines);
}

/** What a day's energy, usage, reserve and congestion lines must come to, worked out as the intervals go by. */
export class LedgerAudit {
  private readonly expected = new Map<string, Expected>();
  private readonly positions: Positions;
  private readonly rents: number[];
  /** Heads that a rule outside the audit's reach reprices. */
  private readonly excused = new Set<string>();
  private waiting: IntervalResult[] = [];

  constructor(
    layout: Layout,
    private readonly hours: DayAheadHour[],
    private readonly billing?: StoredBilling,
  ) {
    this.positions = new Positions(layout, billing);
    this.rents = hours.map((hour, h) => {
      const scheduled = this.positions.dayAhead(hour);
      for (const position of scheduled) this.earn('day-ahead', position, h, position.price(hour.prices));
      for (const { id, customer, mw, injection, withdrawal, ...span } of billing?.tccs ?? []) {
        const [from, to] = [injection, withdrawal].map((end) => this.positions.priceAt(end)(hour.prices).congestion);
        if (contains(span, hour.start)) this.add(this.entry(customer, 'tcc-payment', id), h, [mw * (to - from)]);
      }
      for (const { transaction } of hour.transactions) this.excuseSpecialTerms(transaction);
      return -total(scheduled, ({ mw, congestion }) => mw * (congestion?.(hour.prices) ?? 0));
    });
    for (const { id, customer } of layout.system.loads)
      if (this.outsideServicesTariff(customer)) this.excused.add(keyOf(customer, 'real-time-energy', id));
  }

  interval(result: IntervalResult): void {
    if (this.waiting.length > 0 && this.hourOf(this.waiting[0]) !== this.hourOf(result)) this.balanceHour();
    this.waiting.push(result);
  }

  check(lines: StoredLine[], findings: Findings): void {
    this.balanceHour();
    for (const line of lines) {
      const head = headOf(line.charge);
      if (head) this.entry(line.account, head, line.item).lines.push(line);
    }
    const rentLines = lines.filter(({ charge }) => charge === 'congestion-rent' || charge === 'tcc-payment');
    for (const [h, { start }] of this.hours.entries()) {
      const log = findings.at('ledger', start);
      const paid = (some: StoredLine[]): number => total(some, ({ cents }) => cents[h]) / 100;
      for (const [key, { subject, head, dollars, lines: own }] of this.expected) {
        const tolerance = HALF_CENT * Math.max(own.length, 1);
        if (!this.excused.has(key))
          log.within('ledger-lines', subject, `its ${head}`, paid(own), dollars[h], tolerance);
      }
      log.equal(
        'ledger-lines',
        'congestion rent',
        'what TCCs and owners receive',
        paid(rentLines),
        this.rents[h],
        HALF_CENT,
      );
    }
  }

  private hourOf({ start }: IntervalResult): number {
    return this.hours.findIndex((hour) => contains(hour, start));
  }

  /** 4.5: each interval's departure from the day-ahead schedule, at its own price and for its own length. */
  private balanceHour(): void {
    const intervals = this.waiting;
    this.waiting = [];
    const h = intervals.length > 0 ? this.hourOf(intervals[0]) : -1;
    if (h < 0) return;
    const boughtBack = this.positions.dayAhead(this.hours[h]).map((position) => ({ ...position, mw: -position.mw }));
    const mean = (price: (prices: Prices) => number): number =>
      total(intervals, (one) => price(one.prices) * hoursIn(one));
    // 4.5.3.4 charges for an hour's shortfall of a demand reduction, so its load does not buy that energy again.
    const reducedMw = (interval: IntervalResult, i: number): number => {
      const [scheduledMw, { actualMw }] = [this.hours[h].units[i].outputMw, interval.units[i]];
      const actualMwh = total(intervals, (one) => one.units[i].actualMw * hoursIn(one));
      const shortMwh = scheduledMw - Math.max(actualMwh, 0);
      return shortMwh < 5e-5 ? actualMw : actualMw + ((scheduledMw - actualMw) * shortMwh) / (scheduledMw - actualMwh);
    };
    for (const interval of intervals) {
      for (const { transaction } of interval.transactions) this.excuseSpecialTerms(transaction);
      for (const position of [
        ...this.positions.realTime(interval, this.hours[h], (i) => reducedMw(interval, i)),
        ...boughtBack,
      ]) {
        const price = position.atMean ? mean(position.price) : position.price(interval.prices);
        this.earn('real-time', position, h, price * hoursIn(interval));
      }
    }
  }

  private outsideServicesTariff(customer: string): boolean {
    return !!this.billing?.customers.some(({ id, servicesTariff }) => id === customer && !servicesTariff);
  }

  /** Replacement energy at a penalty rate (16.3.4), and service set to a generator's actual output (16.3.4.1). */
  private excuseSpecialTerms(transaction: Transaction): void {
    const { source, sink } = transaction;
    const seller = this.positions.holderAt(source) ?? transaction;
    if (sink.kind !== 'market' || source.kind === 'generator') {
      for (const market of this.outsideServicesTariff(seller.customer) ? ['day-ahead', 'real-time'] : [])
        this.excused.add(keyOf(seller.customer, `${market}-energy`, seller.id));
    }
    const classed = this.billing?.generators.some(({ id, scheduleClass }) => id === source.id && scheduleClass);
    if (source.kind !== 'generator' || !classed) return;
    for (const { customer, id } of [seller, transaction, this.positions.holderAt(sink) ?? transaction])
      for (const head of ['real-time-energy', 'real-time-tuc']) this.excused.add(keyOf(customer, head, id));
  }

  private earn(market: string, { account, head, item, mw, uncertainMw = 0 }: Position, h: number, rate: number): void {
    if (mw === 0 && uncertainMw === 0) return;
    this.add(this.entry(account, `${market}-${HEAD_NAMES[head]}`, item), h, [mw * rate, (mw - uncertainMw) * rate]);
  }

  private add({ dollars }: Expected, h: number, possible: number[]): void {
    dollars[h][0] += Math.min(...possible);
    dollars[h][1] += Math.max(...possible);
  }

  private entry(account: string, head: string, item: string): Expected {
    const key = keyOf(account, head, item);
    const entry = this.expected.get(key) ?? {
      subject: `${item} of ${account}`,
      head,
      dollars: this.hours.map((): Range => [0, 0]),
      lines: [],
    };
    this.expected.set(key, entry);
    return entry;
  }
}

function keyOf(...parts: string[]): string {
  return parts.join('\0');
}
