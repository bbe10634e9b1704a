import { defineCommand, type Outcome, type Register, report, UsageError } from './command.js';
import { type StoreOptions, withStoreOption } from './options.js';
import { commandLine } from './text/format.js';

export const registerCancel: Register = (program) => {
  withStoreOption(defineCommand(program, 'cancel', 'end a run, keeping what it has solved', 'lbmp cancel july'))
    .argument('<run>', "the run's id")
    .action(async (run, options) => report(await cancel(run, options), options));
};

async function cancel(run: string, options: StoreOptions): Promise<Outcome> {
  const record = await (await import('../runs/find.js')).findRun(run, options);
  if ((await record.state()).state === 'completed') throw new UsageError(`Run ${run} has already completed.`);

  const { withSession } = await import('../runs/session.js');
  const { cancelRun } = await import('../runs/workflow.js');
  await withSession((session) => cancelRun(session, record));
  const text = `Run ${run} is cancelled. What it solved is kept, and ${commandLine(`resume ${run}`)} takes it up again.`;
  return { json: { run, state: 'cancelled' }, text };
}
