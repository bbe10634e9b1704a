import { contains, type Instant, overlapSeconds, type Span, split } from '../calendar/time.js';
import type { Offer } from '../case/system.js';
import type { Equipment, MarketEvent, Quantity, TimedOffer, Transaction } from '../case/timeline.js';
import { total } from './arithmetic.js';
import type { StoredSlice } from './stored.js';

const seriesBySlice = new WeakMap<StoredSlice, Map<string, (number | null)[]>>();

function seriesIn(slice: StoredSlice): Map<string, (number | null)[]> {
  const series =
    seriesBySlice.get(slice) ?? new Map(slice.series.map(({ quantity, id, values }) => [`${quantity} ${id}`, values]));
  seriesBySlice.set(slice, series);
  return series;
}

/** What a stored slice says of one span, to a run that knows of forced events up to `knownAt`. */
export class Facts {
  readonly events: MarketEvent[];
  private readonly series: Map<string, (number | null)[]>;
  private readonly steps: { position: number; share: number }[];
  private readonly offers = new Map<string, TimedOffer>();

  constructor(
    readonly slice: StoredSlice,
    readonly span: Span,
    knownAt: Instant,
  ) {
    this.series = seriesIn(slice);
    this.steps = split(slice, slice.stepSeconds)
      .map((step, position) => ({ position, share: overlapSeconds(step, span) / (span.end - span.start) }))
      .filter(({ share }) => share > 0);
    this.events = slice.events.filter(
      (event) => overlapSeconds(event, span) > 0 && (event.start <= knownAt || !('forced' in event && event.forced)),
    );
    for (const timed of slice.offers.filter((offer) => contains(offer, span.start))) {
      const earlier = this.offers.get(timed.generator);
      if (!earlier || (earlier.market === 'both' && timed.market !== 'both')) this.offers.set(timed.generator, timed);
    }
  }

  mw(quantity: Quantity, id: string): number | undefined {
    const values = this.series.get(`${quantity} ${id}`);
    if (!values) return undefined;
    const mean = total(this.steps, ({ position, share }) => share * (values[values.length > 1 ? position : 0] ?? NaN));
    return Number.isNaN(mean) ? undefined : mean;
  }

  timedOffer(generator: string): Offer | undefined {
    return this.offers.get(generator)?.offer;
  }

  isOut(kind: Equipment['kind'], id: string): boolean {
    return this.events.some((e) => e.kind === 'outage' && e.equipment.kind === kind && e.equipment.id === id);
  }

  /** The most that outages and derates leave. */
  capMw(kind: Equipment['kind'], id: string): number {
    let capMw = Infinity;
    for (const event of this.events) {
      if ('equipment' in event && event.equipment.kind === kind && event.equipment.id === id)
        capMw = Math.min(capMw, event.kind === 'derate' ? event.limitMw : 0);
    }
    return capMw;
  }

  /** An interface's or external interface's limits, forward and in reverse. */
  transferMw(kind: Equipment['kind'], id: string, forwardMw: number | null, reverseMw: number | null): number[] {
    return [this.mw('forward-limit', id) ?? forwardMw, this.mw('reverse-limit', id) ?? reverseMw].map((mw) =>
      Math.min(mw ?? Infinity, this.capMw(kind, id)),
    );
  }

  /** Of two bids with one id, that for this market alone stands. */
  transactions(): Transaction[] {
    const bids = this.slice.transactions.filter((bid) => contains(bid, this.span.start));
    const specific = new Set(bids.filter(({ market }) => market !== 'both').map(({ id }) => id));
    return bids.filter(({ id, market }) => market !== 'both' || !specific.has(id));
  }
}
