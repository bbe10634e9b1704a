import { InputError } from '../formats/input-error.js';
import { EXIT, note } from './command.js';
import { withFlags } from './text/format.js';

/** By name, so that a command that fails early need not load the classes. */
const USERS_OWN = ['UsageError', 'RefusedChangeError', 'BadDataError'];

/** Says what went wrong, and sets the exit code. LBMP_DEBUG adds the stack. */
export function reportFailure(thrown: unknown, json: boolean): void {
  const error = thrown instanceof Error ? thrown : new Error(String(thrown));
  const message = withFlags(error.message);
  const problems =
    error instanceof InputError ? error.problems.map((one) => ({ ...one, file: withFlags(one.file) })) : undefined;
  note(message);
  if (process.env.LBMP_DEBUG) console.error(error);
  if (json) console.log(JSON.stringify({ error: message, problems }, null, 2));
  process.exitCode = problems || USERS_OWN.includes(error.name) ? EXIT.badInput : EXIT.failure;
}
