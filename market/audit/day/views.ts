import type { Instant } from '../../calendar/time.js';
import type { DayAheadPass } from '../../editions.js';
import type { Clearing } from '../../results/clearing.js';
import type { DayAheadResult, UnitStatus } from '../../results/day-ahead.js';
import type { IntervalResult, RtdPassResult } from '../../results/real-time.js';
import type { RtcResult } from '../../results/rtc.js';
import type { Facts } from '../facts.js';
import type { Market, Scene } from '../solve/scene.js';
import type { StoredCap, StoredDay, StoredPass, StoredRelief, StoredState } from '../stored.js';
import type { Unit } from '../units.js';

export interface DayAheadRecord {
  result: DayAheadResult;
  passes: StoredPass[];
  /** The day before's, when it is part of the run. */
  previous?: DayAheadResult;
}

export type SolvedPass = NonNullable<StoredPass['solved']>;

/** One pass, with a scene for each hour of the day and its look-ahead. */
export interface PassInView extends DayAheadRecord {
  pass: DayAheadPass;
  solved: SolvedPass;
  scenes: Scene[];
  /** By generator, then hour. */
  histories: Before[][];
}

export interface IntervalRecord {
  result: IntervalResult;
  passes: RtdPassResult[];
  /** What the interval began from. */
  state: StoredState;
  relief?: StoredRelief;
  /** The RTC that it followed. */
  rtc: RtcResult;
}

export type SolvedRtd = NonNullable<RtdPassResult['solved']>;

/** An interval, with what the audit has read for it. */
export interface IntervalInView extends IntervalRecord {
  market: Market;
  day: StoredDay;
  dayAhead: DayAheadResult;
  knownAt: Instant;
  /** Of the five minutes whose data the run uses. */
  facts: Facts;
  units: Unit[];
  caps: StoredCap[];
  physical: Clearing;
  pricing: Clearing;
}

/** A unit as an hour begins. Output is unknown where the case does not give it. */
export type Before = Omit<UnitStatus, 'outputMw'> & { outputMw?: number };
