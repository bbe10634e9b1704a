import { ceilTo, HOUR, type Instant, isoTime, MINUTE } from '../calendar/time.js';
import type { MarketScope, Timeline } from './timeline.js';

/** Real-time bids close this long before their hour. */
const BID_CLOSING_SECONDS = 75 * MINUTE;

/** The earliest moments that data sent now can still be for. */
export interface OpenFrom {
  realTime: Instant;
  dayAhead: Instant;
}

/** A sentence for each item that comes too late. An item for both markets needs only real time to be open. */
export function lateItems(data: Timeline, open: OpenFrom): string[] {
  const bidsFrom = ceilTo(open.realTime + BID_CLOSING_SECONDS, HOUR);
  const check = (what: string, start: Instant | undefined, market: MarketScope, realTimeFrom: Instant): string[] => {
    const [name, from] = market === 'day-ahead' ? ['the day-ahead market', open.dayAhead] : ['real time', realTimeFrom];
    if (start === undefined || start >= from) return [];
    return [`${what} begins at ${isoTime(start)}, but ${name} is open to it only from ${isoTime(from)}.`];
  };
  return [
    ...data.series.flatMap(({ quantity, id, market, stamps, values }) =>
      check(`The ${quantity} of ${id}`, stamps[values.findIndex((value) => value !== null)], market, open.realTime),
    ),
    ...data.offers.flatMap(({ generator, start, market }) =>
      check(`An offer of ${generator}`, start, market, bidsFrom),
    ),
    ...data.bids.flatMap(({ id, start }) => check(`Bid ${id}`, start, 'day-ahead', bidsFrom)),
    ...data.transactions.flatMap(({ id, start, market }) => check(`Transaction ${id}`, start, market, bidsFrom)),
    ...data.events.flatMap(({ kind, start }) => check(`The ${kind} event`, start, 'real-time', open.realTime)),
  ];
}
