import type { Command } from 'commander';
import { printable } from './text/format.js';

/** Adds a command to the program. Its file imports anything heavy inside the action, so that start-up is quick. */
export type Register = (program: Command) => void;

/** What a command found: one value for `--json`, and the same for people. */
export interface Outcome {
  json: unknown;
  text: string;
  exitCode?: number;
}

export const EXIT = { failure: 1, badInput: 2, waiting: 3, interrupted: 130 } as const;

/** A command with the `--json` flag and an example in its help. */
export function defineCommand(program: Command, name: string, description: string, ...examples: string[]): Command {
  return program
    .command(name)
    .description(description)
    .option('--json', 'print one JSON value on standard output, and all else on standard error')
    .addHelpText('after', `\nExample:\n${examples.map((example) => `  ${example}`).join('\n')}`);
}

export function report(outcome: Outcome, options: { json?: boolean }): void {
  if (options.json) console.log(JSON.stringify(outcome.json, null, 2));
  else console.log(printable(outcome.text));
  process.exitCode = outcome.exitCode ?? 0;
}

/** Progress and warnings go to standard error, so that standard output holds only the result. */
export function note(line: string): void {
  console.error(printable(line));
}

/** For an option that may be repeated. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function warn(warning: string): void {
  note(`Warning: ${warning}`);
}
