import { contains, type Instant, overlapSeconds, type Span } from '../calendar/time.js';
import type { Edition } from '../editions.js';
import { clamp, remembered } from '../numbers.js';
import { inZones, zoneIdOf } from './lookup.js';
import type { Settings } from './settings.js';
import type { Slice } from './slice.js';
import type { Offer, System } from './system.js';
import type { Equipment, MarketEvent, MitigatedBid, Quantity, TimedOffer } from './timeline.js';

const seriesOf = remembered((slice: Slice) => {
  const byQuantity = new Map<Quantity, Map<string, (number | null)[]>>();
  for (const { quantity, id, values } of slice.series) {
    byQuantity.set(quantity, (byQuantity.get(quantity) ?? new Map()).set(id, values));
  }
  return byQuantity;
});

const offersOf = remembered((slice: Slice) => {
  const byGenerator = new Map<string, TimedOffer[]>();
  // An offer for this market alone goes before one for both.
  for (const timed of slice.offers.toSorted((a, b) => Number(a.market === 'both') - Number(b.market === 'both'))) {
    byGenerator.set(timed.generator, [...(byGenerator.get(timed.generator) ?? []), timed]);
  }
  return byGenerator;
});

type EventOf<K> = Extract<MarketEvent, { kind: K }>;

export interface ConditionsSource {
  system: System;
  edition: Edition;
  network: Settings['network'];
  /** In order, with no gaps. */
  slices: Slice[];
  /** Forced outages and derates that begin later are unknown. */
  knownAt: Instant;
  mitigation: MitigatedBid[];
  /** Unscheduled flows that have been curtailed, and to what. */
  flowCaps?: (Span & { id: string; limitMw: number })[];
}

/** What one run knows of the system through time. A span asked about lies within one slice. */
export class Conditions {
  readonly system: System;
  readonly edition: Edition;
  readonly network: Settings['network'];
  private known?: MarketEvent[];

  constructor(private readonly source: ConditionsSource) {
    this.system = source.system;
    this.edition = source.edition;
    this.network = source.network;
  }

  with(changes: Partial<ConditionsSource>): Conditions {
    return new Conditions({ ...this.source, ...changes });
  }

  get mitigation(): MitigatedBid[] {
    return this.source.mitigation;
  }

  get start(): Instant {
    return Math.min(...this.source.slices.map(({ start }) => start));
  }

  get end(): Instant {
    return this.source.slices[this.source.slices.length - 1].end;
  }

  sliceAt(at: Instant): Slice {
    for (const slice of this.source.slices) if (contains(slice, at)) return slice;
    throw new RangeError(`No slice of the case covers ${new Date(at * 1000).toISOString()}.`);
  }

  /** A series' mean over the span, or undefined where it has no value. */
  mw(quantity: Quantity, id: string, span: Span): number | undefined {
    const slice = this.sliceAt(span.start);
    const values = seriesOf(slice).get(quantity)?.get(id);
    if (!values || values.length === 1) return values?.[0] ?? undefined;
    const first = Math.floor((span.start - slice.start) / slice.stepSeconds);
    if (span.end <= slice.start + (first + 1) * slice.stepSeconds) return values[first] ?? undefined;
    let total = 0;
    for (
      let k = first, start = slice.start + first * slice.stepSeconds;
      start < span.end;
      k++, start += slice.stepSeconds
    ) {
      const value = values[k];
      if (value === null) return undefined;
      total += value * overlapSeconds(span, { start, end: start + slice.stepSeconds });
    }
    return total / (span.end - span.start);
  }

  unscheduledMw(id: string, span: Span): number {
    const caps = this.source.flowCaps?.filter((cap) => cap.id === id && overlapSeconds(cap, span) > 0) ?? [];
    const limitMw = Math.min(...caps.map((cap) => cap.limitMw));
    return clamp(this.mw('unscheduled-flow', id, span) ?? 0, -limitMw, limitMw);
  }

  /** Known events of a kind that touch the span. */
  events<K extends MarketEvent['kind']>(kind: K, span: Span): EventOf<K>[] {
    return this.sliceAt(span.start).events.filter(
      (event): event is EventOf<K> => event.kind === kind && overlapSeconds(event, span) > 0 && this.isKnown(event),
    );
  }

  /** Known events at any time that the run can see. One that spans several slices is listed for each. */
  allEvents<K extends MarketEvent['kind']>(kind?: K): EventOf<K>[] {
    this.known ??= this.source.slices.flatMap(({ events }) => events.filter((event) => this.isKnown(event)));
    return this.known.filter((event): event is EventOf<K> => kind === undefined || event.kind === kind);
  }

  private isKnown(event: MarketEvent): boolean {
    return !('forced' in event && event.forced && event.start > this.source.knownAt);
  }

  outages(kind: Equipment['kind'], id: string, span: Span): Span[] {
    return this.events('outage', span).filter(({ equipment }) => equipment.kind === kind && equipment.id === id);
  }

  isOut(kind: Equipment['kind'], id: string, span: Span): boolean {
    return this.sliceAt(span.start).events.length > 0 && this.outages(kind, id, span).length > 0;
  }

  /** The lowest limit that a derate sets in the span: 0 in an outage, Infinity when there is neither. */
  deratedMw(kind: Equipment['kind'], id: string, span: Span): number {
    if (this.sliceAt(span.start).events.length === 0) return Infinity;
    if (this.isOut(kind, id, span)) return 0;
    const derates = this.events('derate', span).filter(
      ({ equipment }) => equipment.kind === kind && equipment.id === id,
    );
    return Math.min(...derates.map(({ limitMw }) => limitMw));
  }

  /** As bid, before any mitigation. */
  bidOffer(generator: number, at: Instant): Offer {
    const { id, offer } = this.system.generators[generator];
    return (
      offersOf(this.sliceAt(at))
        .get(id)
        ?.find((timed) => contains(timed, at))?.offer ?? offer
    );
  }

  offer(generator: number, at: Instant): Offer {
    const { id } = this.system.generators[generator];
    return (
      this.mitigation.find((bid) => bid.generator === id && contains(bid, at))?.offer ?? this.bidOffer(generator, at)
    );
  }

  /** The offers in force that are not the standing ones. */
  changedOffers(at: Instant): Record<string, Offer> {
    const offers = this.system.generators.map(({ id, offer }, i) => ({
      id,
      standing: offer,
      offer: this.offer(i, at),
    }));
    return Object.fromEntries(
      offers.filter(({ offer, standing }) => offer !== standing).map(({ id, offer }) => [id, offer]),
    );
  }

  emergencyLimitsApply(generator: number, span: Span): boolean {
    const slice = this.sliceAt(span.start);
    if (slice.events.length === 0 || slice.stepSeconds >= 3600) return false;
    return this.events('emergency-limits', span).some(({ zones }) => inZones(zones, zoneIdOf(this.system, generator)));
  }

  /** UOL_N or UOL_E, whichever applies, under its availability or forecast and any derate. */
  upperLimitMw(generator: number, span: Span, emergency = this.emergencyLimitsApply(generator, span)): number {
    const { id, normalUpperMw, emergencyUpperMw } = this.system.generators[generator];
    const availableMw = this.mw('upper-limit', id, span) ?? Infinity;
    return Math.max(
      0,
      Math.min(emergency ? emergencyUpperMw : normalUpperMw, availableMw, this.deratedMw('generator', id, span)),
    );
  }
}
