import { contains, dispatchDay, HOUR, hoursIn, isoTime, type Span, split } from '../../market/calendar/time.js';
import type { PricePoint } from '../../market/explain/profile.js';
import { sumOf } from '../../market/numbers.js';
import type { DayIndex, Entry } from '../../record/day-index.js';
import { type DayProfile, readProfile } from '../../record/results/day-profile.js';
import type { RunRecord } from '../../record/run-record.js';
import type { IntervalFlag } from '../../record/steps.js';
import type { Params } from './address.js';
import type { Catalog } from './catalog.js';
import { dayOf } from './places.js';

export type Mark = IntervalFlag | 'retry' | 'late';

export interface Extreme {
  lbmp: number;
  zone: string;
  time: string;
}

interface MarketSummary {
  cost: number;
  mwh: number;
  /** Weighted by load. */
  lbmp?: number;
}

export interface DaySummary {
  date: string;
  dayAhead: MarketSummary;
  realTime: MarketSummary;
  highest?: Extreme;
  lowest?: Extreme;
  peakLoadMw: number;
  /** How many intervals have each mark. */
  marks: Partial<Record<Mark, number>>;
}

export interface DayView extends DayProfile, Span {
  summary: DaySummary;
  /** The local time at which each hour begins. */
  clock: string[];
  /** Every interval that was begun, posted or not. */
  timeline: (Span & { time: string; marks: Mark[] })[];
}

function wasRetried(entry: Entry): boolean {
  return entry.events.some(({ error, attempt }) => error !== undefined || attempt > 1);
}

/** An RTC's retry is marked on the interval in which it posts, and the day-ahead market's on the first. */
function timelineOf({ dayAhead, rtd, rtc }: DayIndex): DayView['timeline'] {
  const retriedRtcs = rtc.filter(wasRetried);
  return rtd.map((entry, k) => {
    const { start, end, posted } = entry;
    const retried =
      wasRetried(entry) ||
      (k === 0 && !!dayAhead && wasRetried(dayAhead)) ||
      retriedRtcs.some(({ postsAt }) => contains(entry, postsAt));
    const marks: Mark[] = [...(posted?.flags ?? [])];
    if (retried) marks.push('retry');
    if (entry.late) marks.push('late');
    return { start, end, time: isoTime(start), marks };
  });
}

function marketSummary(points: PricePoint[], cost: number): MarketSummary {
  const mwhOf = (point: PricePoint): number => hoursIn(point) * point.loadMw;
  const mwh = sumOf(points, mwhOf);
  return { cost, mwh, lbmp: mwh > 0 ? sumOf(points, (point) => point.meanLbmp * mwhOf(point)) / mwh : undefined };
}

function extremeOf({ zones, intervals }: DayProfile, sign: 1 | -1): Extreme | undefined {
  let best: Extreme | undefined;
  for (const { time, zoneLbmps } of intervals) {
    for (const [k, lbmp] of zoneLbmps.entries())
      if (!best || sign * lbmp > sign * best.lbmp) best = { lbmp, zone: zones[k], time };
  }
  return best;
}

function summaryOf(index: DayIndex, profile: DayProfile, timeline: DayView['timeline']): DaySummary {
  const { hours, intervals } = profile;
  const marks: DaySummary['marks'] = {};
  for (const mark of timeline.flatMap((interval) => interval.marks)) marks[mark] = (marks[mark] ?? 0) + 1;
  return {
    date: index.date,
    dayAhead: marketSummary(hours, index.dayAhead?.posted?.cost ?? 0),
    realTime: marketSummary(
      intervals,
      sumOf(index.rtd, ({ posted }) => posted?.cost ?? 0),
    ),
    highest: extremeOf(profile, 1),
    lowest: extremeOf(profile, -1),
    peakLoadMw: Math.max(0, ...intervals.map(({ loadMw }) => loadMw)),
    marks,
  };
}

/** Reads that day's objects alone, however long the run. */
export async function readDayView(record: RunRecord, date: string | undefined): Promise<DayView> {
  const day = await dayOf(record, date);
  const profile = await readProfile(record, day);
  const timeline = timelineOf(day.index);
  const span = dispatchDay(day.index.date);
  const clock = split(span, HOUR).map(({ start }) => isoTime(start));
  return { ...span, summary: summaryOf(day.index, profile, timeline), clock, timeline, ...profile };
}

export async function dayView(catalog: Catalog, { run, date }: Params): Promise<DayView> {
  return readDayView(await catalog.record(run), date);
}
