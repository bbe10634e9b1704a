import { defineCommand, type Outcome, type Register, report } from './command.js';
import { type StoreOptions, withStoreOption } from './options.js';

export const registerResume: Register = (program) => {
  withStoreOption(defineCommand(program, 'resume', 'go on with a run that stopped or failed', 'lbmp resume july'))
    .argument('<run>', "the run's id")
    .option('--out <dir>', 'where to write the CSV files (default: as the run was started)')
    .action(async (run, options) => report(await resume(run, options), options));
};

async function resume(run: string, options: StoreOptions & { out?: string }): Promise<Outcome> {
  const [{ findRun }, { attendRun }] = await Promise.all([import('./runs/find.js'), import('./runs/attend.js')]);
  return attendRun(await findRun(run, options), options.out);
}
