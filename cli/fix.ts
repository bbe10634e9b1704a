import { isoTime } from '../market/calendar/time.js';
import { defineCommand, note, type Register, report } from './command.js';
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
      const { findRun } = await import('../runs/find.js');
      const { prepareFix } = await import('../runs/fix.js');
      const { attendRun } = await import('./attend.js');
      const record = await findRun(run, options);
      const { correction, from } = await prepareFix(record, path, options);
      note(`The correction passes its checks, and holds from ${isoTime(from)}.`);
      report(await attendRun(record, options, correction), options);
    });
};
