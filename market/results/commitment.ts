import type { Span } from '../calendar/time.js';

/** Each ground on which a unit can be on in real time, with who decides it. */
export const COMMITMENT_GROUNDS = {
  self: { by: 'its owner', why: 'by its own choice' },
  free: { by: 'the ISO', why: 'because it costs nothing to keep on' },
  'long-start': { by: 'the seven-day outlook', why: 'because its notice is too long for the day-ahead market' },
  economic: { by: 'the day-ahead market', why: 'on its economics' },
  'reliability-unit': { by: 'the day-ahead market', why: 'as a Day-Ahead Reliability Unit' },
  'forecast-load': { by: 'the day-ahead market', why: 'to meet forecast load' },
  'local-reliability': { by: 'the day-ahead market', why: 'for a local reliability rule' },
  operator: { by: 'the operator', why: 'as a supplemental commitment' },
  sre: { by: 'a Supplemental Resource Evaluation', why: 'for a shortage that faster units could not meet' },
  rtc: { by: 'RTC', why: 'on its economics' },
  rtd: { by: 'RTD', why: 'for a need that RTC had not met' },
  'rtd-cam': { by: 'the operator', why: 'in an RTD-CAM call' },
  'minimum-run': { by: 'the ISO', why: 'to finish its minimum run time' },
} as const;

export type CommitmentGround = keyof typeof COMMITMENT_GROUNDS;

/** One unit's being committed: on what ground, and from when until when. */
export interface Commitment extends Span {
  ground: CommitmentGround;
}
