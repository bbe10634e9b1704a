import { type Instant, overlapSeconds, type Span, split } from '../calendar/time.js';
import { roundTo } from '../numbers.js';
import { meanOver } from './series.js';
import type { Slice } from './slice.js';
import type { Market, MarketScope, Timeline } from './timeline.js';

/** What is left of the old items once newer ones with the same id have taken their hours. */
function superseded<T extends Span & { id: string }>(items: T[], newer: T[]): T[] {
  const cut = (item: T, by: T): T[] =>
    item.id !== by.id || overlapSeconds(item, by) <= 0
      ? [item]
      : [
          { ...item, end: by.start },
          { ...item, start: by.end },
        ].filter(({ start, end }) => start < end);
  return [...newer.reduce((left, by) => left.flatMap((item) => cut(item, by)), items), ...newer];
}

function overlaidSeries(slice: Slice, market: Market, data: Timeline): Slice['series'] {
  const steps = split(slice, slice.stepSeconds);
  const series = [...slice.series];
  for (const sent of data.series.filter((one) => one.market === market)) {
    const means = steps.map((step) => meanOver(sent, step));
    if (means.every((mean) => mean === undefined)) continue;
    const { quantity, id } = sent;
    const found = series.findIndex((one) => one.quantity === quantity && one.id === id);
    const old = series[found]?.values ?? [null];
    const values = means.map((mean, k) => (mean === undefined ? old[old.length === 1 ? 0 : k] : roundTo(mean, 6)));
    series[found < 0 ? series.length : found] = { quantity, id, values };
  }
  return series;
}

/** A market's slice with later data laid over it. What the data does not mention stays as it was. */
export function overlay(slice: Slice, market: Market, data: Timeline): Slice {
  const within = (item: Span): boolean => overlapSeconds(item, slice) > 0;
  const applying = <T extends Span & { market: MarketScope }>(items: T[]): T[] =>
    items.filter((item) => within(item) && [market, 'both'].includes(item.market)).map((item) => ({ ...item, market }));
  return {
    ...slice,
    series: overlaidSeries(slice, market, data),
    // The first offer that covers an hour is the one in force.
    offers: [...applying(data.offers), ...slice.offers],
    bids: market === 'day-ahead' ? superseded(slice.bids, data.bids.filter(within)) : slice.bids,
    transactions: superseded(slice.transactions, applying(data.transactions)),
    events: [...slice.events, ...data.events.filter((event) => event.kind !== 'rtd-cam' && within(event))],
  };
}

/** An hour that is under way: as it was until `now`, and as it is to be from then. Its transactions are already scheduled. */
export function spliced(before: Slice, after: Slice, now: Instant): Slice {
  function joined<T extends Span>(was: T[], is: T[]): T[] {
    const [wasText, isText] = [was, is].map((items) => new Set(items.map((item) => JSON.stringify(item))));
    return [
      ...was
        .filter((item) => !isText.has(JSON.stringify(item)))
        .map((item) => ({ ...item, end: Math.min(item.end, now) })),
      ...is.map((item) => (wasText.has(JSON.stringify(item)) ? item : { ...item, start: Math.max(item.start, now) })),
    ].filter(({ start, end }) => start < end);
  }
  const nameOf = ({ quantity, id }: Slice['series'][number]): string => `${quantity} ${id}`;
  const [was, is] = [before, after].map(({ series }) => new Map(series.map((one) => [nameOf(one), one])));
  const series = [...new Map([...is, ...was])].map(([name, { quantity, id }]) => {
    const values = split(after, after.stepSeconds).map(({ end }, k) => {
      const own = (end <= now ? was : is).get(name)?.values ?? [null];
      return own[own.length === 1 ? 0 : k];
    });
    return { quantity, id, values: values.every((value) => value === values[0]) ? [values[0]] : values };
  });
  return {
    ...before,
    series,
    offers: joined(before.offers, after.offers),
    events: joined(before.events, after.events),
  };
}
