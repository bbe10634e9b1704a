import { defineCommand, type Outcome, type Register, report } from './command.js';
import { type AttendOptions, withAttendOptions } from './options.js';

export const registerResume: Register = (program) => {
  const description = 'go on with a run that stopped, was cancelled or waits, with nothing changed';
  withAttendOptions(defineCommand(program, 'resume', description, 'lbmp resume july'))
    .argument('<run>', "the run's id")
    .action(async (run, options) => report(await resume(run, options), options));
};

async function resume(run: string, options: AttendOptions): Promise<Outcome> {
  const [{ findRun }, { attendRun }] = await Promise.all([import('../runs/find.js'), import('./attend.js')]);
  return attendRun(await findRun(run, options), options);
}
