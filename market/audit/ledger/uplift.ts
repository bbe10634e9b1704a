import { hoursIn } from '../../calendar/time.js';
import { total } from '../arithmetic.js';
import type { StoredLine } from '../stored.js';
import { CENT, HALF_CENT } from '../tolerances.js';
import { addTo, type Bill, headOf, ISO, type Sum, storedUsd } from './bill.js';
import type { Withdrawal } from './billing-units.js';
import type { BilledDay } from './day.js';
import { spanOfMonth } from './months.js';

type Among = 'withdrawals' | 'load' | 'zone' | 'subzone' | 'district';

/** 2.3 and 6.1.6 to 6.1.12: each uplift's period, who shares it, and whether Station Power pays by the day. */
const UPLIFTS: Record<string, [period: 'hour' | 'day', among: Among, stationPower?: true]> = {
  'regulation-cost': ['hour', 'load'],
  'reserve-cost': ['hour', 'load'],
  'non-iso-facilities': ['hour', 'withdrawals', true],
  'local-rule-cost': ['day', 'district'],
  residual: ['hour', 'withdrawals', true],
  'local-demand-response-cost': ['hour', 'subzone'],
  'demand-response-cost': ['hour', 'withdrawals'],
  'local-margin-assurance-cost': ['hour', 'subzone', true],
  'margin-assurance-cost': ['hour', 'withdrawals', true],
  'import-guarantee-cost': ['hour', 'withdrawals', true],
  'demand-reduction-cost': ['day', 'zone'],
  'forecast-load-guarantee-cost': ['day', 'load'],
  'local-guarantee-cost': ['day', 'subzone', true],
  'local-scr-guarantee-cost': ['day', 'subzone'],
  'scr-guarantee-cost': ['day', 'withdrawals'],
  'guarantee-cost': ['day', 'withdrawals', true],
};

/** What the residual is left from (6.1.8.1.1). */
const IN_RESIDUAL =
  /^((day-ahead|real-time)-(energy|tuc)|energy-imbalance|unreduced-energy|inadvertent-payback|storm-watch-advance|tcc-payment|congestion-rent)$/;

function sumOf(sums: Sum[]): Sum {
  return [total(sums, ([usd]) => usd), total(sums, ([, slack]) => slack)];
}

/** Each customer's share of what is not its own. A pool of other lines is taken from the ledger, once those are checked. */
export class UpliftBill {
  constructor(
    private readonly day: BilledDay,
    private readonly bill: Bill,
    private readonly withdrawals: Withdrawal[],
  ) {}

  payments(): void {
    for (const { uplift, area, lines } of this.bill.pools.values()) {
      const paid = this.day.hours.map((_, h) => sumOf([...lines].map((line) => line.rounded(h))));
      this.recover(
        uplift,
        area,
        paid.map(([usd, slack]) => [-usd, slack]),
      );
    }
  }

  /** 6.1.6.1: the month's bills fall evenly on its hours, and on its days for Station Power. */
  facilities(): void {
    const { billing, dayAhead, hours } = this.day;
    const month = dayAhead.date.slice(0, 7);
    const shares: Record<string, number> = { 'non-iso-facilities': 1, 'non-iso-facilities-shared': 0.5 };
    const usd = total(billing.amounts, (one) => (one.month === month ? one.cents * (shares[one.kind] ?? 0) : 0)) / 100;
    if (usd === 0) return;
    const monthHours = hoursIn(spanOfMonth(month));
    for (const h of hours.keys())
      this.bill.line(ISO.thirdParties, 'non-iso-facilities', '').add(h, usd / monthHours, CENT);
    const daily: Sum = [-usd / Math.round(monthHours / 24), CENT];
    this.recover(
      'non-iso-facilities',
      '',
      hours.map(() => [-usd / monthHours, CENT + HALF_CENT]),
      daily,
    );
  }

  /** The residual, the owners' congestion rent, and what the ISO's accounts hold or pass on. */
  remainders(lines: StoredLine[], rents: number[]): void {
    const { day, bill } = this;
    const named = day.billing.customers.filter(({ rentShare }) => rentShare > 0);
    const owners = new Map(named.length > 0 ? named.map(({ id, rentShare }) => [id, rentShare]) : [[ISO.owners, 1]]);
    const tccs = lines.filter(({ charge }) => charge === 'tcc-payment');
    const impacts = lines.filter(({ charge }) => charge.endsWith('-financial-impact'));
    const paybacks = lines.filter(({ account, charge }) => account === ISO.payback && charge !== 'inadvertent-payback');
    for (const h of day.hours.keys()) {
      bill.share('congestion-rent', '', h, [rents[h] - storedUsd(tccs, h), HALF_CENT], owners);
      if (impacts.length > 0)
        bill.line(ISO.financialImpact, 'financial-impact-held', '').add(h, -storedUsd(impacts, h));
      if (paybacks.length > 0) bill.line(ISO.payback, 'inadvertent-payback', '').add(h, -storedUsd(paybacks, h));
    }
    const traded = lines.filter(({ charge }) => IN_RESIDUAL.test(headOf(charge)));
    this.recover(
      'residual',
      '',
      day.hours.map((_, h) => [-storedUsd(traded, h), 0]),
    );
  }

  private recover(uplift: string, area: string, hourly: Sum[], daily = sumOf(hourly)): void {
    const { bill } = this;
    const [period, among, stationPower] = UPLIFTS[uplift];
    const sharing = this.withdrawals.filter(
      ({ areas }) => among === 'withdrawals' || (areas && (among === 'load' || areas[among] === area)),
    );
    const weightsOf = (ofStations: boolean, h?: number): Map<string, number> => {
      const weights = new Map<string, number>();
      for (const { customer, isStationPower = false, mwh } of sharing) {
        const weight = h === undefined ? total(mwh, (one) => one) : mwh[h];
        if (isStationPower === ofStations && weight > 0) addTo(weights, customer, weight);
      }
      return weights;
    };
    const byDay = weightsOf(false);
    if (period === 'day') bill.share(uplift, area, 0, daily, byDay);
    for (const [h, sum] of period === 'hour' ? hourly.entries() : []) {
      const byHour = weightsOf(false, h);
      bill.share(uplift, area, h, sum, byHour.size > 0 ? byHour : byDay);
    }
    if (!stationPower || byDay.size === 0) return;
    const dayMwh = total(byDay.values(), (mwh) => mwh);
    const charged = [...weightsOf(true)].map(([customer, mwh]): Sum => {
      const line = bill.line(customer, `${uplift}-station-power`, area);
      line.add(0, (daily[0] * mwh) / dayMwh, (daily[1] * mwh + Math.abs(daily[0]) * 1e-5) / dayMwh);
      const [usd, slack] = line.rounded(0);
      return [-usd, slack];
    });
    bill.share(`${uplift}-adjustment`, area, 0, sumOf(charged), byDay);
  }
}
