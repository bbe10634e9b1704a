import { InvalidArgumentError, Option } from 'commander';
import type { CaseOptions } from '../runs/load-case.js';
import type { StartOptions } from '../runs/start.js';
import { collect, defineCommand, type Outcome, type Register, report } from './command.js';
import { queueName, withCaseOptions } from './options.js';

function speedFactor(text: string): number {
  if (Number(text) >= 1 && Number(text) <= 1e6) return Number(text);
  throw new InvalidArgumentError('Give a number from 1 to 1000000: 60 passes an hour in a minute.');
}

export const registerRun: Register = (program) => {
  const command = defineCommand(
    program,
    'run',
    'run the day-ahead market, real time and settlement for some days',
    'lbmp run',
    'lbmp run my-case --from 2020-07-10 --days 7 --batch --out results',
    'lbmp run my-case --batch --tariff 2013,2018 --vary network.losses=yes,no',
  );
  withCaseOptions(command)
    .option('--vary <key=a,b>', 'a study: a run for each value of a setting; may be repeated', collect)
    .option('--id <run>', "the run's name; a name that was started before goes on from where it stands")
    .option('--store <place>', 'a folder or s3://BUCKET/PREFIX for artifacts (default: .lbmp/store)')
    .option('--out <dir>', 'where to write the CSV files (default: .lbmp/results/RUN)')
    .option('--batch', 'a workflow for each hour instead of each interval: quicker, with the same results')
    .addOption(new Option('--live', 'follow the clock, and take data as it arrives by lbmp send').conflicts('batch'))
    .option('--speed <factor>', 'rehearse a live run from its first midnight, this many times as fast', speedFactor)
    .option('--queue <name>', 'leave the work to the workers of this queue (see lbmp worker)', queueName)
    .option('--detach', 'start it on a queue (default: lbmp) and return')
    .action(async (path, options) => report(await run(path, options), options));
};

async function run(
  path: string | undefined,
  options: CaseOptions & StartOptions & { vary?: string[] },
): Promise<Outcome> {
  const { startRun, startStudy } = await import('./start.js');
  const editions = options.tariff?.includes(',') ? [`tariff=${options.tariff}`] : [];
  const varied = [...editions, ...(options.vary ?? [])];
  if (varied.length === 0) return startRun(path, options);
  const tariff = editions.length > 0 ? undefined : options.tariff;
  return startStudy(path, { ...options, tariff }, varied);
}
