import { type LiveClock, REAL_CLOCK } from '../market/calendar/live-clock.js';
import { dateOf, dispatchDay, type Instant, QUARTER_HOUR, type Span } from '../market/calendar/time.js';
import { solvedRtdPass } from '../market/real-time/rtd.js';
import type { RtdPassResult } from '../market/results/real-time.js';
import { indexDay } from './day-index.js';
import type { LatePosting } from './live-log.js';
import type { RunRecord } from './run-record.js';
import { loadAll } from './sources.js';
import type { RtdPass } from './steps.js';

/** A day that is past, or any at a speed, is rehearsed from a quarter of an hour before its midnight. */
export async function startClock(record: RunRecord, wallMs: number): Promise<LiveClock> {
  const { live, days } = await record.manifest();
  const first = dispatchDay(days[0].date);
  const isReal = live?.speed === undefined && wallMs < first.end * 1000;
  return record.live.startClock(
    isReal ? REAL_CLOCK : { at: first.start - QUARTER_HOUR, wallMs, speed: live?.speed ?? 1 },
  );
}

async function lastOnTime(record: RunRecord, start: Instant): Promise<Instant | undefined> {
  const late = await record.live.lateEnding(start);
  if (late) return late.basedOn;
  const { rtd } = await record.day(dateOf(start - 1));
  return rtd.findLast((entry) => entry.posted && entry.start < start)?.start;
}

/** Past the end of that RTD's horizon, its last point stands. */
async function advisoryFor(record: RunRecord, basedOn: Instant, start: Instant): Promise<LatePosting['advisory']> {
  const date = dateOf(basedOn);
  const marks = await record.journal.marks(date, { stage: 'rtd', at: basedOn });
  const [entry] = indexDay(date, await record.journal.attempts(marks)).rtd;
  const passes = await loadAll<RtdPass, RtdPassResult>(record.artifacts, 'rtd-pass', entry.passes);
  const [physical, pricing] = (['physical', 'pricing'] as const).map((pass) =>
    solvedRtdPass(passes, pass).advisory.findLast((point) => point.start <= start),
  );
  if (!physical || !pricing) return undefined;
  const { zoneLbmps, busLbmps, proxyLbmps } = pricing;
  return { zoneLbmps, busLbmps, proxyLbmps, outputsMw: physical.outputsMw };
}

/** Posts the last advisory point for an interval whose RTD is late, and so flags it for price correction. */
export async function postAdvisory(record: RunRecord, { start, end }: Span): Promise<void> {
  const basedOn = await lastOnTime(record, start);
  const advisory = basedOn === undefined ? undefined : await advisoryFor(record, basedOn, start);
  await record.live.addLate({ start, end, basedOn, advisory });
}
