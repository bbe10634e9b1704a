import type { DispatchDate, Instant } from '../market/calendar/time.js';
import type { DispatchInterval } from '../market/calendar/timetable.js';
import { type Attempt, nameOf } from './journal.js';
import type { LatePosting } from './live-log.js';
import type { DayAheadOutput, DayAheadPass, Ref, RtdPass, RtdPassOutput, SettlementOutput } from './steps.js';

/** An attempt as a history shows it. */
export interface HistoryEvent
  extends Pick<Attempt, 'step' | 'attempt' | 'worker' | 'startedAtMs' | 'durationMs' | 'error' | 'fallback' | 'model'> {
  /** The pass, or else the step. */
  name: string;
  ref?: Ref;
  summary?: string;
}

export interface Entry {
  /** The workflow that ran its steps. In a batch, an interval's is its hour's. */
  workflowId: string;
  /** The `day-inputs` that it was solved from. A run that was amended has more than one for a day. */
  inputs: Ref;
  events: HistoryEvent[];
}

export interface DayAheadEntry extends Entry {
  passes: Partial<Record<DayAheadPass, Ref>>;
  posted?: DayAheadOutput;
}

export interface RtcEntry extends Entry {
  postsAt: Instant;
  rtc?: Ref;
  rtAmp?: Ref;
  mitigation?: Ref;
  summary?: string;
}

export interface RtdEntry extends Entry, DispatchInterval {
  /** The RTC that it followed, and the state that it began from. */
  rtc: Ref;
  stateBefore: Ref;
  passes: Partial<Record<RtdPass, Ref>>;
  /** What curtailment decided. The passes are then those run under it. */
  relief?: Ref;
  posted?: RtdPassOutput['posted'];
  /** In a live run, when it missed its posting time. */
  late?: LatePosting;
  summary?: string;
}

export interface SettlementEntry extends Entry {
  posted?: SettlementOutput;
}

/** A day's journal, gathered by interval. Whatever has not been reached is absent. */
export interface DayIndex {
  date: DispatchDate;
  dayAhead?: DayAheadEntry;
  rtc: RtcEntry[];
  rtd: RtdEntry[];
  settlement?: SettlementEntry;
}

export function isSameInterval(a: DispatchInterval, b: DispatchInterval): boolean {
  return a.start === b.start && a.end === b.end && a.cam?.at === b.cam?.at && a.cam?.mode === b.cam?.mode;
}

/** A live call has changed an interval that was solved. What was solved from there on never came to pass. */
function supersede(index: DayIndex, entry: RtdEntry, { end, cam }: DispatchInterval): void {
  index.rtd = index.rtd.filter(({ start }) => start <= entry.start);
  Object.assign(entry, { end, cam, passes: {}, posted: undefined, summary: undefined });
}

function eventOf(attempt: Attempt): HistoryEvent {
  const { step, worker, startedAtMs, durationMs, error, output, model } = attempt;
  const result = {
    ref: output?.ref,
    summary: output?.summary,
    error,
    fallback: output?.fallback ?? attempt.fallback,
    model,
  };
  return { step, name: nameOf(attempt), attempt: attempt.attempt, worker, startedAtMs, durationMs, ...result };
}

/** Attempts come in the order that they began, so a step's latest success stands. */
export function indexDay(date: DispatchDate, attempts: Attempt[]): DayIndex {
  const index: DayIndex = { date, rtc: [], rtd: [] };
  for (const attempt of attempts) {
    const entry = enter(index, attempt);
    entry.events.push(eventOf(attempt));
    if (attempt.output) entry.inputs = attempt.input.inputs;
  }
  index.rtc.sort((a, b) => a.postsAt - b.postsAt);
  index.rtd.sort((a, b) => a.start - b.start);
  return index;
}

/** An evaluation's or a checkout's artifact is the RTC's with more added, and takes its place. */
const RTC_ARTIFACTS = { rtc: 'rtc', sre: 'rtc', rtAmp: 'rtAmp', rtAmpImpact: 'mitigation', checkout: 'rtc' } as const;

function enter(index: DayIndex, attempt: Attempt): Entry {
  const blank = { workflowId: attempt.workflowId, inputs: attempt.input.inputs, events: [] };
  switch (attempt.step) {
    case 'longStartOutlook':
    case 'dayAheadPass':
    case 'postDayAhead':
      index.dayAhead ??= { ...blank, passes: {} };
      if (attempt.step === 'dayAheadPass' && attempt.output) {
        index.dayAhead.passes[attempt.input.pass] = attempt.output.ref;
      }
      if (attempt.step === 'postDayAhead' && attempt.output) {
        Object.assign(index.dayAhead, { posted: attempt.output, passes: { ...attempt.input.passes } });
      }
      return index.dayAhead;
    case 'rtc':
    case 'sre':
    case 'rtAmp':
    case 'rtAmpImpact':
    case 'checkout': {
      const postsAt = attempt.at as Instant;
      const entry = findOrAdd(index.rtc, (rtc) => rtc.postsAt === postsAt, { ...blank, postsAt });
      if (attempt.output) entry[RTC_ARTIFACTS[attempt.step]] = attempt.output.ref;
      if (attempt.output && attempt.step === 'rtc')
        Object.assign(entry, { summary: attempt.output.summary, mitigation: undefined });
      return entry;
    }
    case 'rtdPass':
    case 'curtail': {
      const { input } = attempt;
      const from = { ...input.interval, rtc: input.rtc, stateBefore: input.state };
      const entry = findOrAdd(index.rtd, (rtd) => rtd.start === from.start, { ...blank, ...from, passes: {} });
      if (!isSameInterval(entry, input.interval)) supersede(index, entry, input.interval);
      if (attempt.step === 'curtail') return entry;
      const { output } = attempt;
      entry.relief = attempt.input.relief;
      if (output) Object.assign(entry.passes, attempt.input.passes, { [attempt.input.pass]: output.ref });
      if (output?.posted) Object.assign(entry, from, { posted: output.posted, summary: output.summary });
      return entry;
    }
    case 'settleDay':
      index.settlement ??= blank;
      if (attempt.output) index.settlement.posted = attempt.output;
      return index.settlement;
  }
}

function findOrAdd<T>(entries: T[], matches: (entry: T) => boolean, blank: T): T {
  return entries.findLast(matches) ?? entries[entries.push(blank) - 1];
}
