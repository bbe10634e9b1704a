import type { ExternalInterface, ProxyBus } from '../../market/case/system.js';
import type { Transaction, TransactionEnd } from '../../market/case/timeline.js';
import { sumOf } from '../../market/numbers.js';
import { quote } from '../suggest.js';
import { checkOverlaps, type Hours, type Placed } from '../table/hours.js';
import { checkApart, groupBy, type Ids, kindOf } from '../table/ids.js';
import { zoneIds } from './read-network.js';
import type { RowIn, Sheets } from './tables/index.js';

const FIRM_PRIORITY = 7;

export function readExternalInterfaces({ externalInterfaces: sheet, interfaces }: Sheets): ExternalInterface[] {
  sheet.checkUnique('external_interface');
  const named = sheet.rows.map((row) => ({ row: row.row, id: row.external_interface }));
  checkApart(sheet, named, 'external_interface', interfaces.ids('interface'), 'an interface');
  return sheet.rows.map((row) => ({
    id: row.external_interface,
    area: row.area,
    importMw: row.import_mw,
    exportMw: row.export_mw,
    rampMw: row.ramp_mw,
  }));
}

export function readProxies(sheets: Sheets): ProxyBus[] {
  const { proxies, proxyTies } = sheets;
  const buses = sheets.buses.ids('bus');
  proxies.checkUnique('proxy');
  proxies.checkUnique('external_zone');
  proxies.checkKnown('bus', buses, 'bus');
  proxies.checkKnown('external_interface', sheets.externalInterfaces.ids('external_interface'), 'external interface');
  const posted = proxies.rows.map((row) => ({ row: row.row, id: row.external_zone }));
  checkApart(proxies, posted, 'external_zone', zoneIds(sheets), 'a load zone');
  proxyTies.checkUnique('tie');
  proxyTies.checkKnown('proxy', proxies.ids('proxy'), 'proxy bus');
  proxyTies.checkKnown('bus', buses, 'bus');
  const tiesOf = groupBy(proxyTies.rows, (tie) => tie.proxy);
  return proxies.rows.map((row) => {
    const ties = tiesOf.get(row.proxy) ?? [];
    if (sumOf(ties, (tie) => tie.share) > 1 + 1e-9) {
      const message = `The ties of ${quote(row.proxy)} share out more than the whole.`;
      proxyTies.report({ row: ties[ties.length - 1].row, column: 'share' }, message, 'Make them add up to 1 or less.');
    }
    if (row.external_zone === undefined && row.external_zone_ptid !== undefined) {
      proxies.report({ row: row.row, column: 'external_zone' }, 'The zone has a PTID but no name.', 'Name it.');
    }
    return {
      id: row.proxy,
      ptid: row.ptid,
      bus: row.bus,
      externalInterface: row.external_interface,
      importMw: row.import_mw ?? undefined,
      exportMw: row.export_mw ?? undefined,
      rampMw: row.ramp_mw ?? undefined,
      scheduling: row.scheduling,
      nonCompetitive: row.non_competitive,
      designatedScheduledLine: row.designated_scheduled_line,
      advanceReservations: row.advance_reservations,
      externalZone:
        row.external_zone === undefined ? undefined : { id: row.external_zone, ptid: row.external_zone_ptid },
      ties: ties.map(({ tie, bus, share }) => ({ id: tie, bus, share })),
    };
  });
}

type Ends = Pick<Transaction, 'source' | 'sink'>;

function endsReader(sheets: Sheets, load: Ids): (row: RowIn<'transactions'>) => Ends | undefined {
  const { transactions } = sheets;
  const [proxy, generator, hub] = [sheets.proxies.ids('proxy'), sheets.generators.ids('generator'), zoneIds(sheets)];
  const known = { source: { proxy, generator, hub }, sink: { proxy, load, hub } };
  const endOf = (row: RowIn<'transactions'>, column: keyof Ends): TransactionEnd | undefined => {
    const [id, stated, at] = [row[column], row[`${column}_kind`], { row: row.row, column }];
    if (id === undefined && stated) transactions.report(at, `The ${stated} is not named.`, 'Fill it in.');
    if (id === undefined) return { kind: 'market', id: '' };
    const kind = kindOf(transactions, at, id, stated, known[column] as Record<TransactionEnd['kind'], Ids>);
    return kind && { kind, id };
  };
  return (row) => {
    const [source, sink] = [endOf(row, 'source'), endOf(row, 'sink')];
    if (!source || !sink) return undefined;
    const kinds = [source.kind, sink.kind];
    if (kinds.includes('market') && !kinds.includes('proxy')) {
      const at = { row: row.row, column: source.kind === 'market' ? 'source' : 'sink' };
      transactions.report(at, 'Only an import or an export may leave an end blank.', 'Name both ends.');
    } else if (source.kind === sink.kind && source.id === sink.id) {
      transactions.report({ row: row.row, column: 'sink' }, 'It is the same as the source.', 'Correct one of them.');
    }
    return { source, sink };
  };
}

export function readTransactions(sheets: Sheets, loads: Ids, hours: Hours): Transaction[] {
  const { transactions } = sheets;
  const endsOf = endsReader(sheets, loads);
  const placed: Placed[] = [];
  const all = transactions.rows.flatMap((row) => {
    const { firm, nerc_priority: nercPriority = firm ? FIRM_PRIORITY : 1 } = row;
    if (firm !== (nercPriority === FIRM_PRIORITY)) {
      const message = `Priority ${nercPriority} is not ${firm ? 'firm' : 'non-firm'} service.`;
      transactions.report({ row: row.row, column: 'nerc_priority' }, message, 'Use 7 if firm is yes, else 1 to 6.');
    }
    const ends = endsOf(row);
    if (row.recallable && ends && (ends.sink.kind !== 'proxy' || ends.source.kind === 'proxy'))
      transactions.report({ row: row.row, column: 'recallable' }, 'Only an export can be recalled.', 'Leave it blank.');
    const markets = row.market === 'both' ? (['day-ahead', 'real-time'] as const) : [row.market];
    return hours.spansOf(transactions, row).flatMap((span) => {
      for (const market of markets) placed.push({ ...span, row: row.row, id: row.transaction, market });
      if (!ends) return [];
      return {
        ...span,
        id: row.transaction,
        customer: row.customer,
        market: row.market,
        ...ends,
        mw: row.mw,
        price: row.usd_per_mwh ?? null,
        firm,
        nercPriority,
        minRunHours: row.min_run_hours,
        reservationPriority: row.reservation_priority,
        recallable: row.recallable || undefined,
        sourceArea: row.source_area,
        sinkArea: row.sink_area,
      };
    });
  });
  checkOverlaps(transactions, placed);
  return all;
}
