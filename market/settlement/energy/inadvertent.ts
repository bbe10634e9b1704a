import { HOUR } from '../../calendar/time.js';
import { lookupOf } from '../../case/lookup.js';
import { isOnPeak } from '../../case/slice.js';
import type { System } from '../../case/system.js';
import { posted, sumOf } from '../../numbers.js';
import { integrated, type Positions } from '../inputs/positions.js';
import type { Book } from '../ledger/book.js';
import { ensure, type InadvertentBalance, ISO, sortedBy } from '../ledger/ledger.js';
import type { SettledDay } from '../positions/market-day.js';

function areaBehind(system: System, proxy: string): string {
  const { externalInterface } = system.proxies[lookupOf(system).proxy(proxy)];
  return system.externalInterfaces.find(({ id }) => id === externalInterface)?.area ?? externalInterface;
}

/** 6.4.1: payback is in kind, so what its energy comes to at the LBMP is borne by the residual. */
function bearPayback(book: Book, { hours }: Positions): void {
  const traded = book.lines.filter(({ account }) => account === ISO.payback).map(({ cents }) => cents);
  if (traded.length === 0) return;
  const line = book.line(ISO.payback, 'inadvertent-payback', '');
  for (const [h, hour] of hours.entries()) {
    const dollars = -sumOf(traded, (cents) => cents[h]) / 100;
    if (dollars === 0) continue;
    line.post(h, 0, dollars);
    line.show(hour, 0, dollars);
    book.residual.pay('inadvertent-energy', h, dollars);
  }
}

/** 6.4.2: the day's change in what New York owes each neighbour, on-peak and off-peak apart, after payback. */
export function accountInadvertentEnergy(book: Book, positions: Positions, day: SettledDay): InadvertentBalance[] {
  const { hours, intervals, transfers } = positions;
  const balances = new Map<string, InadvertentBalance>();
  const add = (area: string, hour: number, mwh: number): void => {
    const balance = ensure(balances, area, () => ({ area, onPeak: 0, offPeak: 0 }));
    const when = isOnPeak(hours[hour].start) ? 'onPeak' : 'offPeak';
    balance[when] = posted(balance[when] + mwh);
  };
  for (const { start, area, mwh } of day.billing.inadvertent) {
    const hour = (start - hours[0].start) / HOUR;
    if (!hours[hour]) continue;
    add(area, hour, mwh);
    for (const [i, interval] of intervals.entries()) {
      if (interval.hour !== hour) continue;
      const dollars = mwh * interval.length * day.intervals[i].prices.zones[0].energy;
      book.residual.attribute('inadvertent-energy', interval, dollars);
    }
  }
  for (const { source, sink, realTime } of transfers.filter(({ customer }) => customer === ISO.payback)) {
    const [proxy, sign] = source.kind === 'proxy' ? [source.id, 1] : [sink.id, -1];
    for (const [hour, mwh] of integrated(positions, (i) => realTime[i]?.actualMw ?? 0).entries())
      add(areaBehind(day.system, proxy), hour, sign * mwh);
  }
  bearPayback(book, positions);
  return sortedBy(balances.values(), ({ area }) => area);
}
