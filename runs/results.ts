import { dayAheadSchedules, realTimeSchedules, type Schedule } from '../formats/exports/schedules.js';
import { quote } from '../formats/suggest.js';
import { withArtifactRebuild } from '../infra/threads/artifact-rebuild.js';
import { type DispatchDate, isoTime, type Span } from '../market/calendar/time.js';
import { type DayResults, readDayResults } from '../record/results/day-results.js';
import type { RunRecord } from '../record/run-record.js';
import { NotReadyError, UsageError } from './errors.js';

export type MarketName = 'day-ahead' | 'real-time';

/** ISO times with New York's offset. */
export interface Times {
  start: string;
  end: string;
}

/** In $/MWh. The LBMP is the sum of the other three. */
export interface Price {
  lbmp: number;
  energy: number;
  losses: number;
  congestion: number;
}

export interface PostedPrice extends Price, Times {
  location: string;
  kind: 'zone' | 'proxy' | 'bus';
}

export type PostedSchedule = Schedule & Times;

const KINDS = { zones: 'zone', proxies: 'proxy', buses: 'bus' } as const;

export function timesOf({ start, end }: Span): Times {
  return { start: isoTime(start), end: isoTime(end) };
}

/** A day's results, with any that are damaged rebuilt from their inputs. */
export function readSettledDay(record: RunRecord, date: DispatchDate): Promise<DayResults> {
  return withArtifactRebuild(record, () => readDayResults(record, date));
}

async function readIfSettled(record: RunRecord, date: DispatchDate): Promise<DayResults> {
  if ((await record.closedDates()).includes(date)) return readSettledDay(record, date);
  throw new NotReadyError(`Run ${record.id} has not settled ${date}.`);
}

export async function readPrices(record: RunRecord, date: DispatchDate, market: MarketName): Promise<PostedPrice[]> {
  const { system, dayAhead, intervals } = await readIfSettled(record, date);
  return (market === 'day-ahead' ? dayAhead.hours : intervals).flatMap((period) => {
    const times = timesOf(period);
    return (['zones', 'proxies', 'buses'] as const).flatMap((list) =>
      period.prices[list].map(({ lbmp, energy, losses, congestion }, k) => {
        return { ...times, location: system[list][k].id, kind: KINDS[list], lbmp, energy, losses, congestion };
      }),
    );
  });
}

export async function readSchedules(
  record: RunRecord,
  date: DispatchDate,
  market: MarketName,
): Promise<PostedSchedule[]> {
  const { system, dayAhead, intervals } = await readIfSettled(record, date);
  const timed = (period: Span, schedules: Schedule[]): PostedSchedule[] => {
    const times = timesOf(period);
    return schedules.map((schedule) => ({ ...times, ...schedule }));
  };
  if (market === 'day-ahead') return dayAhead.hours.flatMap((hour) => timed(hour, dayAheadSchedules(system, hour)));
  if (market === 'real-time')
    return intervals.flatMap((interval) => timed(interval, realTimeSchedules(system, interval)));
  throw new UsageError(`There is no market ${quote(String(market))}. Choose day-ahead or real-time.`);
}
