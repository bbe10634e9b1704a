import { z } from 'zod';
import { contains, type DispatchDate, dateOf, dispatchDay, isoTime, type Span } from '../../market/calendar/time.js';
import type { Conditions } from '../../market/case/conditions.js';
import { SERVICE_BY_NAME, SERVICE_NAMES } from '../../market/settlement/energy/services.js';
import type {
  Corrections,
  FaultFinding,
  MeterCorrection,
  PriceCorrection,
} from '../../market/settlement/positions/corrections.js';
import type { MarketDay } from '../../market/settlement/positions/market-day.js';
import { type InputProblem, refuseIfAny } from '../input-error.js';
import { quote, suggest } from '../suggest.js';
import { id, price } from '../table/common-columns.js';
import { checkOrder, checkOverlaps } from '../table/hours.js';
import { kindOf, type Reporter } from '../table/ids.js';
import { type Columns, defineTable, type RowOf, readTable, type Table } from '../table/index.js';
import { Sheet } from '../table/sheet.js';
import { checkFilled } from './check-billing.js';
import { idsOf, locator } from './locations.js';
import { screenMeter, screenPrice } from './screen-corrections.js';
import { locationKind, SPAN } from './tables.js';

const meters = defineTable({
  file: 'meters.csv',
  description: 'It lists corrected meter readings.',
  columns: {
    meter: id('A generator or load'),
    meter_kind: z.enum(['generator', 'load']).optional().describe('Needed only where both have the name'),
    ...SPAN,
    mw: z.number().min(-1e6).max(1e6).optional().describe('The level in every interval'),
    mwh: z.number().min(-1e8).max(1e8).optional().describe('Or the energy in all, which keeps the shape first metered'),
  },
});

const prices = defineTable({
  file: 'prices.csv',
  description: 'It lists corrected prices.',
  columns: {
    location: id('A zone, bus, proxy bus or generator'),
    location_kind: locationKind,
    market: z.enum(['day-ahead', 'real-time']).describe('The market'),
    ...SPAN,
    product: z
      .enum(['lbmp', ...SERVICE_NAMES])
      .default('lbmp')
      .describe('Which price'),
    price: price.describe('The corrected price'),
    energy: price.optional().describe("The LBMP's energy component; by default as posted"),
    losses: price.optional().describe('Its losses component; by default as posted. Congestion is the rest'),
  },
});

const faults = defineTable({
  file: 'faults.csv',
  description: 'It lists changed findings on failed transactions.',
  columns: {
    transaction: id('The transaction'),
    ...SPAN,
    within_customer_control: z.boolean().describe("Whether the failure was the customer's doing"),
  },
});

export const CORRECTION_TABLES = { meters, prices, faults };
export type CorrectionFiles = Partial<Record<keyof Corrections, string>>;

/** The settled days of the run that is to be corrected. */
export interface Correctable {
  dates: DispatchDate[];
  /** As it was first posted. */
  day(date: DispatchDate): Promise<MarketDay>;
  /** Without them nothing is screened. */
  conditions?(date: DispatchDate): Promise<Conditions>;
}

type Timed = Span & { row: number };

/** A span must cover whole periods, or part of one would be billed on a figure that nobody gave. */
function checkPeriods(sheet: Reporter, row: Timed, periods: Span[], what: string): void {
  for (const column of ['start', 'end'] as const) {
    const cut = periods.find((period) => contains(period, row[column]) && period.start !== row[column]);
    if (cut)
      sheet.report(
        { row: row.row, column },
        `It falls inside ${what} from ${isoTime(cut.start)} to ${isoTime(cut.end)}.`,
        'Give one of those times.',
      );
  }
}

function meterOf(sheet: Reporter, row: RowOf<typeof meters>, { system, intervals }: MarketDay): MeterCorrection[] {
  const { start, end, meter: id, mw, mwh } = row;
  checkPeriods(sheet, row, intervals, 'the interval');
  checkFilled(
    sheet,
    row,
    mw === undefined ? 'a reading without mw' : 'a reading in mw',
    mw === undefined ? ['mwh'] : [],
    mw === undefined ? [] : ['mwh'],
  );
  const known = { generator: idsOf(system.generators), load: idsOf(system.loads) };
  const kind = kindOf(sheet, { row: row.row, column: 'meter' }, id, row.meter_kind, known);
  return kind ? [{ start, end, kind, id, ...(mw === undefined ? { mwh: mwh ?? 0 } : { mw }) }] : [];
}

function priceOf(
  sheet: Reporter,
  row: RowOf<typeof prices>,
  day: MarketDay,
  locate: ReturnType<typeof locator>,
): PriceCorrection[] {
  const { start, end, market, product, price, energy, losses } = row;
  if (market === 'day-ahead') checkPeriods(sheet, row, day.dayAhead.hours, 'the hour');
  else checkPeriods(sheet, row, day.intervals, 'the interval');
  if (product !== 'lbmp') checkFilled(sheet, row, `a ${product} price`, [], ['energy', 'losses']);
  const location = locate(
    sheet,
    { row: row.row, column: 'location' },
    row.location,
    product === 'lbmp' ? row.location_kind : 'zone',
  );
  return location
    ? [
        {
          start,
          end,
          market,
          location,
          product: product === 'lbmp' ? product : SERVICE_BY_NAME[product],
          price,
          energy,
          losses,
        },
      ]
    : [];
}

function faultOf(sheet: Reporter, row: RowOf<typeof faults>, { intervals }: MarketDay): FaultFinding[] {
  const { start, end, transaction } = row;
  checkPeriods(sheet, row, intervals, 'the interval');
  const outcomes = intervals.flatMap((interval) => (contains(row, interval.start) ? interval.transactions : []));
  const failed = new Set(outcomes.flatMap((outcome) => (outcome.failedMw > 0 ? outcome.transaction.id : [])));
  if (!failed.has(transaction)) {
    sheet.report(
      { row: row.row, column: 'transaction' },
      `${quote(transaction)} did not fail checkout in that time.`,
      suggest(transaction, failed, 'Check its name and hours.'),
    );
  }
  return [{ start, end, transaction, withinCustomerControl: row.within_customer_control }];
}

function checkDay(sheet: Reporter, row: Timed, dates: DispatchDate[]): void {
  const date = dateOf(row.start);
  if (!checkOrder(sheet, row.row, row)) return;
  if (!dates.includes(date)) {
    sheet.report(
      { row: row.row, column: 'start' },
      `The run did not settle ${date}.`,
      `Give a time from ${dates[0]} to ${dates.at(-1)}.`,
    );
  } else if (row.end > dispatchDay(date).end) {
    sheet.report({ row: row.row, column: 'end' }, 'It runs past midnight.', 'Give a row for each day.');
  }
}

/** Reads corrections, and checks each against the day that it corrects. */
export async function readCorrections(files: CorrectionFiles, run: Correctable): Promise<Corrections> {
  const problems: InputProblem[] = [];
  const read = async <Shape extends Columns>(table: Table<Shape>, path?: string): Promise<Sheet<Shape>> =>
    path === undefined ? new Sheet<Shape>(table.file, problems) : readTable(path, table, problems, { required: true });
  const sheets = {
    meters: await read(meters, files.meters),
    prices: await read(prices, files.prices),
    faults: await read(faults, files.faults),
  };
  for (const sheet of Object.values(sheets)) for (const row of sheet.rows) checkDay(sheet, row, run.dates);
  const market = 'real-time';
  checkOverlaps(
    sheets.meters,
    sheets.meters.rows.map((row) => ({ ...row, market, id: `${row.meter_kind ?? ''} ${row.meter}`.trim() })),
  );
  checkOverlaps(
    sheets.prices,
    sheets.prices.rows.map((row) => ({
      ...row,
      id: `${row.location_kind ?? ''} ${row.location} ${row.product}`.trim(),
    })),
  );
  checkOverlaps(
    sheets.faults,
    sheets.faults.rows.map((row) => ({ ...row, market, id: row.transaction })),
  );

  const corrections: Corrections = { meters: [], prices: [], faults: [] };
  for (const date of run.dates) {
    const on = <Row extends Span>(rows: Row[]): Row[] => rows.filter(({ start }) => dateOf(start) === date);
    const rows = { meters: on(sheets.meters.rows), prices: on(sheets.prices.rows), faults: on(sheets.faults.rows) };
    if (Object.values(rows).every(({ length }) => length === 0)) continue;
    const day = await run.day(date);
    const locate = locator(day.system);
    const conditions = await run.conditions?.(date);
    for (const row of rows.meters) {
      for (const reading of meterOf(sheets.meters, row, day)) {
        if (conditions) screenMeter(sheets.meters, row.row, reading, day, conditions);
        corrections.meters.push(reading);
      }
    }
    for (const row of rows.prices) {
      for (const correction of priceOf(sheets.prices, row, day, locate)) {
        if (conditions) screenPrice(sheets.prices, row.row, correction, day, conditions);
        corrections.prices.push(correction);
      }
    }
    for (const row of rows.faults) corrections.faults.push(...faultOf(sheets.faults, row, day));
  }
  refuseIfAny(problems);
  return corrections;
}
