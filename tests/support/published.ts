import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const DATA = fileURLToPath(new URL('../../../shared/data/', import.meta.url));

/** Tests of the public data skip without it, but not in CI, where they fail. */
export const withoutData = !existsSync(DATA) && !process.env.CI;

export const published = (path) => DATA + path;
export const publishedText = (path) => readFileSync(published(path), 'utf8');

export function matpowerFile(name) {
  return ['pglib-opf', 'activsg2000', 'rts-gmlc/published'].map((dir) => published(`${dir}/${name}`)).find(existsSync);
}
