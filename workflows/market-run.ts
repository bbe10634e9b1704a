import { CancellationScope, continueAsNew, isCancellation, rootCause, startChild } from '@temporalio/workflow';
import type { DayAheadOutput, Ref } from '../activities/contract.js';
import { addDays, type DispatchDate } from '../market/calendar/time.js';
import type { Run, RunInput } from './contract.js';
import { dayAheadMarket } from './day-ahead.js';
import { dispatchDay, tomorrowPosted } from './dispatch-day.js';
import { asChild, childOptions, record, siteOf } from './execution.js';
import { workflowIds } from './ids.js';

/** A run: its days in turn, each in a fresh history. */
export async function marketRun(input: RunInput): Promise<void> {
  const site = siteOf(input);
  let next: RunInput | undefined;
  try {
    next = await marketDay(input);
  } catch (error) {
    const ending = isCancellation(error)
      ? ({ state: 'cancelled' } as const)
      : ({ state: 'failed', error: rootCause(error) ?? String(error) } as const);
    await CancellationScope.nonCancellable(() => record.endRun(site, ending));
    throw error;
  }
  if (next) await continueAsNew<typeof marketRun>(next);
  await record.endRun(site, { state: 'completed' });
}

/** Dispatches one day while the next day's market solves, and returns where that next day starts. */
async function marketDay(input: RunInput): Promise<RunInput | undefined> {
  const { run, date, lastDate } = input;
  const { dayAhead, realTime } = await opening(input);
  const tomorrow = date < lastDate ? addDays(date, 1) : undefined;

  const today = await startChild(dispatchDay, {
    ...childOptions({ run, date }, { workflowId: workflowIds.dispatchDay(run.id, date), summary: `Dispatch ${date}` }),
    args: [{ run, date, dayAhead, realTime, hasTomorrow: tomorrow !== undefined }],
  });
  const postTomorrow = async (day: DispatchDate): Promise<Ref> => {
    const { ref } = await solveDayAhead(run, day, dayAhead);
    await today.signal(tomorrowPosted, ref);
    return ref;
  };
  const [closing, nextDayAhead] = await Promise.all([today.result(), tomorrow && postTomorrow(tomorrow)]);

  await record.closeDay(siteOf(input));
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
