import { readdir, stat } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import type { Case } from '../../market/case/case.js';
import { InputError } from '../input-error.js';
import { findRtsGmlc, readRtsGmlc } from '../rts-gmlc/read.js';
import { readCaseFolder } from './read.js';

const CASE_FILE = /^case\.ya?ml$/i;
const SIGNS_OF_A_CASE = /^(?:buses|generators|offers)\./i;
const NO_CASE = 'The folder has no case.yaml or buses.csv.';
const NAME_A_CASE = 'Name a case folder or an RTS-GMLC folder; `lbmp init` makes a case to edit.';

/** The folder meant, which may have been named by its case.yaml. */
async function folderAt(path: string): Promise<{ folder: string; names: string[] }> {
  const refuse = (message: string, remedy: string): InputError => new InputError([{ file: path, message, remedy }]);
  try {
    const isFolder = (await stat(path)).isDirectory();
    if (!isFolder && !CASE_FILE.test(basename(path))) {
      const remedy = /\.m$/i.test(path) ? 'Convert it with `lbmp import`, or use `lbmp price`.' : NAME_A_CASE;
      throw refuse('This is a file, and a case is a folder.', remedy);
    }
    const folder = isFolder ? path : dirname(path);
    return { folder, names: await readdir(folder) };
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    if (code === 'ENOENT' || code === 'ENOTDIR') throw refuse('There is no such folder.', NAME_A_CASE);
    throw refuse(`The folder cannot be read (${code}).`, 'Check its permissions.');
  }
}

function isCaseFolder(names: string[]): boolean {
  return names.some((name) => CASE_FILE.test(name) || SIGNS_OF_A_CASE.test(name));
}

/** The folder meant, which must be a case folder and no other format. */
export async function caseFolderAt(path: string): Promise<string> {
  const { folder, names } = await folderAt(path);
  if (isCaseFolder(names)) return folder;
  throw new InputError([{ file: path, message: NO_CASE, remedy: 'Name a case folder; `lbmp init` makes one.' }]);
}

/**
 * Reads a case in whichever format it is. `overrides` are `--set` arguments such as `dayAhead.gap=0.005`.
 * Throws an `InputError` that lists every problem.
 */
export async function readCase(path: string, overrides: string[] = []): Promise<Case> {
  const { folder, names } = await folderAt(path);
  if (isCaseFolder(names)) return readCaseFolder(folder, overrides);
  const rtsGmlc = findRtsGmlc(folder);
  if (rtsGmlc !== undefined) return readRtsGmlc(rtsGmlc, overrides);
  throw new InputError([{ file: path, message: NO_CASE, remedy: NAME_A_CASE }]);
}
