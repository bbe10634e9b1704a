import { defineCommand, type Register, report } from './command.js';
import { withStoreOption } from './options.js';

export const registerHistory: Register = (program) => {
  const command = defineCommand(
    program,
    'history',
    "list a run's workflows, or show every step and attempt behind one interval",
    'lbmp history july',
    'lbmp history july 17:35',
  );
  withStoreOption(command)
    .argument('<run>', "the run's id")
    .argument('[time]', 'any moment in the interval, as 17:35 or 2020-07-10T17:35-04:00')
    .action(async (run, time, options) => {
      const { findRun } = await import('../runs/find.js');
      const { intervalHistory, runHistory } = await import('../runs/history.js');
      const { intervalHistoryText, runHistoryText } = await import('./text/history.js');
      const record = await findRun(run, options);
      if (time === undefined) {
        const workflows = await runHistory(record);
        return report({ json: { run, workflows }, text: runHistoryText(run, workflows) }, options);
      }
      const history = await intervalHistory(record, time);
      report({ json: { run, ...history, camMode: undefined }, text: intervalHistoryText(history) }, options);
    });
};
