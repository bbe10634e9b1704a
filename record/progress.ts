import type { DispatchDate, Instant } from '../market/calendar/time.js';
import type { Mark } from './journal.js';
import type { Manifest, RunRecord } from './run-record.js';

export interface Progress {
  daysClosed: number;
  intervalsPosted: number;
  intervals: number;
  /** The first day that is not closed. */
  current?: {
    date: DispatchDate;
    stage: 'day-ahead' | 'real-time' | 'settlement';
    /** The start of the latest interval posted. */
    at?: Instant;
    failures: Mark[];
  };
}

/** From a few listings, and so cheap enough to poll. */
export async function readProgress(record: RunRecord): Promise<Progress> {
  const { days } = await record.manifest();
  const closed = new Set(await record.closedDates());
  const count = (some: Manifest['days']): number => some.reduce((sum, day) => sum + day.intervals, 0);
  const progress = {
    daysClosed: closed.size,
    intervalsPosted: count(days.filter(({ date }) => closed.has(date))),
    intervals: count(days),
  };
  const day = days.find(({ date }) => !closed.has(date));
  if (!day) return progress;

  const marks = await record.journal.marks(day.date);
  const posted = marks.filter(({ outcome }) => outcome === 'posted');
  const starts = [...new Set(posted.filter(({ stage }) => stage === 'rtd').map(({ at }) => at))];
  const realTime = starts.length < day.intervals ? 'real-time' : 'settlement';
  return {
    ...progress,
    intervalsPosted: progress.intervalsPosted + Math.min(starts.length, day.intervals),
    current: {
      date: day.date,
      stage: posted.some(({ stage }) => stage === 'day-ahead') ? realTime : 'day-ahead',
      at: starts.at(-1),
      failures: marks.filter(({ outcome }) => outcome === 'failed'),
    },
  };
}
