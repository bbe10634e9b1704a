import { hoursIn, isoTime, type Span } from '../market/calendar/time.js';
import { sum } from '../market/numbers.js';
import type { BindingConstraint, Notice, Prices } from '../market/results/clearing.js';
import type { DayResults } from '../record/results/day-results.js';
import type { RunRecord } from '../record/run-record.js';
import { type Disturbances, disturbancesOf } from './disturbances.js';
import { readSettledDay } from './results.js';

type Market = 'dayAhead' | 'realTime';
type Period = Span & { prices: Prices; constraints: BindingConstraint[] };

export interface DaySummary extends Disturbances {
  date: string;
  hours: number;
  rtcRuns: number;
  intervals: number;
  dayAheadCost: number;
  dayAheadGap: number;
  realTimeCost: number;
  loadMwh: number;
  shedMwh: number;
  ledgerImbalanceCents: number;
}

/** Means are weighted by time. The extremes are real time's. */
export interface ZoneSummary extends Record<Market, number> {
  zone: string;
  lowest: number;
  highest: number;
  highestAt: string;
}

export interface CongestionSummary {
  facility: string;
  /** With a shadow price, in the base case or any contingency. */
  hours: Record<Market, number>;
  highestShadowPrice: number;
}

export interface NoticeSummary {
  market: Market;
  kind: Notice['kind'];
  count: number;
  first: string;
}

/** Collected from accounts, and paid to them. */
export interface ChargeSummary {
  charge: string;
  inCents: number;
  outCents: number;
}

export interface RunSummary {
  days: DaySummary[];
  zones: ZoneSummary[];
  congestion: CongestionSummary[];
  notices: NoticeSummary[];
  money: ChargeSummary[];
}

function rounded(value: number): number {
  return Math.round(value * 100) / 100;
}

function entryOf<T>(entries: Map<string, T>, key: string, blank: T): T {
  if (!entries.has(key)) entries.set(key, blank);
  return entries.get(key) as T;
}

function daySummary({ index, dayAhead, intervals }: DayResults): DaySummary {
  return {
    date: index.date,
    hours: dayAhead.hours.length,
    rtcRuns: index.rtc.length,
    intervals: intervals.length,
    dayAheadCost: rounded(dayAhead.cost),
    dayAheadGap: dayAhead.solve.gap,
    realTimeCost: rounded(sum(intervals.map(({ cost }) => cost))),
    loadMwh: rounded(sum(intervals.map((interval) => sum(interval.loadsMw) * hoursIn(interval)))),
    shedMwh: rounded(sum(intervals.map((interval) => interval.shedMw * hoursIn(interval)))),
    ledgerImbalanceCents: index.settlement?.posted?.ledgerImbalanceCents as number,
    ...disturbancesOf(index),
  };
}

/** Gathers a run's headline figures a day at a time. */
export class Summary {
  private readonly days: DaySummary[] = [];
  private readonly zones = new Map<string, ZoneSummary>();
  private readonly congestion = new Map<string, CongestionSummary>();
  private readonly notices = new Map<string, NoticeSummary>();
  private readonly money = new Map<string, ChargeSummary>();

  add(day: DayResults): void {
    const zones = day.system.zones.map(({ id }) => id);
    this.days.push(daySummary(day));
    for (const { charge, cents } of day.settlement.lines) {
      const total = sum(cents);
      entryOf(this.money, charge, { charge, inCents: 0, outCents: 0 })[total < 0 ? 'inCents' : 'outCents'] +=
        Math.abs(total);
    }
    this.addNotices('dayAhead', day.dayAhead.date, day.dayAhead.notices);
    for (const hour of day.dayAhead.hours) this.addPeriod('dayAhead', zones, hour);
    for (const interval of day.intervals) {
      this.addPeriod('realTime', zones, interval);
      this.addNotices('realTime', isoTime(interval.start), interval.notices);
    }
  }

  result(): RunSummary {
    const hours = sum(this.days.map((day) => day.hours));
    const zones = [...this.zones.values()].map((zone) => ({
      ...zone,
      dayAhead: rounded(zone.dayAhead / hours),
      realTime: rounded(zone.realTime / hours),
    }));
    const congestion = [...this.congestion.values()]
      .map((one) => ({ ...one, hours: { dayAhead: one.hours.dayAhead, realTime: rounded(one.hours.realTime) } }))
      .sort((a, b) => b.hours.dayAhead + b.hours.realTime - a.hours.dayAhead - a.hours.realTime);
    return { days: this.days, zones, congestion, notices: [...this.notices.values()], money: [...this.money.values()] };
  }

  private addPeriod(market: Market, zones: string[], period: Period): void {
    const hours = hoursIn(period);
    for (const [z, { lbmp }] of period.prices.zones.entries()) {
      const blank = { zone: zones[z], dayAhead: 0, realTime: 0, lowest: Infinity, highest: -Infinity, highestAt: '' };
      const zone = entryOf(this.zones, zones[z], blank);
      zone[market] += lbmp * hours;
      if (market === 'dayAhead') continue;
      zone.lowest = Math.min(zone.lowest, lbmp);
      if (lbmp > zone.highest) Object.assign(zone, { highest: lbmp, highestAt: isoTime(period.start) });
    }
    const counted = new Set<string>();
    for (const { facility, shadowPrice } of period.constraints) {
      const blank = { facility, hours: { dayAhead: 0, realTime: 0 }, highestShadowPrice: 0 };
      const congested = entryOf(this.congestion, facility, blank);
      congested.highestShadowPrice = Math.max(congested.highestShadowPrice, shadowPrice);
      if (!counted.has(facility)) congested.hours[market] += hours;
      counted.add(facility);
    }
  }

  private addNotices(market: Market, when: string, notices: Notice[]): void {
    for (const { kind, message } of notices) {
      entryOf(this.notices, `${market} ${kind}`, { market, kind, count: 0, first: `${when}: ${message}` }).count++;
    }
  }
}

export async function summariseRun(record: RunRecord): Promise<RunSummary> {
  const summary = new Summary();
  for (const date of await record.closedDates()) summary.add(await readSettledDay(record, date));
  return summary.result();
}
