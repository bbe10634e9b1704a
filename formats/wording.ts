// A message names options and operations as the API has them, and `inCommandWords` turns those into flags and command
// lines. The names are marked in the text itself, since a message may pass through Temporal or a run's record.

/** Any other option's flag is its own name. */
const FLAGS: Record<string, string> = { raiseSignals: 'raise-signals', settings: 'set', zones: 'zone' };

/** What a command needs after the run's id. */
const ARGUMENTS = { rerun: ' --from TIME', resume: '', send: ' FILE', status: '' };
type Operation = keyof typeof ARGUMENTS;

/** Not straight after a quotation mark, where it would be a user's own text. */
const OPTION = /(?<!")`([a-z][A-Za-z]*)`/g;
const OPERATION = new RegExp(`\`(${Object.keys(ARGUMENTS).join('|')})\\(\\)\`(?: on run ([\\w.-]+))?`, 'g');

export function option(name: string): string {
  return `\`${name}\``;
}

/** With a run, it becomes a command that is ready to type, so it should end its line. */
export function operation(name: Operation | 'listRuns', run?: string): string {
  return `\`${name}()\`${run === undefined ? '' : ` on run ${run}`}`;
}

/** `program` is how the user calls lbmp. */
export function inCommandWords(message: string, program = 'lbmp'): string {
  return message
    .replace(OPTION, (_, name: string) => `--${Object.hasOwn(FLAGS, name) ? FLAGS[name] : name}`)
    .replace(OPERATION, (_, name: Operation, run?: string) =>
      run ? `${program} ${name} ${run}${ARGUMENTS[name]}` : `"lbmp ${name}"`,
    )
    .replace(operation('listRuns'), `${program} status`);
}
