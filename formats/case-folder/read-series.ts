import { dateOf, dispatchDay, type Span } from '../../market/calendar/time.js';
import type { Generator, Offer } from '../../market/case/system.js';
import type { Quantity, Series, Timeline } from '../../market/case/timeline.js';
import { isIntermittent } from '../../market/units/traits.js';
import { fold, quote } from '../suggest.js';
import type { Folder } from '../table/folder.js';
import { groupBy, type Ids, union } from '../table/ids.js';
import type { SheetOf } from '../table/index.js';
import { zoneIds } from './read-network.js';
import { clockOf } from './series-clock.js';
import type { Sheets } from './tables/index.js';
import { SERIES_TABLES, type SeriesTable } from './tables/series.js';

export interface SeriesRead {
  series: Series[];
  /** The ids that have a series of a quantity. */
  idsWith(quantity: Quantity): Ids;
}

type Subjects = Record<Quantity, [known: Ids, what: string]>;

function subjectsOf(sheets: Sheets, requirements: Ids): Subjects {
  const load: Subjects['load'] =
    sheets.loads.state === 'absent' ? [zoneIds(sheets), 'zone'] : [sheets.loads.ids('load'), 'load'];
  const generator: Subjects['load'] = [sheets.generators.ids('generator'), 'generator'];
  const faces = union(sheets.interfaces.ids('interface'), sheets.externalInterfaces.ids('external_interface'));
  return {
    load,
    'bid-load': load,
    'metered-load': load,
    'upper-limit': generator,
    'self-schedule': generator,
    inflow: [sheets.reservoirs.ids('generator'), 'generator with a reservoir'],
    'metered-output': generator,
    requirement: [requirements, 'requirement'],
    'forward-limit': [faces, 'interface'],
    'reverse-limit': [faces, 'interface'],
    'unscheduled-flow': [sheets.unscheduledFlows.ids('flow'), 'unscheduled flow'],
    'tie-offset': [sheets.proxyTies.ids('tie'), 'tie'],
  };
}

function seriesIn(folder: Folder, table: SeriesTable, sheet: SheetOf<SeriesTable>, subjects: Subjects): Series[] {
  const { quantity, market } = table;
  const [known, what] = subjects[quantity];
  const { stamps, positions, end } = clockOf(sheet, folder.warnings);
  // A heading is an id in any case and spacing, so long as only one id fits.
  const alike = groupBy([...(known ?? [])], fold);
  const seen = new Set<string>();
  const series = [...sheet.others].map(([heading, values]) => {
    const fitting = alike.get(fold(heading));
    const id = fitting?.length === 1 ? fitting[0] : heading;
    const at = { row: sheet.headerRow, column: heading };
    sheet.checkId(at, id, known, what);
    if (seen.has(id)) sheet.report(at, `${quote(id)} has two columns.`, 'Remove one of them.');
    seen.add(id);
    return { quantity, id, market, stamps, values: positions.map((k) => values[k] ?? null), end };
  });
  // Moving a column must not make it another case.
  const rank = new Map([...(known ?? [])].map((id, k) => [id, k]));
  return series.sort((a, b) => (rank.get(a.id) ?? 0) - (rank.get(b.id) ?? 0));
}

export async function readSeries(
  folder: Folder,
  sheets: Sheets,
  requirements: Ids,
  needsLoad: boolean,
): Promise<SeriesRead> {
  const subjects = subjectsOf(sheets, requirements);
  const files: Series[][] = [];
  const unreadable = new Set<Quantity>();
  const hasLoad = SERIES_TABLES.some((table) => table.quantity === 'load' && folder.has(table.file));
  for (const table of SERIES_TABLES) {
    const isLoad = table.quantity === 'load';
    const sheet = await folder.read(table, needsLoad && !hasLoad && isLoad && table.market === 'day-ahead');
    if (sheet.state === 'read' && sheet.allRows.length === 0) folder.warnings.push(`${sheet.file} has no rows.`);
    if (!sheet.whole) unreadable.add(table.quantity);
    if (sheet.state === 'read') files.push(seriesIn(folder, table, sheet, subjects));
  }
  const series = files.flat().filter(({ stamps }) => stamps.length > 0);
  const idsWith = (quantity: Quantity): Ids =>
    unreadable.has(quantity) ? undefined : new Set(series.filter((s) => s.quantity === quantity).map(({ id }) => id));
  return { series, idsWith };
}

/** The whole days from the first load to the last. */
export function daysWithLoad(series: readonly Series[]): Span | undefined {
  const loads = series.filter(({ quantity }) => quantity === 'load');
  if (loads.length === 0) return undefined;
  const first = loads.reduce((start, { stamps }) => Math.min(start, stamps[0]), Infinity);
  const last = loads.reduce((latest, { end }) => Math.max(latest, end), -Infinity) - 1;
  return { start: dispatchDay(dateOf(first)).start, end: dispatchDay(dateOf(last)).end };
}

function ignoresSchedule({ mode }: Offer): boolean {
  return mode === 'iso-committed-flexible';
}

/** Series that a generator cannot do without, or that it would ignore. */
export function checkGeneratorSeries(
  sheets: Sheets,
  read: SeriesRead,
  units: Generator[],
  timed: Timeline['offers'],
): void {
  const rowOf = new Map(sheets.generators.rows.map(({ generator, row }) => [generator, row]));
  const [forecast, scheduled] = [read.idsWith('upper-limit'), read.idsWith('self-schedule')];
  const scheduling = new Set(timed.flatMap(({ generator, offer }) => (ignoresSchedule(offer) ? [] : generator)));
  for (const unit of units) {
    const at = { row: rowOf.get(unit.id), column: 'generator' };
    if (isIntermittent(unit) && forecast && !forecast.has(unit.id)) {
      const remedy = 'Add its column to day-ahead/upper-limit-mw.csv.';
      sheets.generators.report(at, `${quote(unit.id)} is ${unit.kind} and has no forecast.`, remedy);
    }
    if (scheduled?.has(unit.id) && ignoresSchedule(unit.offer) && !scheduling.has(unit.id)) {
      const remedy = 'Give it another mode in offers.csv, or remove its self-schedule.';
      sheets.generators.report(at, `${quote(unit.id)} has a self-schedule, which its mode ignores.`, remedy);
    }
  }
}
