import { type Command, InvalidArgumentError, Option } from 'commander';
import { EDITION_NAMES } from '../market/editions.js';
import { collect } from './command.js';

export interface CaseOptions {
  from?: string;
  days?: number;
  tariff?: string;
  set?: string[];
  json?: boolean;
}

export interface StoreOptions {
  store?: string;
  json?: boolean;
}

const MAX_DAYS = 3660;

function dayCount(text: string): number {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= MAX_DAYS) return Number(text);
  throw new InvalidArgumentError(`Give a whole number from 1 to ${MAX_DAYS}.`);
}

export function withCaseOptions(command: Command): Command {
  return command
    .argument('[case]', 'a case folder or an RTS-GMLC folder (default: the New York example)')
    .option('--from <date>', "the first day, as YYYY-MM-DD (default: the first that the case's data covers)")
    .option('--days <n>', 'how many days (default: 1)', dayCount)
    .addOption(new Option('--tariff <edition>', "the tariff's edition (default: the case's)").choices(EDITION_NAMES))
    .option('--set <key=value>', 'change a setting, such as dayAhead.gap=0.005; may be repeated', collect);
}

export function withStoreOption(command: Command): Command {
  return command.option('--store <place>', "the run's store, if it was not started from this folder");
}
