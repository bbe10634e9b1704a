import { DAY, type DispatchDate, dispatchDay, type Instant } from '../../calendar/time.js';
import type { Log } from '../findings.js';
import type { StoredLine } from '../stored.js';
import type { StoredAmount, StoredBilling } from '../tables.js';
import { CENT } from '../tolerances.js';
import { addTo, Bill, headOf, ISO, storedUsd, toCents, toPlaces } from './bill.js';
import { type Measure, sumOfUnits, type Units } from './billing-units.js';
import { activityRate } from './budget-rates.js';
import type { OwedInKind } from './energy.js';
import { checkLedgerSum, type DayTally } from './ledger.js';
import { monthAfter } from './months.js';

export interface StoredMonth {
  month: string;
  dates: DispatchDate[];
  /** The days' lines, each summed to one figure. */
  dayTotals: StoredLine[];
  lines: StoredLine[];
}

const INJECTED: Measure[] = ['injection', 'pumping'];
const WITHDRAWN: Measure[] = ['load', 'exports'];

function weightsOf(units: Units, measures: Measure[]): Map<string, number> {
  const weights = new Map<string, number>();
  for (const measure of measures) for (const [customer, mwh] of units[measure]) addTo(weights, customer, mwh);
  return weights;
}

/** The sums of a month's stored days, which its invoices must show. */
export class DayTotals {
  private readonly bill = new Bill();

  add(lines: StoredLine[]): void {
    for (const line of lines) this.bill.line(line.account, headOf(line.charge), line.item).add(0, storedUsd([line]));
  }

  check(log: Log, { dayTotals }: StoredMonth): void {
    this.bill.compare(dayTotals, () => log);
  }
}

/** Takes one version's months in order, and works out the charges that are made by the month. */
export class MonthAudit {
  private readonly units = new Map<string, Units>();
  private owed: OwedInKind[] = [];
  /** By customer, how far rounding may have moved what it owes in kind. */
  private readonly doubtMwh = new Map<string, number>();

  /** `first` is the audit of version 1, whose units NERC charges keep (6.1.3.1). */
  constructor(private readonly first?: MonthAudit) {}

  check(log: Log, stored: StoredMonth, billing: StoredBilling, days: DayTally[]): void {
    const { month, lines, dayTotals } = stored;
    const units = sumOfUnits(days.map((day) => day.units));
    this.units.set(month, units);
    const bill = new Bill();
    const paid = (some: StoredLine[], charges: RegExp): number =>
      storedUsd(some.filter(({ charge }) => charges.test(charge)));
    const share = (head: string, usd: number, measures = WITHDRAWN, slack = 0): void =>
      bill.share(head, '', 0, [usd, usd === 0 ? 0 : slack], weightsOf(units, measures));
    const enter = (account: string, head: string, usd: number): void => bill.line(account, head, '').add(0, usd);

    // 6.1.2: a fifth of the budget falls on injections, and what other activity pays is credited in the same ratio.
    const year = Number(month.slice(0, 4));
    const { isoCosts = 0, estimatedWithdrawalMwh } = billing.years.find((row) => row.year === year) ?? {};
    const rate = estimatedWithdrawalMwh ? isoCosts / estimatedWithdrawalMwh : 0;
    const levies: [string, Measure[], number][] = [
      ['injection', INJECTED, 0.2 * rate],
      ['withdrawal', [...WITHDRAWN, 'negativeLoad'], 0.8 * rate],
      ['demand-response', ['demandResponse'], 0.2 * rate],
      ['virtual', ['virtual'], activityRate(billing, 'virtual', year)],
      ['tcc', ['tcc'], activityRate(billing, 'tcc', year)],
    ];
    for (const [name, measures, usdPerMwh] of levies)
      for (const [customer, mwh] of weightsOf(units, measures))
        bill.line(customer, `budget-${name}`, '').add(0, -mwh * usdPerMwh, 1e-3 * usdPerMwh);
    enter(ISO.budget, 'budget-received', -paid(lines, /^budget-(injection|withdrawal)$/));
    const credit = -paid(lines, /^budget-(demand-response|virtual|tcc)$/);
    share('budget-credit-injection', 0.2 * credit, INJECTED, CENT / 2);
    share('budget-credit-withdrawal', 0.8 * credit, [...WITHDRAWN, 'negativeLoad'], CENT / 2);

    const amounts = billing.amounts.filter((amount) => amount.month === month);
    for (const amount of amounts) {
      const { kind, customer } = amount;
      const usd = amount.cents / 100;
      if (kind === 'reliability-penalty') this.reliabilityPenalty(bill, billing, amount);
      else if (kind === 'financial-penalty') {
        enter(customer ?? ISO.thirdParties, kind, -usd);
        share('penalty-credit', usd);
      } else if (!kind.startsWith('non-iso-facilities')) {
        enter(ISO.thirdParties, kind, usd);
        if (kind === 'nerc') {
          const then = (this.first ?? this).unitsIn(billing, monthAfter(month, -4), month);
          bill.share(kind, '', 0, [-usd, 0], then.load);
        } else if (customer === undefined) share(kind, -usd);
        else enter(customer, kind, -usd);
      }
    }

    // 6.1.14 and 4.1.8: the ISO's two holding accounts are emptied.
    const impacts = new Map<string, number>();
    for (const line of dayTotals)
      if (line.charge.endsWith('-financial-impact')) addTo(impacts, line.account, storedUsd([line]));
    for (const usd of impacts.values()) {
      enter(ISO.financialImpact, 'penalty-credit', usd);
      share('penalty-credit', -usd);
    }
    const advanced = paid(dayTotals, /^storm-watch-advance$/);
    enter(ISO.stormWatch, 'storm-watch', -advanced);
    share('storm-watch', advanced, ['city']);

    const { end } = dispatchDay(stored.dates[stored.dates.length - 1]);
    const lapsed = this.lapsedBy(end, days);
    const topRate = lapsed.reduce((top, { rate }) => Math.max(top, rate), 0);
    for (const { customer, item, mwh, rate } of lapsed) {
      const line = bill.line(customer, 'unreturned-imbalance', item);
      const doubt = line.usd.length === 0 ? (this.doubtMwh.get(customer) ?? 0) * topRate : 0;
      // The rate is kept to four decimals.
      line.add(0, -Math.max(mwh, 0) * rate, doubt + 1e-4 * Math.max(mwh, 0));
    }
    share('unreturned-imbalance-credit', -paid(lines, /^unreturned-imbalance$/));

    checkLedgerSum(log, lines);
    bill.compare(lines, () => log);
  }

  /** The tables' units for an earlier month, or else the run's own, or else those of the month that is billed. */
  private unitsIn(billing: StoredBilling, month: string, billed: string): Units {
    const rows = month === billed ? [] : billing.pastUnits.filter((row) => row.month === month);
    const units = sumOfUnits([]);
    for (const { customer, injectionMwh, withdrawalMwh, exportMwh } of rows) {
      addTo(units.injection, customer, injectionMwh);
      addTo(units.load, customer, Math.max(withdrawalMwh - exportMwh, 0));
      addTo(units.exports, customer, Math.min(exportMwh, withdrawalMwh));
    }
    const own = month < billed ? this.units.get(month) : undefined;
    return rows.length > 0 ? units : (own ?? this.units.get(billed) ?? units);
  }

  /** Schedule 11: to the customer named, or half to injections and half to withdrawals in the months of infraction. */
  private reliabilityPenalty(bill: Bill, billing: StoredBilling, penalty: StoredAmount): void {
    const { month, cents, customer, interest, infraction = [month] } = penalty;
    const {
      from,
      to = `${monthAfter(month, 1)}-01`,
      percentPerYear,
    } = interest ?? { from: `${month}-01`, percentPerYear: 0 };
    const days = Math.round((dispatchDay(to).start - dispatchDay(from).start) / DAY);
    const parts = [cents / 100, toCents((cents * percentPerYear * days) / 365e4) / 100];
    for (const [k, head] of ['reliability-penalty', 'reliability-penalty-interest'].entries()) {
      bill.line(ISO.thirdParties, head, '').add(0, parts[k]);
      if (customer !== undefined) bill.line(customer, head, '').add(0, -parts[k]);
    }
    const active = Object.values(this.unitsIn(billing, month, month)).flatMap((byCustomer) => [...byCustomer.keys()]);
    const current = new Set([...active, ...billing.customers.map(({ id }) => id)]);
    for (const then of customer === undefined ? infraction : [])
      for (const [side, measures] of Object.entries<Measure[]>({ injection: ['injection'], withdrawal: WITHDRAWN })) {
        const weights = [...weightsOf(this.unitsIn(billing, then, month), measures)].filter(([who]) =>
          current.has(who),
        );
        const usd = -(parts[0] + parts[1]) / infraction.length / 2;
        bill.share(`reliability-penalty-${side}`, then, 0, [usd, CENT], new Map(weights));
      }
  }

  /** 6.4.1: opposite imbalances undo each other, oldest first. What is left after 30 days lapses. */
  private lapsedBy(until: Instant, days: DayTally[]): OwedInKind[] {
    const fresh = days.flatMap(({ inKind }) =>
      inKind.map((one) => ({ ...one })).sort((a, b) => (a.item < b.item ? -1 : Number(a.item > b.item))),
    );
    for (const { customer, doubtMwh } of fresh) addTo(this.doubtMwh, customer, doubtMwh);
    const all = [...this.owed, ...fresh].sort((a, b) => a.at - b.at);
    const open = new Map<string, OwedInKind[]>();
    for (const next of all) {
      const earlier = (open.get(next.customer) ?? []).filter(({ at, mwh }) => mwh !== 0 && at + 30 * DAY >= next.at);
      for (const old of earlier) {
        if (old.mwh * next.mwh >= 0) break;
        const mwh = Math.sign(old.mwh) * Math.min(Math.abs(old.mwh), Math.abs(next.mwh));
        [old.mwh, next.mwh] = [toPlaces(old.mwh - mwh, 4), toPlaces(next.mwh + mwh, 4)];
      }
      open.set(next.customer, [...earlier, next]);
    }
    this.owed = all.filter(({ at }) => at + 30 * DAY >= until);
    return all.filter(({ at }) => at + 30 * DAY < until);
  }
}
