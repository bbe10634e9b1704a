import {
  contains,
  type DispatchDate,
  dispatchDay,
  HOUR,
  isoTime,
  type Span,
  split,
} from '../../market/calendar/time.js';
import { type BillingEvent, NO_BILLING } from '../../market/case/billing.js';
import type { Market } from '../../market/case/timeline.js';
import type { AncillaryPrices, AncillarySchedule, LocationPrice } from '../../market/results/clearing.js';
import {
  type Area,
  type ByMarket,
  type Holding,
  type Period,
  type Place,
  type Positions,
  periodsOf,
  type Supplier,
  type Transfer,
  type TransferEnd,
} from '../../market/settlement/inputs/positions.js';
import { firstEndingAfter, overlapping } from '../../market/settlement/shadow/spans.js';
import { InputError } from '../input-error.js';
import type { PostedPrices, Priced } from '../nyiso/read-prices.js';
import { quote, suggest } from '../suggest.js';
import { isSupply, isTransfer, type Participant, type Position } from './read-participant.js';

type Column = 'location' | 'source' | 'sink' | 'zone';
type ServiceRow = Partial<Position['dayAhead'][number]>;

const SUPPLIER_KINDS: Record<string, Supplier['kind']> = {
  generator: 'ordinary',
  'wind-or-solar': 'intermittent',
  storage: 'reservoir',
  'limited-storage': 'limited-storage',
};

/** The row in force in each period. Both lists run forwards. */
function inForce<Row extends Span>(rows: readonly Row[], periods: Span[]): (Row | undefined)[] {
  let k = firstEndingAfter(rows, periods[0].start);
  return periods.map(({ start }) => {
    while (k < rows.length && rows[k].end <= start) k++;
    return rows[k] && contains(rows[k], start) ? rows[k] : undefined;
  });
}

function servicesOf(row: ServiceRow = {}, usual: ServiceRow = {}): AncillarySchedule {
  return {
    regulationMw: row.regulation_mw ?? usual.regulation_mw ?? 0,
    spinningMw: row.spinning_mw ?? usual.spinning_mw ?? 0,
    nonSynchronizedMw: row.non_synchronized_mw ?? usual.non_synchronized_mw ?? 0,
    thirtyMinuteMw: row.thirty_minute_mw ?? usual.thirty_minute_mw ?? 0,
  };
}

/** Each position is an area of its own, so that a pick-up can name it. */
function areaOf({ position }: Position): Area {
  return { zone: position, subzone: position, district: 'other', city: false };
}

/** One day of a participant, on intervals cut wherever a price or one of its own figures changes. */
class ParticipantDay {
  readonly hours: Period[];
  readonly intervals: Period[];

  constructor(
    private readonly participant: Participant,
    private readonly customer: string,
    private readonly prices: PostedPrices,
    date: DispatchDate,
  ) {
    const day = dispatchDay(date);
    this.hours = periodsOf('day-ahead', split(day, HOUR));
    const cuts = new Set([...this.hours.map(({ start }) => start), ...prices.realTimeEdges]);
    for (const { realTime } of participant.positions)
      for (const { start, end } of overlapping(realTime, day)) cuts.add(start).add(end);
    const edges = [...cuts].filter((at) => contains(day, at)).sort((a, b) => a - b);
    this.intervals = periodsOf(
      'real-time',
      edges.map((start, k) => ({ start, end: edges[k + 1] ?? day.end })),
    );
  }

  rowsOf(
    position: Position,
  ): ByMarket<Position['dayAhead'][number] | undefined, Position['realTime'][number] | undefined> {
    return { dayAhead: inForce(position.dayAhead, this.hours), realTime: inForce(position.realTime, this.intervals) };
  }

  mwOf(position: Position): ByMarket<number> {
    const { dayAhead, realTime } = this.rowsOf(position);
    return { dayAhead: dayAhead.map((row) => row?.mw ?? 0), realTime: realTime.map((row) => row?.mw ?? 0) };
  }

  holding(position: Position): Holding {
    return { id: position.position, customer: this.customer, place: this.place(position, 'location') };
  }

  /** An end may name one of the participant's own positions, and is then priced where that is. */
  place(position: Position, column: Column, markets: Market[] = ['day-ahead', 'real-time']): Place {
    const own = column !== 'location' && this.ownAt(position, column);
    return own
      ? this.place(own, 'location', markets)
      : this.posted<LocationPrice>(position, column, 'LBMP', this.prices.lbmps, markets);
  }

  supplier(position: Position): Supplier {
    const rows = this.rowsOf(position);
    return {
      ...this.holding(position),
      area: areaOf(position),
      normalUpperMw: position.upper_mw ?? 0,
      kind: SUPPLIER_KINDS[position.kind],
      setToActual: { schedule: false, service: false },
      servicePrices:
        position.zone === undefined
          ? undefined
          : this.posted<AncillaryPrices>(position, 'zone', 'reserve price', this.prices.ancillary, [
              'day-ahead',
              'real-time',
            ]),
      dayAhead: rows.dayAhead.map((row) => ({ ...servicesOf(row), outputMw: row?.mw ?? 0, startUpCost: 0 })),
      realTime: rows.realTime.map((row, i) => {
        const { mw: actualMw = 0, base_point_mw: basePointMw = actualMw, status } = row ?? {};
        const { regulationMw, spinningMw, nonSynchronizedMw, thirtyMinuteMw } = servicesOf(
          row,
          rows.dayAhead[this.intervals[i].hour],
        );
        // Spelt out, since a spread is many times slower and a month has a million of these.
        return {
          regulationMw,
          spinningMw,
          nonSynchronizedMw,
          thirtyMinuteMw,
          actualMw,
          basePointMw,
          signalMw: basePointMw,
          on: true,
          startUpCost: 0,
          treatment: status === 'starting' ? 'starting' : 'dispatchable',
          upperLimitMw: status === 'held-down' ? Infinity : basePointMw,
        };
      }),
    };
  }

  transfer(position: Position): Transfer {
    const rows = this.rowsOf(position);
    return {
      id: position.position,
      customer: this.customer,
      source: this.end(position, 'source'),
      sink: this.end(position, 'sink'),
      dayAhead: rows.dayAhead.map((row) => row && { requestedMw: row.mw, scheduledMw: row.mw, firm: true }),
      realTime: rows.realTime.map((row, i) => {
        const { mw = rows.dayAhead[this.intervals[i].hour]?.mw ?? 0, failed_mw = 0, curtailed_mw = 0 } = row ?? {};
        return {
          actualMw: mw,
          requestedMw: mw + failed_mw + curtailed_mw,
          firm: true,
          bid: row?.bid_usd_per_mwh ?? null,
          failedMw: failed_mw,
          withinCustomerControl: true,
          curtailedMw: curtailed_mw,
          rtcSourceLbmp: row?.rtc_source_lbmp,
          rtcSinkLbmp: row?.rtc_sink_lbmp,
        };
      }),
    };
  }

  private ownAt(position: Position, column: Column): Position | undefined {
    return this.participant.positions.find(
      (other) => other.position === position[column] && (isSupply(other) || other.kind === 'load'),
    );
  }

  private end(position: Position, column: 'source' | 'sink'): TransferEnd {
    const id = position[column];
    if (id === undefined) return { kind: 'market', id: '' };
    const border = position.kind === 'wheel' || position.kind === (column === 'source' ? 'import' : 'export');
    const own = this.ownAt(position, column);
    const inside = (own ? isSupply(own) : column === 'source') ? 'generator' : 'load';
    return { kind: border ? 'proxy' : inside, id: own ? id : '', place: this.place(position, column) };
  }

  private posted<T>(
    position: Position,
    column: Column,
    what: string,
    find: (market: Market, name: string) => Priced<T>[] | undefined,
    markets: Market[],
  ): ByMarket<T> {
    const name = position[column] ?? '';
    const refuse = (message: string, remedy: string): never => {
      throw new InputError([{ file: this.participant.file, row: position.row, column, message, remedy }]);
    };
    const pricesIn = (market: Market, periods: Period[]): T[] => {
      if (!markets.includes(market)) return [];
      const add = "Add NYISO's file to the prices.";
      const rows =
        find(market, name) ??
        refuse(
          `There is no ${market} ${what} for ${quote(name)}.`,
          this.prices.names.has(name) ? add : suggest(name, this.prices.names, add),
        );
      return inForce(rows, periods).map(
        (row, k) =>
          row?.price ?? refuse(`${quote(name)} has no ${market} ${what} from ${isoTime(periods[k].start)}.`, add),
      );
    };
    return { dayAhead: pricesIn('day-ahead', this.hours), realTime: pricesIn('real-time', this.intervals) };
  }
}

/** A participant's day, in the form that the market's own settlement takes. */
export function participantPositions(
  participant: Participant,
  customer: string,
  prices: PostedPrices,
  date: DispatchDate,
): Positions {
  const day = new ParticipantDay(participant, customer, prices, date);
  const [{ years }, whole] = [participant, dispatchDay(date)];
  // A position with no row on a day needs no prices for it.
  const positions = participant.positions
    .map((one) => ({ ...one, dayAhead: overlapping(one.dayAhead, whole), realTime: overlapping(one.realTime, whole) }))
    .filter(({ dayAhead, realTime }) => dayAhead.length + realTime.length > 0);
  const events = positions.flatMap(({ position: target, realTime }) =>
    realTime
      .filter(({ status }) => status === 'pick-up')
      .map(({ start, end }): BillingEvent => ({ kind: 'owner-pick-up', target, start, end })),
  );
  return {
    date,
    hours: day.hours,
    intervals: day.intervals,
    billing: { ...NO_BILLING, years, events },
    suppliers: positions.filter(isSupply).map((position) => day.supplier(position)),
    consumers: positions
      .filter(({ kind }) => kind === 'load')
      .map((load) => ({ ...day.holding(load), ...day.mwOf(load), area: areaOf(load), stationPower: false })),
    virtuals: positions.flatMap((position) => {
      const { kind } = position;
      return kind === 'virtual-load' || kind === 'virtual-supply'
        ? { ...day.holding(position), kind, clearedMw: day.mwOf(position).dayAhead }
        : [];
    }),
    transfers: positions.filter(isTransfer).map((position) => day.transfer(position)),
    responders: [],
    tccs: positions
      .filter(({ kind }) => kind === 'tcc')
      .flatMap((tcc) => {
        const [injection, withdrawal] = [
          day.place(tcc, 'source', ['day-ahead']),
          day.place(tcc, 'sink', ['day-ahead']),
        ];
        return tcc.dayAhead.map(({ start, end, mw }) => ({
          id: tcc.position,
          customer,
          injection,
          withdrawal,
          mw,
          start,
          end,
          createdBefore2010: false,
        }));
      }),
  };
}
