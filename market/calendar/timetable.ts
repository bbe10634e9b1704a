import { ceilTo, FIVE_MINUTES, floorTo, HOUR, type Instant, QUARTER_HOUR, type Span, split } from './time.js';

/** The five modes of 17.1.2.1.3. Reserve pick-up has two sizes because 4.5.6 settles them differently. */
export const CAM_MODES = [
  'large-reserve-pickup',
  'small-reserve-pickup',
  'maximum-generation-pickup',
  'base-points-asap',
  'base-points-asap-commit',
  're-sequencing',
] as const;
export type CamMode = (typeof CAM_MODES)[number];

/** An operator's activation of RTD-CAM. */
export interface CamCall {
  at: Instant;
  mode: CamMode;
  /** The affected area of a maximum generation pick-up. Empty means every zone. */
  zones: string[];
  /** Generators that the operator starts before the passes run. */
  commit: string[];
  /** Option (iv) of the two pick-ups: hold signals at actual output, or drive them to the emergency limit. */
  raiseSignals: boolean;
}

/** One binding real-time interval. `end` comes before its first time point when a call cuts it short. */
export interface DispatchInterval extends Span {
  cam?: CamCall;
}

export function isReservePickup(mode: CamMode | undefined): boolean {
  return mode === 'large-reserve-pickup' || mode === 'small-reserve-pickup';
}

export function camEnd(call: CamCall): Instant {
  return call.at + (isReservePickup(call.mode) ? 2 * FIVE_MINUTES : FIVE_MINUTES);
}

/**
 * The intervals that cover an hour exactly. A call cuts short whatever is running; after it, a short regular
 * interval regains the five-minute grid. A call that outlasts the hour is solved again for its remaining time.
 */
export function intervalsOfHour(hourStart: Instant, calls: readonly CamCall[]): DispatchInterval[] {
  const ordered = calls.toSorted((a, b) => a.at - b.at);
  const intervals: DispatchInterval[] = [];
  for (let start = hourStart; start < hourStart + HOUR; ) {
    const latest = ordered.findLast((call) => call.at <= start);
    const cam = latest && start < camEnd(latest) ? latest : undefined;
    const nextCall = ordered.find((call) => call.at > start)?.at ?? Infinity;
    const end = Math.min(cam ? camEnd(cam) : ceilTo(start + 1, FIVE_MINUTES), nextCall, hourStart + HOUR);
    intervals.push(cam ? { start, end, cam } : { start, end });
    start = end;
  }
  return intervals;
}

/** The interval that a moment lies in. */
export function intervalAt(at: Instant, calls: readonly CamCall[]): DispatchInterval {
  return intervalsOfHour(floorTo(at, HOUR), calls).find(({ end }) => end > at) as DispatchInterval;
}

/** The spans that end at each time point of a run: five by 17.1.2.1.1, fewer in RTD-CAM (17.1.2.1.3). */
export function rtdPoints({ start, cam }: DispatchInterval, regularCount = 5): Span[] {
  if (cam) {
    const first = { start, end: camEnd(cam) };
    return cam.mode === 're-sequencing' ? [first, { start: first.end, end: first.end + FIVE_MINUTES }] : [first];
  }
  const points = [{ start, end: ceilTo(start + 1, FIVE_MINUTES) }];
  while (points.length < regularCount) {
    const from = points[points.length - 1].end;
    points.push({ start: from, end: ceilTo(from + 1, QUARTER_HOUR) });
  }
  return points;
}

/** The ten quarter hours that an RTC schedules. The first begins 15 minutes after it posts. */
export function rtcPoints(postsAt: Instant): Span[] {
  return split({ start: postsAt + QUARTER_HOUR, end: postsAt + 11 * QUARTER_HOUR }, QUARTER_HOUR);
}

/** RTC15, which posts at a quarter past, sets the next clock hour's external schedules. */
export function isRtc15(postsAt: Instant): boolean {
  return postsAt - floorTo(postsAt, HOUR) === QUARTER_HOUR;
}

/** No real-time run reads data further ahead of its posting than this. */
export const REAL_TIME_REACH_SECONDS = 3 * HOUR;
