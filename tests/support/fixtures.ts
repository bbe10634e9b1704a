import { readFileSync } from 'node:fs';
import { brotliDecompressSync } from 'node:zlib';

/** A recording made by scripts/record-fixtures.mjs. */
export function fixture(path: string) {
  return JSON.parse(brotliDecompressSync(readFileSync(`tests/fixtures/${path}`)).toString());
}
