import { availableParallelism } from 'node:os';
import { InvalidArgumentError, Option } from 'commander';
import type { ServiceOptions } from '../infra/temporal/service.js';
import { defineCommand, type Outcome, type Register, report } from './command.js';
import { queueName, wholeNumber } from './options.js';

/** A port alone is on loopback, so that nothing is exposed unasked. */
function address(text: string): ServiceOptions['health'] {
  const [, host = '127.0.0.1', port] = /^(?:(\d{1,3}(?:\.\d{1,3}){3}):)?(\d{1,5})$/.exec(text) ?? [];
  if (Number(port) >= 1 && Number(port) <= 65_535) return { host, port: Number(port) };
  throw new InvalidArgumentError('Give a port, or an address and a port such as 0.0.0.0:9464.');
}

export const registerWorker: Register = (program) => {
  const description = 'serve the runs on a queue until stopped';
  defineCommand(program, 'worker', description, 'lbmp worker', 'lbmp worker --role solver --metrics 9464 --health 8080')
    .option('--queue <name>', 'the queue to serve', queueName, 'lbmp')
    .addOption(
      new Option('--role <role>', 'which work to take').choices(['orchestration', 'solver', 'both']).default('both'),
    )
    .option('--threads <n>', 'how many steps to solve at once', wholeNumber(1, 1024), availableParallelism())
    .option('--grace <seconds>', 'how long steps under way may take to finish on SIGTERM', wholeNumber(0, 86_400), 30)
    .option('--metrics <[host:]port>', 'serve Prometheus metrics at /metrics', address)
    .option('--health <[host:]port>', 'serve a health check at /health', address)
    .addOption(
      new Option('--log-level <level>', 'of the JSON lines on standard error')
        .choices(['debug', 'info', 'warn', 'error'])
        .default('info'),
    )
    .action(async (options) => report(await work(options), options));
};

async function work(options: ServiceOptions): Promise<Outcome> {
  const [{ runService }, { untilStopped }] = await Promise.all([
    import('../infra/temporal/service.js'),
    import('./signals.js'),
  ]);
  await untilStopped((signal) => runService(options, signal));
  return {
    json: { queue: options.queue, state: 'stopped' },
    text: `The worker of the queue ${options.queue} has stopped.`,
  };
}
