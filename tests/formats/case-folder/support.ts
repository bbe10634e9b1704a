import { cp, mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join, sep } from 'node:path';
import { onTestFinished } from 'vitest';
import { readCase } from '../../../formats/case-folder/read-case.js';
import { describeProblem, InputError } from '../../../formats/input-error.js';

export async function scratchFolder() {
  const dir = await mkdtemp(join(tmpdir(), 'lbmp-case-'));
  onTestFinished(() => rm(dir, { recursive: true, force: true }));
  return dir;
}

export type Files = Record<string, string | Uint8Array | null>;

/** A copy of an example with some files replaced, or removed by `null`. */
export async function exampleWith(files: Files, example = 'three-bus') {
  const dir = await scratchFolder();
  await cp(join('examples', example), dir, { recursive: true });
  for (const [file, text] of Object.entries(files)) {
    await mkdir(dirname(join(dir, file)), { recursive: true });
    await (text === null ? rm(join(dir, file)) : writeFile(join(dir, file), text));
  }
  return dir;
}

export async function problemsOf(dir: string, overrides: string[] = []) {
  try {
    await readCase(dir, overrides);
    return [];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.problems.map((problem) => describeProblem(problem).replace(dir + sep, ''));
  }
}
