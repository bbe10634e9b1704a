import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { generatedCase } from '../support/generated/cases.js';
import { writeDraft } from '../support/generated/draft.js';
import { faultsOf } from '../support/generated/laws.js';
import { shrunk } from '../support/generated/shrink.js';

// bench/generated.sh runs many more, from fresh seeds.
const first = Number(process.env.LBMP_TEST_SEED ?? 1);
const seeds = Array.from({ length: Number(process.env.LBMP_TEST_RUNS ?? 10) }, (_, k) => first + k);

describe('a generated case keeps every law', { timeout: 0 }, () => {
  it.each(seeds)('with seed %i', async (seed) => {
    const draft = generatedCase(seed);
    const faults = await faultsOf(draft);
    const folder = join('.lbmp', 'generated', String(seed));
    if (faults.length > 0) writeDraft(await shrunk(draft, faults[0]), folder);
    expect(faults.slice(0, 5), `The smallest case with the first of these faults is in ${folder}`).toEqual([]);
  });
});
