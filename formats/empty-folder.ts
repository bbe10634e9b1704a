import { mkdir, readdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { InputError } from './input-error.js';

/** Makes a folder for a new case. Files already there would be overwritten, or read as part of it. */
export async function requireEmptyFolder(path: string): Promise<void> {
  const refuse = (message: string): InputError =>
    new InputError([{ file: path, message, remedy: 'Name a new or empty folder.' }]);
  try {
    await mkdir(path, { recursive: true });
  } catch (error) {
    throw refuse(`A folder cannot be made here (${(error as NodeJS.ErrnoException).code}).`);
  }
  if ((await readdir(path)).some((name) => !name.startsWith('.'))) throw refuse('The folder already holds files.');
}

export async function writeNewFolder(path: string, files: ReadonlyMap<string, string | Uint8Array>): Promise<void> {
  await requireEmptyFolder(path);
  for (const [file, content] of files) {
    await mkdir(dirname(join(path, file)), { recursive: true });
    await writeFile(join(path, file), content);
  }
}
