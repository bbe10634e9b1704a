import { type Comparison, compareRuns } from '../../record/results/compare.js';
import type { Params } from './address.js';
import type { Catalog } from './catalog.js';

export async function compareView(catalog: Catalog, { a, b }: Params): Promise<Comparison> {
  return compareRuns(await catalog.record(a), await catalog.record(b));
}
