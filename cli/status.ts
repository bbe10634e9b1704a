import { defineCommand, type Register, report } from './command.js';
import { withStoreOption } from './options.js';

export const registerStatus: Register = (program) => {
  withStoreOption(defineCommand(program, 'status', 'list runs, or show how far one has come', 'lbmp status july'))
    .argument('[run]', "the run's id")
    .action(async (run, options) => {
      const { findRun } = await import('../runs/find.js');
      const { runListOutcome, statusOutcome } = await import('./status-report.js');
      report(await (run === undefined ? runListOutcome(options) : statusOutcome(await findRun(run, options))), options);
    });
};
