import { cp } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { Option } from 'commander';
import { requireEmptyFolder } from '../formats/empty-folder.js';
import { defineCommand, type Outcome, type Register, report } from './command.js';
import { commandLine, paragraphs } from './text/format.js';

const EXAMPLES = ['three-bus', 'new-york'];

export const registerInit: Register = (program) => {
  defineCommand(program, 'init', 'make a case to edit', 'lbmp init my-case', 'lbmp init my-state --example new-york')
    .argument('[dir]', 'a new or empty folder', 'my-case')
    .addOption(new Option('--example <name>', 'the case to start from').choices(EXAMPLES).default(EXAMPLES[0]))
    .action(async (dir, options) => report(await init(dir, options.example), options));
};

async function init(dir: string, example: string): Promise<Outcome> {
  await requireEmptyFolder(dir);
  await cp(fileURLToPath(new URL(`../../examples/${example}`, import.meta.url)), dir, { recursive: true });
  const typed = /^[\w./\\:-]+$/.test(dir) ? dir : JSON.stringify(dir);
  const text = paragraphs(
    `${dir} now holds a copy of the ${example} case. Edit its tables in any spreadsheet.\nEvery table and column is in docs/case-format.md.`,
    `Try next\n  ${commandLine(`check ${typed}`)}\n  ${commandLine(`run ${typed}`)}`,
  );
  return { json: { case: dir, example }, text };
}
