import { defineCommand, note, type Register, report } from './command.js';
import { withStoreOption } from './options.js';
import { commandLine } from './text/format.js';

export const registerCancel: Register = (program) => {
  withStoreOption(defineCommand(program, 'cancel', 'end a run, keeping what it has solved', 'lbmp cancel july'))
    .argument('<run>', "the run's id")
    .action(async (run, options) => {
      const { findRun } = await import('../runs/find.js');
      const { cancelRun } = await import('../runs/cancel.js');
      await cancelRun(await findRun(run, options), note);
      const text = `Run ${run} is cancelled. What it solved is kept, and ${commandLine(`resume ${run}`)} takes it up again.`;
      report({ json: { run, state: 'cancelled' }, text }, options);
    });
};
