import { type DispatchDate, dateOf, dispatchDay, HOUR, isoTime, type Span } from '../../market/calendar/time.js';
import type { BudgetYear } from '../../market/case/billing.js';
import { toCents } from '../../market/settlement/ledger/ledger.js';
import type { BilledLine } from '../../market/settlement/shadow/check.js';
import type { Rate } from '../../market/settlement/shadow/rates.js';
import { checkFilled, checkWholeHours, checkYears } from '../billing/check-billing.js';
import { yearOf } from '../billing/read-billing.js';
import { refuseIfAny } from '../input-error.js';
import { datesIn } from '../nyiso/carry-series.js';
import { Folder } from '../table/folder.js';
import { checkOrder, checkOverlaps } from '../table/hours.js';
import { groupBy } from '../table/ids.js';
import type { RowOf, SheetOf } from '../table/index.js';
import { chargeNamer } from './charge-names.js';
import { ratesOf } from './read-rates.js';
import { doubtsAbout, isReading, meteredRows, type RealTimeRow } from './readings.js';
import { SHADOW_TABLES, SUPPLY_KINDS, TRANSFER_KINDS } from './tables.js';

type Tables = typeof SHADOW_TABLES;
type Sheets = { [Name in keyof Tables]: SheetOf<Tables[Name]> };

export type Position = RowOf<Tables['positions']> & {
  dayAhead: (RowOf<Tables['dayAhead']> & Span)[];
  realTime: RealTimeRow[];
};

/** A participant's own figures. */
export interface Participant {
  /** The positions' file, for messages about their prices. */
  file: string;
  positions: Position[];
  /** The days on which something is scheduled or metered, TCCs aside. */
  dates: DispatchDate[];
  /** The further days on which a TCC runs. */
  tccDates: DispatchDate[];
  years: BudgetYear[];
  rates: Rate[];
  billed?: BilledLine[];
  warnings: string[];
}

export const PRICES_FOLDER = 'prices';
export const SERVICE_COLUMNS = ['regulation_mw', 'spinning_mw', 'non_synchronized_mw', 'thirty_minute_mw'] as const;
const GENERATOR_COLUMNS = [...SERVICE_COLUMNS, 'base_point_mw', 'status'] as const;
const TRANSFER_COLUMNS = ['failed_mw', 'rtc_source_lbmp', 'rtc_sink_lbmp', 'curtailed_mw', 'bid_usd_per_mwh'];

export function isSupply({ kind }: Pick<Position, 'kind'>): boolean {
  return (SUPPLY_KINDS as readonly string[]).includes(kind);
}

export function isTransfer({ kind }: Pick<Position, 'kind'>): boolean {
  return (TRANSFER_KINDS as readonly string[]).includes(kind);
}

export function isMetered(position: Position): boolean {
  return isSupply(position) || position.kind === 'load';
}

function checkColumns(sheets: Sheets, position: Position): void {
  const { kind, dayAhead, realTime } = position;
  const what = `a position of kind ${kind}`;
  const ends = { import: ['source'], export: ['sink'] }[kind as string] ?? ['source', 'sink'];
  if (isSupply(position)) checkFilled(sheets.positions, position, what, ['location', 'upper_mw'], ends);
  else if (isTransfer(position) || kind === 'tcc')
    checkFilled(sheets.positions, position, what, ends, ['location', 'upper_mw', 'zone']);
  else checkFilled(sheets.positions, position, what, ['location'], [...ends, 'upper_mw', 'zone']);
  if (isSupply(position) && [...dayAhead, ...realTime].some((row) => SERVICE_COLUMNS.some((column) => row[column]))) {
    checkFilled(sheets.positions, position, 'a generator that gives reserves or regulation', ['zone']);
  }
  const barred = [...(isSupply(position) ? [] : GENERATOR_COLUMNS), ...(isTransfer(position) ? [] : TRANSFER_COLUMNS)];
  for (const [sheet, rows] of [
    [sheets.dayAhead, dayAhead],
    [sheets.realTime, realTime],
  ] as const) {
    for (const row of rows) {
      checkFilled(sheet, row, what, [], barred);
      if ((row.mw ?? (row as RealTimeRow).mwh ?? 0) < 0 && !isMetered(position))
        sheet.report(
          { row: row.row, column: row.mw === undefined ? 'mwh' : 'mw' },
          'It is negative.',
          "Give its size: the position's kind says which way it goes.",
        );
    }
  }
  const rtcPrices = { import: ['rtc_source_lbmp'], export: ['rtc_sink_lbmp'] }[kind as string] ?? [
    'rtc_source_lbmp',
    'rtc_sink_lbmp',
  ];
  for (const row of realTime) {
    if (!isMetered(position) && !isTransfer(position))
      sheets.realTime.report(
        { row: row.row, column: 'position' },
        `A ${kind} has no real-time figures.`,
        'Remove the row.',
      );
    if (row.mw !== undefined) checkFilled(sheets.realTime, row, 'a row that has mw', [], ['mwh']);
    if (!isReading(row) && (!isSupply(position) || GENERATOR_COLUMNS.every((column) => row[column] === undefined)))
      sheets.realTime.report({ row: row.row, column: 'mw' }, 'The row has no reading.', 'Fill in mw or mwh.');
    if (row.failed_mw) checkFilled(sheets.realTime, row, 'a failed transaction', rtcPrices);
    if (row.curtailed_mw && kind === 'import')
      checkFilled(sheets.realTime, row, 'a curtailed import', ['bid_usd_per_mwh']);
  }
}

/** A missing reading is not a reading of zero. */
function checkMetered({ realTime: sheet }: Sheets, { position, realTime }: Position, dates: DispatchDate[]): void {
  let k = 0;
  for (const day of dates.map(dispatchDay)) {
    for (let at = day.start; at < day.end; at = realTime[k].end) {
      while (k < realTime.length && realTime[k].end <= at) k++;
      if (realTime[k]?.start <= at) continue;
      const remedy = 'Give one for every moment of each day, with 0 where nothing flowed.';
      sheet.report({}, `${position} has no reading from ${isoTime(at)}.`, remedy);
      return;
    }
  }
}

function datesOf(positions: Position[]): DispatchDate[] {
  const dates = new Set<DispatchDate>();
  for (const rows of positions.flatMap(({ dayAhead, realTime }) => [dayAhead, realTime])) {
    let reached = -Infinity;
    for (const row of rows) {
      if (row.end <= reached) continue;
      for (const date of datesIn(row)) dates.add(date);
      reached = dispatchDay(dateOf(row.end - 1)).end;
    }
  }
  return [...dates].sort();
}

function billedOf({ billed: sheet }: Sheets, nameOf: (text: string) => string): BilledLine[] {
  return sheet.rows.map((row) => {
    const { start, end = dispatchDay(dateOf(start)).end } = row;
    checkWholeHours(sheet, row);
    checkOrder(sheet, row.row, { start, end });
    const charges = [...new Set(row.charge.map(nameOf))];
    return { start, end, charges, item: row.position, cents: toCents(row.usd), row: row.row };
  });
}

/** Each position's rows, earliest first. A row lasts an hour unless it says otherwise. */
function byPosition<Row extends { row: number; position: string; start: number; end?: number }>(
  sheet: Sheets['dayAhead' | 'realTime'],
  rows: Row[],
  layerOf: (row: Row) => string = () => '',
): Map<string, (Row & Span)[]> {
  for (const row of rows) row.end ??= row.start + HOUR;
  const groups = groupBy(rows as (Row & Span)[], (row) => row.position);
  for (const [id, own] of groups) {
    for (const row of own) checkOrder(sheet, row.row, row);
    own.sort((a, b) => a.start - b.start);
    for (const layer of groupBy(own, layerOf).values())
      checkOverlaps(
        sheet,
        layer.map(({ row, start, end }) => ({ row, start, end, id, market: 'both' })),
      );
  }
  return groups;
}

/** Reads and checks the folder of a shadow settlement, but for its prices. */
export async function readParticipant(path: string): Promise<Participant> {
  const folder = await Folder.open(path, [PRICES_FOLDER, ...Object.values(SHADOW_TABLES).map(({ file }) => file)]);
  const sheets: Sheets = {
    positions: await folder.read(SHADOW_TABLES.positions, true),
    dayAhead: await folder.read(SHADOW_TABLES.dayAhead),
    realTime: await folder.read(SHADOW_TABLES.realTime),
    rates: await folder.read(SHADOW_TABLES.rates),
    billed: await folder.read(SHADOW_TABLES.billed),
    years: await folder.read(SHADOW_TABLES.years),
  };
  sheets.positions.checkUnique('position');
  checkYears(sheets.years);
  for (const sheet of [sheets.dayAhead, sheets.realTime, sheets.rates, sheets.billed])
    sheet.checkKnown('position', sheets.positions.ids('position'), 'position in positions.csv');
  for (const row of sheets.dayAhead.rows) checkWholeHours(sheets.dayAhead, row);
  const dayAhead = byPosition(sheets.dayAhead, sheets.dayAhead.rows);
  const realTime = byPosition(sheets.realTime, sheets.realTime.rows, (row) => String(isReading(row)));
  const positions = sheets.positions.rows.map((row) => ({
    ...row,
    dayAhead: dayAhead.get(row.position) ?? [],
    realTime: realTime.get(row.position) ?? [],
  }));
  for (const position of positions) checkColumns(sheets, position);
  const nameOf = chargeNamer();
  const rates = ratesOf(
    sheets.rates,
    nameOf,
    sheets.years.rows.some((row) => row.estimated_withdrawal_mwh !== undefined),
  );
  const billed = sheets.billed.state === 'absent' ? undefined : billedOf(sheets, nameOf);
  refuseIfAny(folder.problems);

  const dates = datesOf(positions.filter(({ kind }) => kind !== 'tcc'));
  const tccDates = datesOf(positions.filter(({ kind }) => kind === 'tcc')).filter((date) => !dates.includes(date));
  if (dates.length + tccDates.length === 0)
    folder.report(
      SHADOW_TABLES.dayAhead.file,
      'Nothing is scheduled or metered.',
      'Add rows here or to real-time.csv.',
    );
  const { warnings } = folder;
  for (const position of positions) {
    position.realTime = meteredRows(sheets.realTime, position.realTime);
    if (isMetered(position)) checkMetered(sheets, position, dates);
    if (position.upper_mw) warnings.push(...doubtsAbout(position.position, position.upper_mw, position.realTime));
  }
  refuseIfAny(folder.problems);
  const years = sheets.years.rows.map(yearOf);
  return { file: sheets.positions.file, positions, dates, tccDates, years, rates, billed, warnings };
}
