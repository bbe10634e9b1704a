import { isAlias, isMap, isScalar, Lexer, LineCounter, Parser, parseDocument } from 'yaml';
import { z } from 'zod';
import { settingsSchema } from '../../market/case/settings.js';
import { InputError, type InputProblem } from '../input-error.js';
import { LIMITS } from '../limits.js';
import { quote } from '../suggest.js';
import type { Folder } from '../table/folder.js';
import { cell } from '../table/index.js';
import { applyEntries, type Entry, overrideEntries } from '../table/settings.js';
import { DATE_ORDERS } from '../table/times.js';
import { readText } from '../text-file.js';

export const CASE_FILE = 'case.yaml';

export const caseFileSchema = z.strictObject({
  name: cell.id().optional().describe("The case's name; by default the folder's"),
  referenceBus: cell.id().optional().describe('The Reference Bus; by default the first bus that is in a zone'),
  baseMva: z.number().positive().default(100).describe('The base of per-unit impedances'),
  reserves: z.enum(['none', 'new-york']).default('none').describe('A preset of reserve requirements'),
  dates: z.enum(DATE_ORDERS).optional().describe('How to read a date such as 7/8/2019 where its file does not show'),
  ...settingsSchema.shape,
});

export type CaseFile = z.output<typeof caseFileSchema>;

const AS_KEYS = 'Write each setting as "key: value", indented by spaces under its group.';

/** Stops at the first token too deep, before anything recurses into it. */
function isTooDeep(text: string): boolean {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(text)) {
    Array.from(parser.next(lexeme));
    // The stack also holds the document and the value being read.
    if (parser.stack.length > LIMITS.nesting + 2) return true;
  }
  return false;
}

/** The values of a YAML file as text, so that `010` or `no` is never taken for something else. */
export function yamlEntries(original: string, file: string, problems: InputProblem[]): Entry[] {
  const text = original.replace(/\r\n?/g, '\n');
  if (isTooDeep(text)) {
    problems.push({ file, message: `It is nested over the limit of ${LIMITS.nesting} levels.`, remedy: AS_KEYS });
    return [];
  }
  const lineCounter = new LineCounter();
  const { contents, errors } = parseDocument(text, { schema: 'failsafe', lineCounter, prettyErrors: false });
  const report = (offset: number, message: string): void => {
    problems.push({ file, row: lineCounter.linePos(offset).line, message, remedy: AS_KEYS });
  };
  if (errors.length > 0) {
    report(errors[0].pos[0], `This is not valid YAML: ${errors[0].message.slice(0, 200)}.`);
    return [];
  }
  const entriesIn = (node: unknown, key: string, offset: number): Entry[] => {
    if (isMap(node)) {
      return node.items.flatMap((pair) => {
        const [name, at] = isScalar(pair.key) ? [String(pair.key.value), pair.key.range?.[0]] : ['?'];
        return entriesIn(pair.value, key ? `${key}.${name}` : name, at ?? offset);
      });
    }
    if (!node || (isScalar(node) && !node.value)) return [];
    if (isScalar(node) && key) return [{ file, row: lineCounter.linePos(offset).line, key, text: String(node.value) }];
    const what = isAlias(node) ? 'an alias' : isScalar(node) ? 'a value with no key' : 'a list';
    report(offset, `${key ? quote(key) : 'The file'} is ${what}.`);
    return [];
  };
  return entriesIn(contents, '', 0);
}

export async function readCaseFile(folder: Folder, overrides: readonly string[]): Promise<CaseFile> {
  const { problems } = folder;
  const file = folder.pathOf(CASE_FILE);
  let text = '';
  try {
    text = (await readText(file, LIMITS.settingsBytes)) ?? '';
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    problems.push(...error.problems);
  }
  const entries = [...yamlEntries(text, file, problems), ...overrideEntries(overrides, problems)];
  return applyEntries(caseFileSchema, entries, problems);
}
