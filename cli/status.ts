import { defineCommand, type Register, report } from './command.js';
import { withStoreOption } from './options.js';

export const registerStatus: Register = (program) => {
  withStoreOption(defineCommand(program, 'status', 'list runs, or show how far one has come', 'lbmp status july'))
    .argument('[run]', "the run's id")
    .action(async (run, options) => {
      const { allRunsStatus, runStatus } = await import('../runs/status.js');
      report(await (run === undefined ? allRunsStatus(options) : runStatus(run, options)), options);
    });
};
