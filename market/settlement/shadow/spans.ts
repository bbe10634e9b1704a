import type { Instant, Span } from '../../calendar/time.js';

// Both take spans that run forwards.

export function firstEndingAfter(spans: readonly Span[], at: Instant): number {
  let [low, high] = [0, spans.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (spans[middle].end <= at) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function overlapping<T extends Span>(spans: readonly T[], { start, end }: Span): T[] {
  const first = firstEndingAfter(spans, start);
  let last = first;
  while (last < spans.length && spans[last].start < end) last++;
  return spans.slice(first, last);
}
