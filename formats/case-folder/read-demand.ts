import type { DemandResponseResource, Load } from '../../market/case/system.js';
import type { EnergyBid } from '../../market/case/timeline.js';
import { quote } from '../suggest.js';
import { checkOverlaps, type Hours, type Placed } from '../table/hours.js';
import type { Ids } from '../table/ids.js';
import { zoneIds } from './read-network.js';
import type { RowIn, Sheets } from './tables/index.js';

/** The loads, and every name that was given as one, even in a row with a fault. */
export interface Loads {
  list: Load[];
  ids: Ids;
}

/** `withSeries` is the ids that have a load series. */
export function readLoads(sheets: Sheets, withSeries: Ids): Loads {
  const { loads, buses } = sheets;
  if (loads.state === 'absent') {
    const zones = [...(zoneIds(sheets) ?? [])].filter((zone) => withSeries?.has(zone));
    return { list: zones.map((zone) => ({ id: zone, customer: zone, zone })), ids: withSeries && new Set(zones) };
  }
  loads.checkUnique('load');
  loads.checkKnown('zone', zoneIds(sheets), 'zone');
  loads.checkKnown('bus', buses.ids('bus'), 'bus');
  const zoneOfBus = new Map(buses.rows.map(({ bus, zone }) => [bus, zone]));
  const list = loads.rows.map(({ row, load, customer = load, zone, bus }) => {
    const lies = bus === undefined ? zone : (zoneOfBus.get(bus) ?? zone);
    if (lies !== zone)
      loads.report({ row, column: 'bus' }, `The bus is in ${quote(lies)}.`, 'Correct the bus or zone.');
    if (withSeries && !withSeries.has(load)) {
      loads.report(
        { row, column: 'load' },
        `${quote(load)} has no series.`,
        'Add its column to day-ahead/load-mw.csv.',
      );
    }
    return { id: load, customer, zone, bus };
  });
  return { list, ids: loads.ids('load') };
}

export function readDemandResponse({ demandResponse }: Sheets, loads: Loads): DemandResponseResource[] {
  demandResponse.checkUnique('resource');
  demandResponse.checkKnown('load', loads.ids, 'load');
  const customers = new Map(loads.list.map(({ id, customer }) => [id, customer]));
  return demandResponse.rows.map((row) => ({
    id: row.resource,
    customer: row.customer ?? customers.get(row.load) ?? '',
    program: row.program,
    load: row.load,
    mw: row.mw,
    price: row.usd_per_mwh,
  }));
}

function checkBid({ bids }: Sheets, row: RowIn<'bids'>, load: Load | undefined): void {
  const report = (column: string, message: string, remedy: string): void =>
    bids.report({ row: row.row, column }, message, remedy);
  if (row.kind === 'price-capped-load') {
    if (row.load === undefined) report('load', 'A price-capped bid buys for a load.', 'Name the load.');
    if (load && (row.zone ?? load.zone) !== load.zone) {
      report('zone', `The load is in ${quote(load.zone)}.`, 'Leave the cell blank.');
    }
    return;
  }
  if (row.load !== undefined) report('load', 'A virtual bid has no load.', 'Leave the cell blank.');
  for (const column of ['customer', 'zone'] as const) {
    if (row[column] === undefined) report(column, `A virtual bid needs a ${column}.`, 'Fill it in.');
  }
}

export function readBids(sheets: Sheets, loads: Loads, hours: Hours): EnergyBid[] {
  const { bids } = sheets;
  bids.checkKnown('zone', zoneIds(sheets), 'zone');
  bids.checkKnown('load', loads.ids, 'load');
  const byId = new Map<string | undefined, Load>(loads.list.map((load) => [load.id, load]));
  const placed: Placed[] = [];
  const all = bids.rows.flatMap((row) => {
    const load = byId.get(row.load);
    checkBid(sheets, row, load);
    return hours.spansOf(bids, row).map((span) => {
      placed.push({ ...span, row: row.row, id: row.bid, market: 'day-ahead' });
      return {
        ...span,
        id: row.bid,
        customer: row.customer ?? load?.customer ?? '',
        kind: row.kind,
        zone: row.zone ?? load?.zone ?? '',
        load: row.load,
        mw: row.mw,
        price: row.usd_per_mwh,
      };
    });
  });
  checkOverlaps(bids, placed);
  return all;
}
