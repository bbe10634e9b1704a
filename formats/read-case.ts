import type { Case } from '../market/case/case.js';
import { InputError } from './input-error.js';
import { findRtsGmlc, readRtsGmlc } from './rts-gmlc/read.js';

/**
 * Reads a case in whichever format it is. `overrides` are `--set` arguments such as `dayAhead.gap=0.005`.
 * Throws an `InputError` that lists every problem.
 */
export async function readCase(path: string, overrides: string[] = []): Promise<Case> {
  const rtsGmlc = findRtsGmlc(path);
  if (rtsGmlc !== undefined) return readRtsGmlc(rtsGmlc, overrides);
  throw new InputError([{ file: path, message: 'There is no case here.', remedy: 'Name an RTS-GMLC folder.' }]);
}
