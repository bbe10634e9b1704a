import { defineCommand, type Register, report } from './command.js';
import { withAttendOptions, withSetOption } from './options.js';

export const registerFix: Register = (program) => {
  const command = defineCommand(
    program,
    'fix',
    'correct a run that waits for repair, and go on from where it stands',
    'lbmp fix july',
    'lbmp fix july corrected/real-time/metered-output-mw.csv',
    'lbmp fix july --set realTime.gap=0.01',
  );
  withAttendOptions(withSetOption(command))
    .argument('<run>', "the run's id")
    .argument('[correction]', "a case folder, or one table as for lbmp send (default: the run's case, read again)")
    .action(async (run, path, options) => {
      const { fixRun } = await import('../runs/fix.js');
      report(await fixRun(run, path, options), options);
    });
};
