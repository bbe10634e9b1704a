import { ApplicationFailure, allHandlersFinished, condition, rootCause, setHandler } from '@temporalio/workflow';
import type { Resumption, Trouble } from '../record/steps.js';
import { record, siteOf } from './execution.js';
import { repairRun } from './messages.js';
import type { RunInput } from './run.js';

const MESSAGE_LENGTH = 2000;

export function troubleOf(error: Error): Trouble {
  let cause: unknown = error;
  while (cause instanceof Error && !(cause instanceof ApplicationFailure)) cause = cause.cause;
  const failure = cause instanceof ApplicationFailure ? cause : undefined;
  const message = failure?.message ?? rootCause(error) ?? error.message;
  return { type: failure?.type ?? error.name, message: message.slice(0, MESSAGE_LENGTH) };
}

/** Waits, for as long as it takes, until a correction is in force or the user asks for another try. */
export async function awaitRepair(input: RunInput, trouble: Trouble): Promise<RunInput> {
  const site = siteOf(input);
  let recorded = false;
  let resumed: Resumption | undefined;
  setHandler(repairRun, async (change) => {
    await condition(() => recorded);
    resumed = await record.reopen(site, change);
  });
  await record.setState(site, { state: 'waiting', trouble });
  recorded = true;
  await condition(() => resumed !== undefined && allHandlersFinished());
  return { run: input.run, ...(resumed as Resumption) };
}
