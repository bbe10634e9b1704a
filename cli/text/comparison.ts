import { amount, dollars } from '../../market/words.js';
import type { ComparedRun, Comparison } from '../../record/results/compare.js';
import {
  type Change,
  type Figure,
  isPrice,
  type MarketComparison,
  type Pair,
} from '../../record/results/compare-periods.js';
import { count, dateRange } from '../../runs/words.js';
import { paragraphs, table } from './format.js';

const PRICES_SHOWN = 12;
const ROWS_SHOWN = 6;

function signed(value: number, decimals: number): string {
  const text = amount(value, decimals);
  return value > 0 && /[1-9]/.test(text) ? `+${text}` : text;
}

function change({ a, b }: Pair, decimals: number): string {
  return a === null || b === null ? '' : signed(b - a, decimals);
}

function cells(pair: Pair, decimals: number): string[] {
  return [
    ...[pair.a, pair.b].map((value) => (value === null ? 'none' : amount(value, decimals))),
    change(pair, decimals),
  ];
}

function label({ kind, id, quantity }: Figure): string {
  return `${id} (${kind}${quantity === 'lbmp' || quantity === 'energy' ? '' : `, ${quantity.replace('-price', '')}`})`;
}

function shown(alignment: string, heading: string[], rows: string[][], most: number): string | false {
  const more = rows.length > most ? `\n  and ${amount(rows.length - most)} more` : '';
  return rows.length > 0 && table(alignment, [heading, ...rows.slice(0, most)]) + more;
}

function changes(heading: string, list: Change[], decimals: number, most: number): string | false {
  const rows = list.map((c) => [label(c), ...cells(c, decimals), change(c.largest, 2), c.largest.start]);
  return shown('lrrrrl', [heading, 'A', 'B', 'Change', 'Most at once', 'From'], rows, most);
}

/** Zonal LBMPs, then the other zonal and proxy prices, go before the many buses. */
function zonesFirst<T extends Figure>(prices: T[]): T[] {
  const rank = ({ kind, quantity }: Figure): number =>
    kind === 'bus' ? 2 : Number(kind !== 'zone' || quantity !== 'lbmp');
  return prices.toSorted((x, y) => rank(x) - rank(y));
}

function parting(first: NonNullable<MarketComparison['first']>): string {
  const rows = (list: (Figure & Pair)[]): string[][] => list.map((figure) => [label(figure), ...cells(figure, 4)]);
  const [prices, schedules] = [
    zonesFirst(first.differences.filter(isPrice)),
    first.differences.filter((d) => !isPrice(d)),
  ];
  const tables = [
    shown('lrrr', ['Price then', 'A', 'B', 'Change'], rows(prices), 3),
    shown('lrrr', ['MW then', 'A', 'B', 'Change'], rows(schedules), 3),
  ];
  return [`They first part at ${first.start}:`, ...tables.filter(Boolean)].join('\n');
}

function market(name: string, period: string, result: Comparison['dayAhead']): string {
  const { cost, first, periods, changedPeriods, prices, schedules } = result;
  const costs =
    cost.a === cost.b
      ? `Bid cost is ${dollars(cost.a)} in both.`
      : `Bid cost goes from ${dollars(cost.a)} to ${dollars(cost.b)}.`;
  if (!first) return `${name}: the same prices and schedules in all ${count(periods, period)}. ${costs}`;
  const withoutEchoes = schedules.filter(
    ({ kind, id, quantity }) =>
      quantity !== 'actual' || !schedules.some((s) => s.quantity === 'energy' && s.kind === kind && s.id === id),
  );
  return paragraphs(
    `${name}: differences in ${amount(changedPeriods)} of ${count(periods, period)}. ${costs}\n${parting(first)}`,
    changes('Mean price', zonesFirst(prices), 2, PRICES_SHOWN),
    changes('Scheduled MWh', withoutEchoes, 1, ROWS_SHOWN),
  );
}

function bills(list: Comparison['bills']): string {
  if (list.length === 0) return 'Bills: the same.';
  const rows = list.map((bill) => [
    bill.account,
    ...cells(bill, 2),
    `${bill.charges[0].charge} ${change(bill.charges[0], 2)}`,
  ]);
  const heading = ['Account', 'A', 'B', 'Change', 'Charge that moves most'];
  return `Bills, in dollars paid to the account:\n${shown('lrrrl', heading, rows, PRICES_SHOWN)}`;
}

export function comparisonText(comparison: Comparison): string {
  const { a, b, dates, partMonths, settings } = comparison;
  const described = (name: string, { run, caseName, tariff, settlement, datesLeftOut }: ComparedRun): string =>
    `${name}: run ${run} of ${caseName} under the ${tariff} tariff, settlement version ${settlement}` +
    (datesLeftOut.length > 0 ? `, less ${count(datesLeftOut.length, 'day')} that the other has not settled` : '');
  const heading = [
    described('A', a),
    described('B', b),
    `Compared: ${dateRange(dates)}`,
    ...partMonths.map((month) => `The monthly charges of ${month} are worked out for those days alone.`),
    ...settings.map(({ key, ...values }) => `Setting ${key}: ${values.a} in A, ${values.b} in B`),
  ].join('\n');
  if (comparison.identical) return paragraphs(heading, 'Every price, schedule and bill is the same.');
  return paragraphs(
    heading,
    market('Day-ahead', 'hour', comparison.dayAhead),
    market('Real time', 'interval', comparison.realTime),
    bills(comparison.bills),
    'Add --json for every row.',
  );
}
