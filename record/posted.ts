import { dispatchDay, HOUR, split } from '../market/calendar/time.js';
import { type CamCall, intervalsOfHour } from '../market/calendar/timetable.js';
import { type DayIndex, isSameInterval, type RtdEntry } from './day-index.js';

export type PostedEntry = RtdEntry & Required<Pick<RtdEntry, 'posted'>>;

/**
 * The intervals that stand, from midnight on. They end before the first that is not posted, that a later call has
 * changed, or whose record is not whole.
 */
export function postedInTurn(day: DayIndex, calls: CamCall[]): PostedEntry[] {
  const entries = new Map(day.rtd.map((entry) => [entry.start, entry]));
  const commitments = new Set(day.rtc.filter(({ summary }) => summary !== undefined).map(({ rtc }) => rtc));
  const standing: PostedEntry[] = [];
  for (const interval of split(dispatchDay(day.date), HOUR).flatMap(({ start }) => intervalsOfHour(start, calls))) {
    const entry = entries.get(interval.start);
    if (!entry?.posted || !isSameInterval(entry, interval) || !commitments.has(entry.rtc)) break;
    standing.push({ ...entry, posted: entry.posted });
  }
  return standing;
}

export function isWholeDay(day: DayIndex, calls: CamCall[]): boolean {
  const reachesMidnight = postedInTurn(day, calls).at(-1)?.end === dispatchDay(day.date).end;
  return reachesMidnight && day.dayAhead?.posted !== undefined && day.settlement?.posted !== undefined;
}
