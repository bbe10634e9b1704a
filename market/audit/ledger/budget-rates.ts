import { total } from '../arithmetic.js';
import type { Activity, StoredBilling } from '../tables.js';
import { monthAfter } from './months.js';

/** 6.1.2.4.1 and 6.1.2.4.2. */
const IN_2010 = { virtual: { rate: 0.065, requirement: 2e6 }, tcc: { rate: 0.02, requirement: 6.7e6 } };

/** 6.1.2.4.4, worked forward from 2010. A figure that the tables do not give is NaN, and then the last rate stands. */
export function activityRate({ years, activity: history }: StoredBilling, activity: Activity, until: number): number {
  const rowOf = (year: number): StoredBilling['years'][number] | undefined => years.find((row) => row.year === year);
  const costs = (year: number): number => rowOf(year)?.isoCosts ?? NaN;
  const required = (year: number): number => {
    const given = rowOf(year)?.revenueRequirements[activity];
    if (given !== undefined || year <= 2010) return given ?? (year === 2010 ? IN_2010[activity].requirement : 0);
    return (required(year - 1) * costs(year - 1)) / costs(year - 2);
  };
  let rate = rowOf(Math.min(until, 2010))?.rates[activity] ?? IN_2010[activity].rate;
  for (let year = 2011; year <= until; year++) {
    const months = Array.from({ length: 36 }, (_, k) => monthAfter(`${year - 4}-07`, k)).map((month) =>
      history.find((row) => row.month === month && row.activity === activity),
    );
    const excess =
      total(months.slice(24), (row) => row?.revenue ?? NaN) - (required(year - 1) + required(year - 2)) / 2;
    const reset = (required(year) - excess) / (total(months, (row) => row?.mwh ?? NaN) / 3);
    const bounded = Number.isFinite(reset) ? Math.max(0.75 * rate, Math.min(reset, 1.25 * rate)) : rate;
    rate = rowOf(year)?.rates[activity] ?? bounded;
  }
  return rate;
}
