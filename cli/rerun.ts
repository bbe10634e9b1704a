import { isoTime } from '../market/calendar/time.js';
import { defineCommand, note, type Register, report } from './command.js';
import { withAttendOptions, withSetOption, withTariffOption } from './options.js';

export const registerRerun: Register = (program) => {
  const command = defineCommand(
    program,
    'rerun',
    'branch a new run with changed data or settings, keeping all that came before a time',
    'lbmp rerun july --from 17:35 --set network.shortageCost=2000',
    'lbmp rerun july corrected-case --from 2020-07-12 --id july-corrected',
  );
  withAttendOptions(withTariffOption(withSetOption(command)))
    .argument('<run>', 'the run to branch from')
    .argument('[case]', "the changed case (default: the run's, read again)")
    .requiredOption(
      '--from <time>',
      'a moment in the first interval to solve again; a date includes its day-ahead market',
    )
    .option('--id <run>', "the new run's name")
    .action(async (run, path, options) => {
      const { findRun } = await import('../runs/find.js');
      const { branchRun } = await import('../runs/rerun.js');
      const { attendRun } = await import('./attend.js');
      const { record, at } = await branchRun(await findRun(run, options), path, options);
      note(`Run ${record.id} takes over all that ${run} did before ${isoTime(at)}.`);
      report(await attendRun(record, options), options);
    });
};
