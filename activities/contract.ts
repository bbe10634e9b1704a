import type { LiveClock } from '../market/calendar/live-clock.js';
import type { DispatchDate, Instant, Span } from '../market/calendar/time.js';
import type { RunRecord } from '../record/run-record.js';
import type {
  DayPlan,
  Ref,
  Resumption,
  RtdPass,
  RtdPassOutput,
  RunState,
  StepInput,
  StepName,
  StepOutput,
} from '../record/steps.js';

/** Where in a run an activity stands. It addresses the journal, and has no part in the result. */
export interface Site {
  run: string;
  store: string;
  date: DispatchDate;
  /** An RTC's posting, or an RTD interval's start. */
  at?: Instant;
  /** In a batch, the passes after this one, which the same activity goes on to. */
  onward?: RtdPass[];
}

/** With the outputs of as many of the onward passes as were done. */
export interface RtdPassesOutput extends RtdPassOutput {
  later?: RtdPassOutput[];
}

export type OpenRecord = (store: string, run: string) => Promise<RunRecord>;

export type StepActivities = {
  [Name in StepName]: (site: Site, input: StepInput<Name>) => Promise<StepOutput<Name>>;
};

export interface RecordActivities {
  readPlan(site: Site): Promise<DayPlan>;
  /** When the day's journal has a gap, the day stays open, and this says where to take it up again. */
  closeDay(site: Site): Promise<Resumption | undefined>;
  /** Where the day stands, once a call has changed intervals that had begun. */
  goBack(site: Site): Promise<Resumption>;
  /** Makes the monthly charges and invoices of the days closed so far. */
  billMonth(site: Site): Promise<void>;
  setState(site: Site, state: RunState): Promise<void>;
  /** Puts a `change` artifact in force from `site.at`, and says from when it holds. */
  amend(site: Site, change: Ref): Promise<Instant>;
  /** Ends a wait for repair, with the `change` artifact if there is one. */
  reopen(site: Site, change?: Ref): Promise<Resumption>;
  startClock(site: Site): Promise<{ clock: LiveClock; tomorrowClosesAt: Instant }>;
  postAdvisory(site: Site, interval: Span): Promise<void>;
}
