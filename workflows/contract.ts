import type { DayPlan, MarketSteps, Ref } from '../activities/contract.js';
import type { DispatchDate, Instant } from '../market/calendar/time.js';

/** What every workflow of a run knows of it. */
export interface Run {
  id: string;
  /** A folder or an s3:// address. Workers keep no state, so each activity is told. */
  store: string;
  pool: string;
  batch: boolean;
  /** False on a cluster where the search attributes are not registered. */
  searchable: boolean;
}

/** Where in a run an activity stands. It addresses the journal, and has no part in the result. */
export interface Site {
  run: string;
  store: string;
  date: DispatchDate;
  /** An RTC's posting, or an RTD interval's start. */
  at?: Instant;
}

/** The latest RTC, and what the RT-AMP beside it decided. */
export interface Commitment {
  rtc: Ref;
  mitigation?: Ref;
}

/** What real time hands on from interval to interval and from day to day. */
export interface RealTime {
  state: Ref;
  commitment?: Commitment;
}

export interface RunInput {
  run: Run;
  date: DispatchDate;
  lastDate: DispatchDate;
  /** The market for `date`, when it was solved during the day before. */
  dayAhead?: Ref;
  /** The market of the day before, when that for `date` has yet to be solved. */
  previousDayAhead?: Ref;
  realTime?: RealTime;
}

export type StepName = keyof MarketSteps;
export type StepInput<Name extends StepName> = Parameters<MarketSteps[Name]>[0];
export type StepOutput<Name extends StepName> = Awaited<ReturnType<MarketSteps[Name]>>;
export type StepActivities = {
  [Name in StepName]: (site: Site, input: StepInput<Name>) => Promise<StepOutput<Name>>;
};

export interface RecordActivities {
  readPlan(site: Site): Promise<DayPlan>;
  closeDay(site: Site): Promise<void>;
  /** Makes the monthly charges and invoices of the days closed so far. */
  billMonth(site: Site): Promise<void>;
  endRun(site: Site, ending: { state: 'completed' | 'failed' | 'cancelled'; error?: string }): Promise<void>;
}
