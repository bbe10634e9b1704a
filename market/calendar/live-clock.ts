import type { Instant } from './time.js';

/** Ties market time to the wall clock: it was `at` at `wallMs`, and runs `speed` times as fast. */
export interface LiveClock {
  at: Instant;
  wallMs: number;
  speed: number;
}

export const REAL_CLOCK: LiveClock = { at: 0, wallMs: 0, speed: 1 };

export function wallMsOf(clock: LiveClock, at: Instant): number {
  return clock.wallMs + (1000 * (at - clock.at)) / clock.speed;
}

export function marketTimeOf(clock: LiveClock, wallMs: number): Instant {
  return clock.at + Math.floor(((wallMs - clock.wallMs) * clock.speed) / 1000);
}
