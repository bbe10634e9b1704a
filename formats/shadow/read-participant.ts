import {
  addDays,
  type DispatchDate,
  dateOf,
  dispatchDay,
  HOUR,
  isoTime,
  overlapSeconds,
  type Span,
} from '../../market/calendar/time.js';
import type { BudgetYear } from '../../market/case/billing.js';
import { sumOf } from '../../market/numbers.js';
import { CHARGES, isCharge } from '../../market/settlement/ledger/charges.js';
import { toCents } from '../../market/settlement/ledger/ledger.js';
import type { BilledLine } from '../../market/settlement/shadow/shadow.js';
import { checkFilled, checkWholeHours, checkYears } from '../billing/check-billing.js';
import { yearOf } from '../billing/read-billing.js';
import { refuseIfAny } from '../input-error.js';
import { Folder } from '../table/folder.js';
import { checkOrder, checkOverlaps } from '../table/hours.js';
import { groupBy } from '../table/ids.js';
import type { RowOf, SheetOf } from '../table/index.js';
import { SHADOW_TABLES, SUPPLY_KINDS, TRANSFER_KINDS } from './tables.js';

type Tables = typeof SHADOW_TABLES;
type Sheets = { [Name in keyof Tables]: SheetOf<Tables[Name]> };

export type Position = RowOf<Tables['positions']> & {
  dayAhead: (RowOf<Tables['dayAhead']> & Span)[];
  realTime: RowOf<Tables['realTime']>[];
};

/** A participant's own figures. */
export interface Participant {
  /** The positions' file, for messages about their prices. */
  file: string;
  positions: Position[];
  dates: DispatchDate[];
  years: BudgetYear[];
  billed?: BilledLine[];
  warnings: string[];
}

export const PRICES_FOLDER = 'prices';
export const SERVICE_COLUMNS = ['regulation_mw', 'spinning_mw', 'non_synchronized_mw', 'thirty_minute_mw'] as const;
const GENERATOR_COLUMNS = [...SERVICE_COLUMNS, 'base_point_mw', 'status'];
const TRANSFER_COLUMNS = ['failed_mw', 'rtc_source_lbmp', 'rtc_sink_lbmp', 'curtailed_mw', 'bid_usd_per_mwh'];

export function isSupply({ kind }: Pick<Position, 'kind'>): boolean {
  return (SUPPLY_KINDS as readonly string[]).includes(kind);
}

export function isTransfer({ kind }: Pick<Position, 'kind'>): boolean {
  return (TRANSFER_KINDS as readonly string[]).includes(kind);
}

function isMetered(position: Position): boolean {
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
      if (row.mw < 0 && !isMetered(position))
        sheet.report(
          { row: row.row, column: 'mw' },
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
    if (row.failed_mw) checkFilled(sheets.realTime, row, 'a failed transaction', rtcPrices);
    if (row.curtailed_mw && kind === 'import')
      checkFilled(sheets.realTime, row, 'a curtailed import', ['bid_usd_per_mwh']);
  }
}

/** A missing reading is not a reading of zero. */
function checkMetered({ realTime: sheet }: Sheets, position: Position, dates: DispatchDate[]): void {
  const day = dates
    .map(dispatchDay)
    .find((span) => sumOf(position.realTime, (row) => overlapSeconds(row, span)) < span.end - span.start);
  if (!day) return;
  let at = day.start;
  for (const { start, end } of position.realTime) if (start <= at && at < end) at = end;
  sheet.report(
    {},
    `${position.position} has no reading from ${isoTime(at)}.`,
    'Give one for every moment of each day, with 0 where nothing flowed.',
  );
}

/** The days on which something is scheduled or metered. A TCC may run far beyond them, and counts only if it is all. */
function datesOf(positions: Position[]): DispatchDate[] {
  const physical = positions.filter(({ kind }) => kind !== 'tcc');
  const dates = new Set<DispatchDate>();
  for (const { dayAhead, realTime } of physical.length > 0 ? physical : positions) {
    for (const { start, end } of [...dayAhead, ...realTime]) {
      for (let date = dateOf(start); date <= dateOf(end - 1); date = addDays(date, 1)) dates.add(date);
    }
  }
  return [...dates].sort();
}

function billedOf({ billed: sheet }: Sheets, dates: DispatchDate[]): BilledLine[] {
  sheet.checkKnown('charge', new Set(Object.keys(CHARGES)), 'charge');
  return sheet.rows.map((row) => {
    const { start, end = dispatchDay(dateOf(start)).end } = row;
    checkWholeHours(sheet, row);
    if (
      checkOrder(sheet, row.row, { start, end }) &&
      !dates.some((date) => overlapSeconds(dispatchDay(date), { start, end }) > 0)
    ) {
      sheet.report(
        { row: row.row, column: 'start' },
        'Nothing is scheduled or metered on that day.',
        'Add its figures, or remove the row.',
      );
    }
    return { start, end, charges: row.charge.filter(isCharge), item: row.position, cents: toCents(row.usd) };
  });
}

/** Reads and checks the folder of a shadow settlement, but for its prices. */
export async function readParticipant(path: string): Promise<Participant> {
  const folder = await Folder.open(path, [PRICES_FOLDER, ...Object.values(SHADOW_TABLES).map(({ file }) => file)]);
  const sheets: Sheets = {
    positions: await folder.read(SHADOW_TABLES.positions, true),
    dayAhead: await folder.read(SHADOW_TABLES.dayAhead),
    realTime: await folder.read(SHADOW_TABLES.realTime),
    billed: await folder.read(SHADOW_TABLES.billed),
    years: await folder.read(SHADOW_TABLES.years),
  };
  sheets.positions.checkUnique('position');
  checkYears(sheets.years);
  for (const sheet of [sheets.dayAhead, sheets.realTime, sheets.billed])
    sheet.checkKnown('position', sheets.positions.ids('position'), 'position in positions.csv');
  const hourly = sheets.dayAhead.rows.map((row) => ({ ...row, end: row.end ?? row.start + HOUR }));
  for (const row of sheets.dayAhead.rows) checkWholeHours(sheets.dayAhead, row);
  for (const [sheet, rows] of [
    [sheets.dayAhead, hourly],
    [sheets.realTime, sheets.realTime.rows],
  ] as const) {
    for (const row of rows) checkOrder(sheet, row.row, row);
    checkOverlaps(
      sheet,
      rows.map((row) => ({ ...row, id: row.position, market: 'both' })),
    );
  }
  const byPosition = <Row extends Span & { position: string }>(rows: Row[]): Map<string, Row[]> =>
    groupBy(
      rows.toSorted((a, b) => a.start - b.start),
      (row) => row.position,
    );
  const [dayAhead, realTime] = [byPosition(hourly), byPosition(sheets.realTime.rows)];
  const positions = sheets.positions.rows.map((row) => ({
    ...row,
    dayAhead: dayAhead.get(row.position) ?? [],
    realTime: realTime.get(row.position) ?? [],
  }));
  for (const position of positions) checkColumns(sheets, position);
  refuseIfAny(folder.problems);

  const dates = datesOf(positions);
  if (dates.length === 0)
    folder.report(
      SHADOW_TABLES.dayAhead.file,
      'Nothing is scheduled or metered.',
      'Add rows here or to real-time.csv.',
    );
  for (const position of positions.filter(isMetered)) checkMetered(sheets, position, dates);
  const billed = sheets.billed.state === 'absent' ? undefined : billedOf(sheets, dates);
  refuseIfAny(folder.problems);
  return {
    file: sheets.positions.file,
    positions,
    dates,
    years: sheets.years.rows.map(yearOf),
    billed,
    warnings: folder.warnings,
  };
}
