import type { SearchAttributePair } from '@temporalio/common';
import {
  type ChildWorkflowOptions,
  executeChild,
  patched,
  proxyLocalActivities,
  scheduleActivity,
  scheduleLocalActivity,
  upsertSearchAttributes,
} from '@temporalio/workflow';
import type { RecordActivities, RtdPassesOutput, Site } from '../activities/contract.js';
import type { DispatchDate, Instant } from '../market/calendar/time.js';
import type {
  IntervalFlag,
  RtdPass,
  RtdPassInput,
  RtdPassOutput,
  StepInput,
  StepName,
  StepOutput,
} from '../record/steps.js';
import {
  HEARTBEAT_TIMEOUT,
  RECORD_TIMEOUT,
  RETRY,
  retryUntil,
  SEARCH_ATTRIBUTES,
  STEP_TIMEOUT,
  taskQueues,
} from '../temporal.config.js';
import type { Run } from './run.js';

/** The input of every child workflow begins with this. */
export interface Scope {
  run: Run;
  date: DispatchDate;
  at?: Instant;
  onward?: Site['onward'];
}

interface Label {
  workflowId: string;
  summary: string;
}

type Stage<Input, Output> = (input: Input) => Promise<Output>;

export const record = proxyLocalActivities<RecordActivities>({ startToCloseTimeout: RECORD_TIMEOUT, retry: RETRY });

export function siteOf({ run, date, at, onward }: Scope): Site {
  return { run: run.id, store: run.store, date, at, onward };
}

export function childOptions(
  { run, date, at }: Scope,
  { workflowId, summary }: Label,
): Omit<ChildWorkflowOptions, 'typeInfo'> {
  const attributes: SearchAttributePair[] = [
    { key: SEARCH_ATTRIBUTES.run, value: run.id },
    { key: SEARCH_ATTRIBUTES.date, value: date },
    ...(at === undefined ? [] : [{ key: SEARCH_ATTRIBUTES.time, value: new Date(at * 1000) }]),
  ];
  return { workflowId, staticSummary: summary, typedSearchAttributes: run.searchable ? attributes : [] };
}

export function asChild<Input extends Scope, Output>(
  stage: Stage<Input, Output>,
  input: Input,
  label: Label,
): Promise<Output> {
  return executeChild<Stage<Input, Output>>(stage, { ...childOptions(input, label), args: [input] });
}

/** Marks work that will be awaited later, so that its failure waits until then. */
export function meanwhile<T>(work: Promise<T>): Promise<T> {
  work.catch(() => undefined);
  return work;
}

// All that --batch changes is below: a child for each hour instead of each interval, with its steps solved in place.

export function asHour<Input extends Scope, Control, Output>(
  stage: (input: Input, control?: Control) => Promise<Output>,
  input: Input,
  control: Control,
  label: Label,
): Promise<Output> {
  return input.run.batch ? asChild(stage, input, label) : stage(input, control);
}

export function asInterval<Input extends Scope, Output>(
  stage: Stage<Input, Output>,
  input: Input,
  label: Label,
): Promise<Output> {
  return input.run.batch ? stage(input) : asChild(stage, input, label);
}

export function flagInterval(run: Run, flags: IntervalFlag[]): void {
  if (run.searchable && !run.batch && flags.length > 0) {
    upsertSearchAttributes([{ key: SEARCH_ATTRIBUTES.flags, value: flags }]);
  }
}

/**
 * In a batch, RTC is local along with RTD: a workflow sends no command while its local activities run, so an RTC
 * on the solver queue would start only after the RTDs that it should run beside.
 */
export function step<Name extends StepName>(
  scope: Scope,
  name: Name,
  input: StepInput<Name>,
  summary: string,
  deadlineSeconds?: number,
): Promise<StepOutput<Name>> {
  const args = [siteOf(scope), input];
  const patience = deadlineSeconds
    ? { retry: retryUntil(deadlineSeconds), scheduleToCloseTimeout: deadlineSeconds * 1000 }
    : { retry: RETRY };
  const options = { summary, ...patience, startToCloseTimeout: STEP_TIMEOUT } as const;
  if (scope.run.batch && scope.at !== undefined) return scheduleLocalActivity(name, args, options);
  const taskQueue = taskQueues(scope.run.pool).solver;
  return scheduleActivity(name, args, { ...options, taskQueue, heartbeatTimeout: HEARTBEAT_TIMEOUT });
}

/** Solves one interval's passes as they are asked for. In a batch, an activity goes on to those after its own. */
export function rtdPassSolver(interval: Scope, order: RtdPass[]): (input: RtdPassInput) => Promise<RtdPassOutput> {
  let solvedAhead: RtdPassOutput[] = [];
  return async (input) => {
    const ready = solvedAhead.shift();
    if (ready) return ready;
    // The mark stops a worker that knows nothing of onward passes from misreading the history.
    const goesOn = interval.run.batch && patched('onward-passes');
    const onward = goesOn ? order.slice(order.indexOf(input.pass) + 1) : undefined;
    const output: RtdPassesOutput = await step({ ...interval, onward }, 'rtdPass', input, `RTD ${input.pass} pass`);
    solvedAhead = [...(output.later ?? [])];
    return output;
  };
}
