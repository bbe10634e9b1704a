import { dateOf, dispatchDay } from '../../market/calendar/time.js';
import { UPLIFTS, type UpliftId } from '../../market/settlement/ledger/uplifts.js';
import type { Basis, Rate } from '../../market/settlement/shadow/rates.js';
import { followsFromPositions, PHYSICAL_BUDGET } from '../../market/settlement/shadow/shadow.js';
import { checkFilled, checkWholeHours } from '../billing/check-billing.js';
import { checkOrder, checkOverlaps } from '../table/hours.js';
import { groupBy } from '../table/ids.js';
import type { RowOf, SheetOf } from '../table/index.js';
import type { SHADOW_TABLES } from './tables.js';

type Table = (typeof SHADOW_TABLES)['rates'];

const UNITS = ['usd_per_mwh', 'usd_per_month', 'usd_per_kw_month'] as const;
/** A rate with no dates holds from 1970 to 2106. */
const ALWAYS = { start: 0, end: 2 ** 32 };

/** Who bears a charge under Schedule 1: reserves, regulation and local costs fall on load alone. */
function usualBasis(charge: string): Basis {
  if (/^budget.*injection$/.test(charge)) return 'injections';
  const among = Object.hasOwn(UPLIFTS, charge) ? UPLIFTS[charge as UpliftId].among : 'withdrawals';
  return among !== 'withdrawals' || charge === 'capacity' ? 'load' : 'withdrawals';
}

function checkRow(sheet: SheetOf<Table>, row: RowOf<Table>, charge: string, hasBudget: boolean): void {
  const report = (column: string, message: string, remedy: string): void =>
    sheet.report({ row: row.row, column }, message, remedy);
  const [unit, second] = UNITS.filter((column) => row[column] !== undefined);
  if (!unit) report(UNITS[0], 'The row has no rate.', `Fill in one of ${UNITS.join(', ')}.`);
  else if (second) report(second, `The row also has ${unit}.`, 'Give each rate a row of its own.');
  else if (unit === 'usd_per_mwh') checkFilled(sheet, row, 'a rate per MWh', [], ['mw']);
  else if (unit === 'usd_per_month') checkFilled(sheet, row, 'an amount per month', [], ['mw', 'basis']);
  else checkFilled(sheet, row, 'a rate per kW-month', ['mw'], ['basis']);
  if (row.position !== undefined) checkFilled(sheet, row, "one position's rate", [], ['basis']);
  checkWholeHours(sheet, row);
  for (const column of ['start', 'end'] as const) {
    const at = row[column];
    if (unit && unit !== 'usd_per_mwh' && at !== undefined && at !== dispatchDay(dateOf(at)).start)
      report(column, 'A rate by the month holds for whole days.', 'Give the date alone.');
  }
  if (followsFromPositions(charge))
    report('charge', `${charge} is worked out from the positions, so it takes no rate.`, 'Remove the row.');
  if (hasBudget && PHYSICAL_BUDGET.includes(charge))
    report('charge', 'budget.csv gives this charge too.', 'Remove one of them.');
}

/** A row with no end holds until a later one of its charge, position and basis begins. */
export function ratesOf(sheet: SheetOf<Table>, nameOf: (text: string) => string, hasBudget: boolean): Rate[] {
  const named = sheet.rows.map((row) => {
    const charge = nameOf(row.charge);
    checkRow(sheet, row, charge, hasBudget);
    return { ...row, charge, basis: row.basis ?? usualBasis(charge), start: row.start ?? ALWAYS.start };
  });
  const series = groupBy(named, ({ charge, position, basis, usd_per_mwh }) =>
    JSON.stringify([charge, position, basis, usd_per_mwh === undefined]),
  );
  const rows = [...series.values()].flatMap((own) => {
    const starts = [...new Set(own.map(({ start }) => start))].sort((a, b) => a - b);
    const next = new Map(starts.map((start, k) => [start, starts[k + 1] ?? ALWAYS.end]));
    const ended = own.map((row) => ({ ...row, end: row.end ?? next.get(row.start) ?? ALWAYS.end }));
    for (const row of ended) checkOrder(sheet, row.row, row);
    // Capacity bought at several prices adds up. Any other two rates for one time are a mistake.
    for (const same of groupBy(ended, (row) => `${row.usd_per_kw_month} ${row.mw}`).values())
      checkOverlaps(
        sheet,
        same.map((row) => ({ ...row, id: row.charge, market: 'both' })),
      );
    return ended;
  });
  // The narrower basis comes first, and so wins where two cover a position.
  rows.sort((a, b) => Number(a.basis === 'withdrawals') - Number(b.basis === 'withdrawals'));
  return rows.map(({ start, end, charge, position, basis, mw = 0, ...row }) => {
    const capacity = row.usd_per_kw_month === undefined ? undefined : { mw, usdPerKwMonth: row.usd_per_kw_month };
    const usdPerMonth = capacity ? 1000 * mw * capacity.usdPerKwMonth : row.usd_per_month;
    return { start, end, charge, position, basis, usdPerMwh: row.usd_per_mwh, usdPerMonth, capacity };
  });
}
