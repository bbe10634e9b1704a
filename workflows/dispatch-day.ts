import { condition, defineSignal, setHandler } from '@temporalio/workflow';
import type { Ref, SettlementInput, SettlementOutput } from '../activities/contract.js';
import { clockLabel, dispatchDay as daySpan, HOUR, split } from '../market/calendar/time.js';
import type { RealTime } from './contract.js';
import { dispatchHour, seesTomorrow } from './dispatch-hour.js';
import { asChild, asHour, record, type Scope, siteOf, step } from './execution.js';
import { workflowIds } from './ids.js';

export interface DispatchDayInput extends Scope {
  dayAhead: Ref;
  realTime: RealTime;
  /** Whether the run goes on to the next day, whose market the evening's runs then look into. */
  hasTomorrow: boolean;
}

export const tomorrowPosted = defineSignal<[Ref]>('tomorrowPosted');

/** Real time from midnight to midnight, then the day's bill. */
export async function dispatchDay(input: DispatchDayInput): Promise<RealTime> {
  const { run, date, dayAhead } = input;
  let nextDayAhead: Ref | undefined;
  setHandler(tomorrowPosted, (ref) => {
    nextDayAhead = ref;
  });

  const plan = await record.readPlan(siteOf(input));
  const day = daySpan(date);
  const intervals: Ref[] = [];
  let { realTime } = input;
  for (const { start, end } of split(day, HOUR)) {
    const needsTomorrow = input.hasTomorrow && seesTomorrow(end, day);
    if (needsTomorrow) await condition(() => nextDayAhead !== undefined);
    const hour = await asHour(
      dispatchHour,
      { run, date, at: start, day, plan, dayAhead, nextDayAhead: needsTomorrow ? nextDayAhead : undefined, realTime },
      { workflowId: workflowIds.hour(run.id, start), summary: `Hour beginning ${clockLabel(start)}` },
    );
    realTime = hour.realTime;
    intervals.push(...hour.intervals);
  }

  await asChild(
    settlement,
    { run, date, input: { inputs: plan.inputs, dayAhead, intervals } },
    { workflowId: workflowIds.settlement(run.id, date), summary: `Settlement of ${date}` },
  );
  return realTime;
}

export function settlement(day: Scope & { input: SettlementInput }): Promise<SettlementOutput> {
  return step(day, 'settleDay', day.input, 'Two settlements and the ledger');
}
