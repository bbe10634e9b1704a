import { type Command, InvalidArgumentError } from 'commander';
import { EDITION_NAMES } from '../market/editions.js';
import { collect } from './command.js';

const MAX_DAYS = 3660;

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

export function queueName(text: string): string {
  if (/^[\w.-]{1,80}$/.test(text)) return text;
  throw new InvalidArgumentError('Use up to 80 letters, digits, dots, dashes and underscores.');
}

export function withSetOption(command: Command): Command {
  return command.option('--set <key=value>', 'change a setting, such as dayAhead.gap=0.005; may be repeated', collect);
}

/** The case's reader checks it, as it does any setting. */
export function withTariffOption(command: Command): Command {
  return command.option(
    '--tariff <edition>',
    `the tariff's edition: ${EDITION_NAMES.join(', ')} (default: the case's)`,
  );
}

export function withCaseOptions(command: Command): Command {
  command
    .argument('[case]', 'a case folder or an RTS-GMLC folder (default: the New York example)')
    .option('--from <date>', "the first day, as YYYY-MM-DD (default: the first that the case's data covers)")
    .option('--days <n>', 'how many days (default: 1)', wholeNumber(1, MAX_DAYS));
  return withSetOption(withTariffOption(command));
}

/** For a command that takes up a run that exists, and sees it to its end. */
export function withAttendOptions(command: Command): Command {
  return withStoreOption(command)
    .option('--out <dir>', 'where to write the CSV files (default: as before, or .lbmp/results/RUN)')
    .option('--detach', 'return once it is going; for a run on a queue');
}

export function withStoreOption(command: Command): Command {
  return command.option('--store <place>', "the run's store, if it was not started from this folder");
}

export function settlementVersion(text: string): number | 'latest' {
  if (text === 'latest') return text;
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number from 1, or latest.');
}
