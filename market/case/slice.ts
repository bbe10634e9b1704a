import {
  DAY,
  type DispatchDate,
  dispatchDay,
  FIVE_MINUTES,
  HOUR,
  type Instant,
  overlapSeconds,
  type Span,
  split,
  utcOffsetSeconds,
} from '../calendar/time.js';
import { roundTo, sum } from '../numbers.js';
import type { Case } from './case.js';
import { lastDateFrom } from './coverage.js';
import { meanOver, pairUp, rampedOver, type SeriesPair } from './series.js';
import type { System } from './system.js';
import type { Market, MarketScope, Quantity, Series, TimedOffer, Timeline } from './timeline.js';

/** What one market sees of a stretch of the timeline, with each series on a regular grid. */
export interface Slice extends Span, Omit<Timeline, 'series'> {
  stepSeconds: number;
  /** A value for each step, or a single one for all. `null` leaves the system's own figure. */
  series: { quantity: Quantity; id: string; values: (number | null)[] }[];
}

const METERED: Quantity[] = ['metered-load', 'metered-output'];
const AVERAGED_DAYS = 30;

/** Weekdays from 07:00 to 23:00. */
export function isOnPeak(at: Instant): boolean {
  const local = new Date((at + utcOffsetSeconds(at)) * 1000);
  return local.getUTCDay() % 6 !== 0 && local.getUTCHours() >= 7 && local.getUTCHours() < 23;
}

/** 17.1.1.1.1: the day-ahead market expects the rolling 30-day on-peak or off-peak mean of what flowed. */
function rollingMean(observed: Series | undefined, until: Instant, onPeak: boolean): number | undefined {
  const hours = split({ start: until - AVERAGED_DAYS * DAY, end: until }, HOUR).filter(
    ({ start }) => isOnPeak(start) === onPeak,
  );
  const values = hours.flatMap((hour) => meanOver(observed, hour) ?? []);
  return values.length > 0 ? sum(values) / values.length : undefined;
}

/** 1.9: without approval, an ISO-Committed Fixed offer is Self-Committed Fixed in real time. Of two offers the first stands. */
function asApproved({ generators }: System, timed: TimedOffer[], span: Span): TimedOffer[] {
  const lacks = ({ offer }: Pick<TimedOffer, 'offer'>): boolean =>
    !!offer.unapproved && offer.mode === 'iso-committed-fixed';
  const standing = generators
    .filter(lacks)
    .map(({ id, offer }): TimedOffer => ({ ...span, generator: id, market: 'both', offer }));
  return [...timed, ...standing].map((one) =>
    lacks(one) ? { ...one, offer: { ...one.offer, mode: 'self-committed-fixed' } } : one,
  );
}

/** Cuts slices for the runs of one dispatch day. */
export class Slicer {
  private readonly pairs: SeriesPair[];
  private readonly dataEnd: Instant;

  constructor(
    private readonly kase: Case,
    private readonly date: DispatchDate,
  ) {
    this.pairs = pairUp(kase.timeline.series);
    this.dataEnd = dispatchDay(lastDateFrom(kase, date)).end;
  }

  slice(market: Market, span: Span): Slice {
    const { offers, bids, transactions, events } = this.kase.timeline;
    const stepSeconds = market === 'day-ahead' ? HOUR : FIVE_MINUTES;
    const steps = split(span, stepSeconds);
    const inMarket = (item: { market: MarketScope }): boolean => item.market === market || item.market === 'both';
    const timed = this.repeated(offers.filter(inMarket), span);
    const series = this.pairs.flatMap((pair) => {
      if (market === 'day-ahead' ? METERED.includes(pair.quantity) : pair.quantity === 'bid-load') return [];
      const values = steps.map((step) => this.repeatedValue(pair, market, step));
      const same = values.every((value) => value === values[0]);
      return same && values[0] === null
        ? []
        : [{ quantity: pair.quantity, id: pair.id, values: same ? [values[0]] : values }];
    });
    return {
      ...span,
      stepSeconds,
      series,
      offers: market === 'real-time' ? asApproved(this.kase.system, timed, span) : timed,
      bids: market === 'day-ahead' ? this.repeated(bids, span) : [],
      transactions: this.repeated(transactions.filter(inMarket), span),
      events: events.filter((event) => event.kind !== 'rtd-cam' && overlapSeconds(event, span) > 0),
    };
  }

  private repeatedValue(pair: SeriesPair, market: Market, step: Span): number | null {
    let value = this.value(pair, market, step);
    if (value === undefined && step.start >= this.dataEnd && !METERED.includes(pair.quantity)) {
      const back = Math.ceil((step.end - this.dataEnd) / DAY) * DAY;
      value = this.value(pair, market, { start: step.start - back, end: step.end - back });
    }
    return value === undefined ? null : roundTo(value, 6);
  }

  private value(pair: SeriesPair, market: Market, step: Span): number | undefined {
    const own = meanOver(pair[market], step);
    if (own !== undefined) return own;
    if (market === 'real-time') {
      const ramps = pair.quantity === 'load' && this.kase.settings.realTime.hourlyLoad === 'ramp';
      return (ramps ? rampedOver : meanOver)(pair['day-ahead'], step);
    }
    const history = pair.quantity === 'unscheduled-flow' ? pair['real-time'] : undefined;
    const expected = history && rollingMean(history, dispatchDay(this.date).start - DAY, isOnPeak(step.start));
    return expected ?? meanOver(pair['real-time'], step);
  }

  /** The items in the span. Past the data's end, where none begins, the last day's come round again. */
  private repeated<T extends Span>(items: T[], span: Span): T[] {
    const within = (item: T): boolean => overlapSeconds(item, span) > 0;
    const found = items.filter(within);
    if (span.end <= this.dataEnd || items.some((item) => item.start >= this.dataEnd)) return found;
    const lastDay = { start: this.dataEnd - DAY, end: this.dataEnd };
    const ending = items.filter((item) => overlapSeconds(item, lastDay) > 0 && item.end <= this.dataEnd);
    for (let ahead = DAY; lastDay.start + ahead < span.end; ahead += DAY) {
      const moved = ending.map((item) => ({
        ...item,
        start: Math.max(item.start, lastDay.start) + ahead,
        end: item.end + ahead,
      }));
      found.push(...moved.filter(within));
    }
    return found;
  }
}
