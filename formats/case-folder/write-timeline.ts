import { isoTime } from '../../market/calendar/time.js';
import type { Case } from '../../market/case/case.js';
import type { MarketEvent, Series, Transaction } from '../../market/case/timeline.js';
import { writtenText } from '../table/write-table.js';
import { usualStep } from './series-clock.js';
import { SERIES_TABLES } from './tables/series.js';
import { offerCells, type RowFor, type Rows } from './write-system.js';

function transactionCells({ source, sink, ...bid }: Transaction): RowFor<'transactions'> {
  return {
    transaction: bid.id,
    customer: bid.customer,
    market: bid.market,
    ...(source.kind !== 'market' && { source: source.id, source_kind: source.kind }),
    ...(sink.kind !== 'market' && { sink: sink.id, sink_kind: sink.kind }),
    start: bid.start,
    end: bid.end,
    mw: bid.mw,
    usd_per_mwh: bid.price ?? undefined,
    firm: bid.firm,
    nerc_priority: bid.nercPriority,
    min_run_hours: bid.minRunHours,
    reservation_priority: bid.reservationPriority,
    recallable: bid.recallable,
    source_area: bid.sourceArea,
    sink_area: bid.sinkArea,
  } as RowFor<'transactions'>;
}

function eventDetails(event: MarketEvent): RowFor<'events'> {
  switch (event.kind) {
    case 'outage':
    case 'derate': {
      const limit_mw = event.kind === 'derate' ? event.limitMw : undefined;
      return { equipment: event.equipment.id, equipment_kind: event.equipment.kind, forced: event.forced, limit_mw };
    }
    case 'reliability-commitment':
    case 'supplemental-commitment':
      return { equipment: event.generator };
    case 'rtd-cam': {
      const { mode, zones, commit, raiseSignals } = event.call;
      return { end: undefined, mode, zones, commit, raise_signals: raiseSignals };
    }
    case 'checkout-failure': {
      const { transaction, confirmedMw, withinCustomerControl } = event;
      return { transaction, confirmed_mw: confirmedMw, within_customer_control: withinCustomerControl };
    }
    default:
      return { zones: event.zones };
  }
}

export function timelineRows({ system, timeline }: Case): Rows {
  return {
    offers: [
      ...system.generators.map(({ id, offer }) => offerCells(id, offer)),
      ...timeline.offers.map(({ generator, offer, ...when }) => ({ ...offerCells(generator, offer), ...when })),
    ],
    bids: timeline.bids.map(({ id, price, ...rest }) => ({ bid: id, usd_per_mwh: price, ...rest })),
    transactions: timeline.transactions.map(transactionCells),
    events: timeline.events.map((event) => ({
      event: event.kind,
      start: event.start,
      end: event.end,
      ...eventDetails(event),
    })),
  };
}

function valuesAt({ stamps, values, end }: Series, times: readonly number[]): (number | null)[] {
  let k = -1;
  return times.map((time) => {
    while (stamps[k + 1] <= time) k++;
    return k >= 0 && time < end ? values[k] : null;
  });
}

/** One wide table, with a row wherever any of the series has a stamp or ends. */
function seriesText(all: readonly Series[]): string {
  const moments = new Set(all.map(({ end }) => end));
  for (const { stamps } of all) for (const stamp of stamps) moments.add(stamp);
  const bounds = [...moments].sort((a, b) => a - b);
  const times = bounds.slice(0, -1);
  const step = usualStep(times);
  const ends = times.map((time, k) => (bounds[k + 1] - time === step ? '' : isoTime(bounds[k + 1])));
  const columns = [
    ['time', ...times.map(isoTime)],
    ...(ends.some(Boolean) ? [['end', ...ends]] : []),
    ...all.map((series) => [writtenText(series.id), ...valuesAt(series, times)]),
  ];
  return columns[0].map((_, row) => `${columns.map((column) => column[row] ?? '').join(',')}\n`).join('');
}

/** The text of each series file that has something to hold. */
export function seriesFiles(all: readonly Series[]): Map<string, string> {
  const files = new Map<string, string>();
  for (const { file, market, quantity } of SERIES_TABLES) {
    const series = all.filter((one) => one.market === market && one.quantity === quantity);
    if (series.length > 0) files.set(file, seriesText(series));
  }
  return files;
}
