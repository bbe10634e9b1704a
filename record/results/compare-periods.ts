import { HOUR, hoursIn, type Instant, isoTime, type Span } from '../../market/calendar/time.js';
import type { System } from '../../market/case/system.js';
import { posted } from '../../market/numbers.js';
import type { AncillarySchedule, Prices } from '../../market/results/clearing.js';
import type { DayAheadHour } from '../../market/results/day-ahead.js';
import type { IntervalResult } from '../../market/results/real-time.js';

const PRICES = ['lbmp', 'regulation-price', 'spinning-price', 'non-synchronized-price', 'thirty-minute-price'] as const;

/** One posted figure: a price in $/MWh or $/MW, or a schedule in MW. */
export interface Figure {
  kind: 'zone' | 'proxy' | 'bus' | 'generator' | 'load' | 'bid' | 'transaction';
  id: string;
  quantity:
    | (typeof PRICES)[number]
    | ('energy' | 'actual' | 'regulation' | 'spinning' | 'non-synchronized' | 'thirty-minute');
}

/** A price is `null` in a run that has no such location. A schedule that a run does not have is 0. */
export interface Pair {
  a: number | null;
  b: number | null;
}

/** `a` and `b` are the mean over time of a price, or the MWh of a schedule. */
export interface Change extends Figure, Pair {
  /** The first time that it differs most. */
  largest: Pair & { start: string };
}

export interface MarketComparison {
  /** Where only one run has an RTD-CAM interval, each piece of time between the two runs' boundaries counts. */
  periods: number;
  changedPeriods: number;
  /** The first period that differs, with every figure that does, largest difference first. */
  first: { start: string; end: string; differences: (Figure & Pair)[] } | null;
  /** Only what differs at some time, largest difference first. */
  prices: Change[];
  schedules: Change[];
}

/** What a run posted for an hour or an interval, by "kind quantity id". */
export interface Period extends Span {
  figures: Map<string, number>;
}

function figureOf(key: string): Figure {
  const [kind, quantity, ...id] = key.split(' ');
  return { kind, id: id.join(' '), quantity } as Figure;
}

export function isPrice({ quantity }: Figure): boolean {
  return (PRICES as readonly string[]).includes(quantity);
}

type Add = (kind: Figure['kind'], id: string, quantity: Figure['quantity'], value: number) => void;

function addPrices(system: System, prices: Prices, add: Add): void {
  for (const [k, { id }] of system.zones.entries()) {
    const { regulation, spinning, nonSynchronized, thirtyMinute } = prices.ancillary[k];
    const values = [prices.zones[k].lbmp, regulation, spinning, nonSynchronized, thirtyMinute];
    for (const [n, quantity] of PRICES.entries()) add('zone', id, quantity, values[n]);
  }
  for (const [k, { id }] of system.proxies.entries()) add('proxy', id, 'lbmp', prices.proxies[k].lbmp);
  for (const [k, { id }] of system.buses.entries()) add('bus', id, 'lbmp', prices.buses[k].lbmp);
}

function addServices(id: string, unit: AncillarySchedule, add: Add): void {
  add('generator', id, 'regulation', unit.regulationMw);
  add('generator', id, 'spinning', unit.spinningMw);
  add('generator', id, 'non-synchronized', unit.nonSynchronizedMw);
  add('generator', id, 'thirty-minute', unit.thirtyMinuteMw);
}

export function periodOf(system: System, result: DayAheadHour | IntervalResult): Period {
  const figures = new Map<string, number>();
  const add: Add = (kind, id, quantity, value) => void figures.set(`${kind} ${quantity} ${id}`, value);
  addPrices(system, result.prices, add);
  for (const [i, unit] of result.units.entries()) {
    const { id } = system.generators[i];
    add('generator', id, 'energy', 'basePointMw' in unit ? unit.basePointMw : unit.outputMw);
    if ('actualMw' in unit) add('generator', id, 'actual', unit.actualMw);
    addServices(id, unit, add);
  }
  for (const [k, { id }] of system.loads.entries()) add('load', id, 'energy', result.loadsMw[k]);
  for (const { bid, clearedMw } of 'bids' in result ? result.bids : []) add('bid', bid.id, 'energy', clearedMw);
  for (const flow of result.transactions) {
    add('transaction', flow.transaction.id, 'energy', flow.scheduledMw);
    if ('actualMw' in flow) add('transaction', flow.transaction.id, 'actual', flow.actualMw);
  }
  return { start: result.start, end: result.end, figures };
}

interface Total extends Pair {
  figure: Figure;
  largest?: Pair & { at: Instant };
}

function distance({ a, b }: Pair): number {
  return Math.abs((a ?? 0) - (b ?? 0));
}

/** One market of two runs, taken in a day at a time. */
export class MarketTally {
  private readonly totals = new Map<string, Total>();
  private readonly counts: Pick<MarketComparison, 'periods' | 'changedPeriods' | 'first'> = {
    periods: 0,
    changedPeriods: 0,
    first: null,
  };
  private seconds = 0;

  /** Both lists cover the same time, in order. */
  add(as: Period[], bs: Period[]): void {
    for (let i = 0, j = 0; i < as.length && j < bs.length; ) {
      const [a, b] = [as[i], bs[j]];
      const span = { start: Math.max(a.start, b.start), end: Math.min(a.end, b.end) };
      this.addPiece(span, a.figures, b.figures);
      if (a.end === span.end) i++;
      if (b.end === span.end) j++;
    }
  }

  private addPiece(span: Span, as: Period['figures'], bs: Period['figures']): void {
    const differences: (Figure & Pair)[] = [];
    for (const key of new Set([...as.keys(), ...bs.keys()])) {
      const total = this.totals.get(key) ?? { figure: figureOf(key), a: null, b: null };
      this.totals.set(key, total);
      const absent = isPrice(total.figure) ? null : 0;
      const pair = { a: as.get(key) ?? absent, b: bs.get(key) ?? absent };
      if (pair.a !== null) total.a = (total.a ?? 0) + pair.a * hoursIn(span);
      if (pair.b !== null) total.b = (total.b ?? 0) + pair.b * hoursIn(span);
      if (pair.a === pair.b) continue;
      differences.push({ ...total.figure, ...pair });
      if (!total.largest || distance(pair) > distance(total.largest)) total.largest = { ...pair, at: span.start };
    }
    this.seconds += span.end - span.start;
    this.counts.periods++;
    if (differences.length === 0) return;
    this.counts.changedPeriods++;
    this.counts.first ??= {
      start: isoTime(span.start),
      end: isoTime(span.end),
      differences: differences.sort((x, y) => distance(y) - distance(x)),
    };
  }

  result(): MarketComparison {
    const changes = [...this.totals.values()].flatMap(({ figure, a, b, largest }): Change[] => {
      if (!largest) return [];
      const scaled = (total: number | null): number | null =>
        total === null ? null : posted(isPrice(figure) ? total / (this.seconds / HOUR) : total);
      const { at, ...pair } = largest;
      return [{ ...figure, a: scaled(a), b: scaled(b), largest: { start: isoTime(at), ...pair } }];
    });
    changes.sort((x, y) => distance(y) - distance(x) || distance(y.largest) - distance(x.largest));
    return { ...this.counts, prices: changes.filter(isPrice), schedules: changes.filter((c) => !isPrice(c)) };
  }
}
