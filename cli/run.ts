import { defineCommand, type Register, report } from './command.js';
import { withCaseOptions } from './options.js';

export const registerRun: Register = (program) => {
  const command = defineCommand(
    program,
    'run',
    'run the day-ahead market, real time and settlement for some days',
    'lbmp run',
    'lbmp run my-case --from 2020-07-10 --days 7 --batch --out results',
  );
  withCaseOptions(command)
    .option('--id <run>', "the run's name; a name that was started before goes on from where it stands")
    .option('--store <place>', 'a folder or s3://BUCKET/PREFIX for artifacts (default: .lbmp/store)')
    .option('--out <dir>', 'where to write the CSV files (default: .lbmp/results/RUN)')
    .option('--batch', 'a workflow for each hour instead of each interval: quicker, with the same results')
    .action(async (path, options) => {
      const { startRun } = await import('./runs/start.js');
      report(await startRun(path, options), options);
    });
};
