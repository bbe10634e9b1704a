import { Option } from 'commander';
import { CAM_MODES } from '../market/calendar/timetable.js';
import { collect, defineCommand, note, type Register, report } from './command.js';
import { withStoreOption } from './options.js';

export const registerSend: Register = (program) => {
  const command = defineCommand(
    program,
    'send',
    'give a run that is under way bids, forecasts, meter readings, events or an RTD-CAM call',
    'lbmp send july incoming/real-time/load-mw.csv',
    'lbmp send july --cam large-reserve-pickup --at 17:32:30',
  );
  withStoreOption(command)
    .argument('<run>', "the run's id")
    .argument('[data]', 'one table of a case that changes with time, or a folder of them')
    .addOption(new Option('--cam <mode>', 'call RTD-CAM').choices(CAM_MODES))
    .option('--at <time>', 'when the call begins (default: as soon as it can)')
    .option('--zone <zone>', 'a zone of a maximum generation pick-up (default: all); may be repeated', collect)
    .option('--commit <generator>', 'a generator that the call starts; may be repeated', collect)
    .option('--raise-signals', 'in a pick-up, hold or raise base point signals')
    .action(async (run, data, options) => {
      const { findRun } = await import('../runs/find.js');
      const { sendToRun } = await import('../runs/send.js');
      let told = false;
      const onWait = (): void => {
        if (!told) note(`Waiting for run ${run} to take it, which it does once it is in real time and has a worker.`);
        told = true;
      };
      const delivery = { ...options, data, zones: options.zone, onWait };
      const { from, callAt } = await sendToRun(await findRun(run, options), delivery, note);
      const lines = [
        data !== undefined && `Run ${run} follows the new data from ${from}.`,
        options.cam && `Run ${run} runs RTD-CAM (${options.cam}) at ${callAt}.`,
      ];
      report({ json: { run, from, callAt }, text: lines.filter(Boolean).join('\n') }, options);
    });
};
