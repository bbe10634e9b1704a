import { defineCommand, type Register, report } from './command.js';
import { withAttendOptions } from './options.js';

export const registerResume: Register = (program) => {
  const description = 'go on with a run that stopped, was cancelled or waits, with nothing changed';
  withAttendOptions(defineCommand(program, 'resume', description, 'lbmp resume july'))
    .argument('<run>', "the run's id")
    .action(async (run, options) => {
      const { findRun } = await import('../runs/find.js');
      const { attendRun } = await import('./attend.js');
      report(await attendRun(await findRun(run, options), options), options);
    });
};
