import { overlapSeconds, type Span } from '../../market/calendar/time.js';
import { rtdPoints } from '../../market/calendar/timetable.js';
import type { Equipment, MarketEvent, Transaction } from '../../market/case/timeline.js';
import { isExternal } from '../../market/interchange/transactions.js';
import { quote } from '../suggest.js';
import { checkOrder, type Hours } from '../table/hours.js';
import { groupBy, type Ids, kindOf } from '../table/ids.js';
import { zoneIds } from './read-network.js';
import type { RowIn, Sheets } from './tables/index.js';

type EventRow = RowIn<'events'>;
type Detail = Exclude<keyof EventRow, 'row' | 'event' | 'start'>;

/** The cells that each kind of event must fill, and may. */
export const EVENT_CELLS: Record<EventRow['event'], { needs: Detail[]; takes: Detail[] }> = {
  outage: { needs: ['end', 'equipment'], takes: ['equipment_kind', 'forced'] },
  derate: { needs: ['end', 'equipment', 'limit_mw'], takes: ['equipment_kind', 'forced'] },
  'emergency-limits': { needs: ['end'], takes: ['zones'] },
  'reliability-commitment': { needs: ['end', 'equipment'], takes: [] },
  'supplemental-commitment': { needs: ['end', 'equipment'], takes: [] },
  'demand-response-call': { needs: ['end'], takes: ['zones'] },
  'rtd-cam': { needs: ['mode'], takes: ['zones', 'commit', 'raise_signals'] },
  'checkout-failure': { needs: ['end', 'transaction', 'within_customer_control'], takes: ['confirmed_mw'] },
};

function hasItsCells({ events }: Sheets, row: EventRow): boolean {
  const { needs, takes } = EVENT_CELLS[row.event];
  const { row: number, event, start: _, ...details } = row;
  const filled = (Object.keys(details) as Detail[]).filter((column) => row[column] !== undefined);
  for (const column of filled.filter((name) => !needs.includes(name) && !takes.includes(name))) {
    events.report({ row: number, column }, `The event ${event} has no use for this.`, 'Leave the cell blank.');
  }
  const blank = needs.filter((column) => !filled.includes(column));
  for (const column of blank) events.report({ row: number, column }, `The event ${event} needs this.`, 'Fill it in.');
  return blank.length === 0;
}

/** For a row that has the cells it needs. */
function eventIn({ events }: Sheets, row: EventRow, known: Record<Equipment['kind'], Ids>): MarketEvent | undefined {
  const { event: kind, start, end = start, equipment: id = '', zones = [], forced = false } = row;
  const at = { row: row.row, column: 'equipment' };
  switch (kind) {
    case 'outage':
    case 'derate': {
      const found = kindOf(events, at, id, row.equipment_kind, known);
      const shared = found && { start, end, equipment: { kind: found, id }, forced };
      return shared && (kind === 'outage' ? { ...shared, kind } : { ...shared, kind, limitMw: row.limit_mw ?? 0 });
    }
    case 'reliability-commitment':
    case 'supplemental-commitment':
      events.checkId(at, id, known.generator, 'generator');
      return { start, end, kind, generator: id };
    case 'rtd-cam': {
      const { mode, commit = [], raise_signals: raiseSignals = false } = row;
      const call = mode && { at: start, mode, zones, commit, raiseSignals };
      return call && { ...rtdPoints({ start, end, cam: call })[0], kind, call };
    }
    case 'checkout-failure': {
      const { transaction = '', confirmed_mw: confirmedMw = 0, within_customer_control: within = false } = row;
      return { start, end, kind, transaction, confirmedMw, withinCustomerControl: within };
    }
    default:
      return { start, end, kind, zones };
  }
}

function checkFailure({ events }: Sheets, row: number, span: Span, bids: Transaction[] | undefined): void {
  if (!bids || bids.some((bid) => isExternal(bid) && overlapSeconds(bid, span) > 0)) return;
  const message = `${quote(bids[0].id)} does not cross the border in these hours.`;
  events.report({ row, column: 'transaction' }, message, 'Correct the transaction or the hours.');
}

export function readEvents(sheets: Sheets, transactions: Transaction[], hours: Hours): MarketEvent[] {
  const { events } = sheets;
  const known = {
    generator: sheets.generators.ids('generator'),
    branch: sheets.branches.ids('branch'),
    'dc-line': sheets.dcLines.ids('dc_line'),
    interface: sheets.interfaces.ids('interface'),
    'external-interface': sheets.externalInterfaces.ids('external_interface'),
  };
  events.checkKnown('zones', zoneIds(sheets), 'zone');
  events.checkKnown('commit', known.generator, 'generator');
  events.checkKnown('transaction', sheets.transactions.ids('transaction'), 'transaction');
  const bidsOf = groupBy(sheets.transactions.whole ? transactions : [], ({ id }) => id);
  const calls = new Map<number, number>();
  return events.rows.flatMap((row) => {
    const event = hasItsCells(sheets, row) ? eventIn(sheets, row, known) : undefined;
    if (!event || !checkOrder(events, row.row, event)) return [];
    hours.warnIfOutside(events, row.row, event);
    if (event.kind === 'checkout-failure' && !hours.isOutside(event)) {
      checkFailure(sheets, row.row, event, bidsOf.get(event.transaction));
    }
    if (event.kind === 'rtd-cam' && calls.has(event.start)) {
      const message = `Row ${calls.get(event.start)} calls RTD-CAM at the same moment.`;
      events.report({ row: row.row, column: 'start' }, message, 'Move or remove one of them.');
    }
    if (event.kind === 'rtd-cam') calls.set(event.start, row.row);
    return event;
  });
}
