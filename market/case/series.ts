import type { Instant, Span } from '../calendar/time.js';
import type { Series } from './timeline.js';

/** The position of the value in force at a moment, or −1 before the first. */
function positionAt({ stamps }: Series, at: Instant): number {
  let low = 0;
  let high = stamps.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (stamps[middle] <= at) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** The mean over the part of the span that has values, and how many seconds that is. */
export function integrate(series: Series, span: Span): { mean: number; seconds: number } {
  let total = 0;
  let seconds = 0;
  for (
    let k = Math.max(positionAt(series, span.start), 0);
    k < series.stamps.length && series.stamps[k] < span.end;
    k++
  ) {
    const value = series.values[k];
    const length = Math.min(series.stamps[k + 1] ?? series.end, span.end) - Math.max(series.stamps[k], span.start);
    if (value === null || length <= 0) continue;
    total += value * length;
    seconds += length;
  }
  return { mean: total / seconds, seconds };
}

/** Undefined unless the series covers the whole span. */
export function meanOver(series: Series | undefined, span: Span): number | undefined {
  if (!series) return undefined;
  const { mean, seconds } = integrate(series, span);
  return seconds === span.end - span.start ? mean : undefined;
}

/** The straight line between the midpoints of neighbouring values, at the span's middle. */
export function rampedOver(series: Series | undefined, span: Span): number | undefined {
  const own = meanOver(series, span);
  if (!series || own === undefined) return own;
  const middleOf = (k: number): number => (series.stamps[k] + (series.stamps[k + 1] ?? series.end)) / 2;
  const at = (span.start + span.end) / 2;
  const k = positionAt(series, at);
  const neighbour = at < middleOf(k) ? k - 1 : k + 1;
  const other = series.values[neighbour];
  if (other === null || other === undefined) return own;
  return own + ((other - own) * (at - middleOf(k))) / (middleOf(neighbour) - middleOf(k));
}

/** A quantity's series for one thing, in whichever markets it has them. */
export interface SeriesPair extends Pick<Series, 'quantity' | 'id'> {
  'day-ahead'?: Series;
  'real-time'?: Series;
}

export function pairUp(all: readonly Series[]): SeriesPair[] {
  const pairs = new Map<string, SeriesPair>();
  for (const series of all) {
    const key = `${series.quantity} ${series.id}`;
    pairs.set(key, { quantity: series.quantity, id: series.id, ...pairs.get(key), [series.market]: series });
  }
  return [...pairs.values()];
}
