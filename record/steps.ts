import type { DispatchDate, Instant } from '../market/calendar/time.js';
import type { CamCall, DispatchInterval } from '../market/calendar/timetable.js';
import type { DayAheadPass, RtdPass } from '../market/editions.js';
import type { Ref } from './store.js';

export type { DayAheadPass, Ref, RtdPass };

/** The little that a day's workflows must know to follow its timetable. */
export interface DayPlan {
  date: DispatchDate;
  /** The day's `day-inputs` artifact. Steps take from it only the slices that they read. */
  inputs: Ref;
  dayAheadPass3: boolean;
  /** Whether the case has long-start units, and so a seven-day look-ahead. */
  longStartOutlook: boolean;
  rtdPasses: RtdPass[];
  commitmentEveryMinutes: 15 | 60;
  /** Postings of the RTCs whose bids include one that could fail conduct. RT-AMP runs beside these alone. */
  ampPostings: Instant[];
  camCalls: CamCall[];
  /** Absent when the day has no external transaction to check out. */
  checkoutDeadlineSeconds?: number;
}

/** Every step returns its artifact and one line for the history. */
export interface StepResult {
  ref: Ref;
  summary: string;
  /** The rung of the solver ladder that gave it, when the usual settings failed. */
  fallback?: string;
}

export interface DayAheadInput {
  inputs: Ref;
  /** The day before's `day-ahead` artifact. Absent on a run's first day. */
  previous?: Ref;
  /** The `day-ahead-pass` artifacts so far. */
  passes: Partial<Record<DayAheadPass, Ref>>;
  outlook?: Ref;
}

export interface DayAheadPassOutput extends StepResult {
  /** After 1A: mitigation is armed and a bid fails conduct. After 1B: the impact test is met. */
  mitigate: boolean;
}

export interface DayAheadOutput extends StepResult {
  cost: number;
  gap: number;
  /** The `real-time-state` that a run beginning on this day starts from. */
  openingState: Ref;
}

/** What every real-time step starts from. */
export interface RealTimeInput {
  inputs: Ref;
  dayAhead: Ref;
  /** Tomorrow's market. Given when it is part of the run, from REAL_TIME_REACH_SECONDS before midnight. */
  nextDayAhead?: Ref;
  state: Ref;
  /** The latest RTC posted. Absent only for a run's first RTC. */
  rtc?: Ref;
}

export interface RtcInput extends RealTimeInput {
  postsAt: Instant;
  /** What the RT-AMP beside the previous RTC decided, if there was one. */
  mitigation?: Ref;
}

export interface CheckoutInput extends RealTimeInput {
  /** The RTC whose schedules are checked out. */
  rtc: Ref;
  run: string;
  /** The deadline has passed: a neighbour that is still silent has confirmed nothing. */
  lastCall?: boolean;
}

export interface RtdInput extends RealTimeInput {
  rtc: Ref;
  interval: DispatchInterval;
}

export interface RtdPassInput extends RtdInput {
  /** What curtailment decided, when the interval has needed it. */
  relief?: Ref;
  pass: RtdPass;
  /** The `rtd-pass` artifacts so far. */
  passes: Partial<Record<RtdPass, Ref>>;
}

export interface RtdPassOutput extends StepResult {
  /** From the physical pass: a security violation calls for curtailment. */
  needsRelief?: boolean;
  /** From the pricing pass, which is the last: the `interval` artifact and the state after it. */
  posted?: { interval: Ref; state: Ref; cost: number; flags: IntervalFlag[] };
}

export type IntervalFlag = 'rtd-cam' | 'mitigation' | 'scarcity' | 'congestion' | 'slack' | 'checkout' | 'curtailment';

export interface SettlementInput {
  inputs: Ref;
  dayAhead: Ref;
  /** The day's `interval` artifacts, in order. */
  intervals: Ref[];
}

export interface SettlementOutput extends StepResult {
  ledgerImbalanceCents: number;
}

/** The heavy steps. They run in solver threads, and each result depends on its input artifacts alone. */
export interface MarketSteps {
  longStartOutlook(input: DayAheadInput): Promise<StepResult>;
  dayAheadPass(input: DayAheadInput & { pass: DayAheadPass }): Promise<DayAheadPassOutput>;
  postDayAhead(input: DayAheadInput): Promise<DayAheadOutput>;
  rtc(input: RtcInput): Promise<StepResult & { needsEvaluation?: boolean }>;
  /** The Supplemental Resource Evaluation after that RTC. Its artifact is the RTC's, with any commitments added. */
  sre(input: RealTimeInput & { rtc: Ref }): Promise<StepResult>;
  /** The same run with every bid that could fail conduct at its reference level. */
  rtAmp(input: RtcInput): Promise<StepResult>;
  /** Arming, conduct and impact, from the two runs. Its artifact is the next RTC's `mitigation`. */
  rtAmpImpact(input: { inputs: Ref; rtc: Ref; rtAmp: Ref }): Promise<StepResult>;
  /** Its artifact is the RTC's, with any failures added. */
  checkout(input: CheckoutInput): Promise<StepResult>;
  rtdPass(input: RtdPassInput): Promise<RtdPassOutput>;
  /** The procedures of 16.3.4.2. `acted` is false when none of them could help. */
  curtail(input: RtdInput): Promise<StepResult & { acted: boolean }>;
  settleDay(input: SettlementInput): Promise<SettlementOutput>;
}

export type StepName = keyof MarketSteps;
export type StepInput<Name extends StepName> = Parameters<MarketSteps[Name]>[0];
export type StepOutput<Name extends StepName> = Awaited<ReturnType<MarketSteps[Name]>>;

/** The latest RTC, and what the RT-AMP beside it decided. */
export interface Commitment {
  rtc: Ref;
  mitigation?: Ref;
}

/** What real time hands on from interval to interval and from day to day. */
export interface RealTime {
  state: Ref;
  commitment?: Commitment;
  /** In a day that is taken up part-way: the RTC that had begun, and the state that it began from. */
  solving?: { postsAt: Instant; state: Ref };
  /** When a call has cut short an interval that was posted: the `day-inputs` that it was posted from. */
  postedFrom?: Ref;
}

/** Where a run's workflow begins. What is absent has yet to be solved. */
export interface Resumption {
  date: DispatchDate;
  lastDate: DispatchDate;
  dayAhead?: Ref;
  previousDayAhead?: Ref;
  realTime?: RealTime;
  /** The `interval` artifacts that the day has already. */
  posted?: { until: Instant; intervals: Ref[] };
}

export interface Trouble {
  type: string;
  message: string;
}

/** A run that is `waiting` has met trouble that retries did not clear, and goes on once it is repaired. */
export interface RunState {
  state: 'running' | 'waiting' | 'completed' | 'failed' | 'cancelled';
  trouble?: Trouble;
}
