import {
  ApplicationFailure,
  CancellationScope,
  continueAsNew,
  isCancellation,
  startChild,
  TemporalFailure,
} from '@temporalio/workflow';
import { addDays, type DispatchDate } from '../market/calendar/time.js';
import type { DayAheadOutput, Ref } from '../record/steps.js';
import { dayAheadMarket } from './day-ahead.js';
import { dispatchDay } from './dispatch-day.js';
import { asChild, childOptions, record, siteOf } from './execution.js';
import { workflowIds } from './ids.js';
import { sleepUntil } from './live-clock.js';
import { tomorrowPosted } from './messages.js';
import { awaitRepair, troubleOf } from './repair.js';
import type { Run, RunInput } from './run.js';

/** A run: its days in turn, each in a fresh history. When a step fails for good, it waits for repair. */
export async function marketRun(input: RunInput): Promise<void> {
  const { run, date, lastDate, trouble } = input;
  const site = siteOf(input);
  let next: RunInput | undefined;
  try {
    next = await (trouble ? awaitRepair(input, trouble) : marketDay(input));
  } catch (error) {
    if (isCancellation(error)) {
      await CancellationScope.nonCancellable(() => record.setState(site, { state: 'cancelled' }));
      throw error;
    }
    if (!(error instanceof TemporalFailure)) throw error;
    // Continuing as new also ends whatever was running beside the step that failed.
    next = { run, date, lastDate, trouble: trouble ?? troubleOf(error) };
  }
  if (next) await continueAsNew<typeof marketRun>(next);
  await record.setState(site, { state: 'completed' });
}

/** Dispatches one day while the next day's market solves, and returns where that next day starts. */
async function marketDay(input: RunInput): Promise<RunInput | undefined> {
  const { run, date, lastDate, posted } = input;
  const { dayAhead, realTime } = await opening(input);
  const tomorrow = date < lastDate ? addDays(date, 1) : undefined;
  const live = run.live ? await record.startClock(siteOf(input)) : undefined;

  const today = await startChild(dispatchDay, {
    ...childOptions({ run, date }, { workflowId: workflowIds.dispatchDay(run.id, date), summary: `Dispatch ${date}` }),
    args: [{ run, date, dayAhead, realTime, posted, hasTomorrow: tomorrow !== undefined, clock: live?.clock }],
  });
  const postTomorrow = async (day: DispatchDate): Promise<Ref> => {
    if (live) await sleepUntil(live.clock, live.tomorrowClosesAt);
    const { ref } = await solveDayAhead(run, day, dayAhead);
    await today.signal(tomorrowPosted, ref);
    return ref;
  };
  const [closing, nextDayAhead] = await Promise.all([today.result(), tomorrow && postTomorrow(tomorrow)]);

  const gap = await record.closeDay(siteOf(input));
  if (gap && input.filling) throw ApplicationFailure.nonRetryable(`The journal of ${date} is damaged again.`);
  if (gap) return { run, ...gap, filling: true };
  if (!tomorrow || tomorrow.endsWith('-01')) await record.billMonth(siteOf(input));
  return tomorrow ? { run, date: tomorrow, lastDate, dayAhead: nextDayAhead, realTime: closing } : undefined;
}

async function opening(input: RunInput): Promise<Required<Pick<RunInput, 'dayAhead' | 'realTime'>>> {
  if (input.dayAhead && input.realTime) return { dayAhead: input.dayAhead, realTime: input.realTime };
  const posted = await solveDayAhead(input.run, input.date, input.previousDayAhead);
  return { dayAhead: posted.ref, realTime: input.realTime ?? { state: posted.openingState } };
}

function solveDayAhead(run: Run, date: DispatchDate, previous: Ref | undefined): Promise<DayAheadOutput> {
  const label = { workflowId: workflowIds.dayAhead(run.id, date), summary: `Day-ahead market for ${date}` };
  return asChild(dayAheadMarket, { run, date, previous }, label);
}
