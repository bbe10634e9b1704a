import { floorTo, HOUR, type Instant, QUARTER_HOUR, type Span, split } from '../calendar/time.js';
import { rtcPoints } from '../calendar/timetable.js';
import type { Conditions } from '../case/conditions.js';
import type { MitigatedBid } from '../case/timeline.js';
import type { RtcResult } from '../results/rtc.js';
import { bidsWithImpact, suspectBids } from './amp.js';
import type { Thresholds } from './conduct.js';

/** The hours that an RT-AMP decides on: those in which the next RTC, or an RTD that follows it, makes a binding decision. */
export function hoursDecidedAt(postsAt: Instant): Span[] {
  return split(
    { start: floorTo(postsAt + QUARTER_HOUR, HOUR), end: floorTo(postsAt + 3 * QUARTER_HOUR, HOUR) + HOUR },
    HOUR,
  );
}

/** The bids that RT-AMP takes at their reference levels; none when no bid that it could decide on can fail conduct. */
export function bidsForRtAmp(conditions: Conditions, postsAt: Instant, limits: Thresholds): MitigatedBid[] {
  if (hoursDecidedAt(postsAt).every((hour) => suspectBids(conditions, hour, limits).length === 0)) return [];
  const starts = new Set(rtcPoints(postsAt).map(({ start }) => floorTo(start, HOUR)));
  return [...starts].flatMap((start) => suspectBids(conditions, { start, end: start + HOUR }, limits));
}

/** 17.1.2.1.4: what has impact at any point of an hour is mitigated from the next RTC's posting to that hour's end. */
export function decideMitigation(
  conditions: Conditions,
  rtc: RtcResult,
  mitigated: RtcResult['points'],
  limits: Thresholds,
): MitigatedBid[] {
  return hoursDecidedAt(rtc.postsAt).flatMap((hour) => {
    const found = rtc.points.flatMap((point, t) =>
      floorTo(point.start, HOUR) === hour.start ? bidsWithImpact(conditions, point, mitigated[t], limits) : [],
    );
    const firsts = found.filter((bid, k) => found.findIndex(({ generator }) => generator === bid.generator) === k);
    return firsts.map((bid) => ({ ...bid, start: Math.max(hour.start, rtc.postsAt + QUARTER_HOUR), end: hour.end }));
  });
}
