import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { yamlEntries } from '../../../formats/case-folder/case-file.js';
import { readCase } from '../../../formats/case-folder/read-case.js';
import { writeCase } from '../../../formats/case-folder/write.js';
import { InputError, type InputProblem } from '../../../formats/input-error.js';
import { settingsWith } from '../../../formats/table/settings.js';
import { lookupOf } from '../../../market/case/lookup.js';
import { settingsSchema } from '../../../market/case/settings.js';
import { anyCase } from './any-case.js';
import { exampleWith, scratchFolder } from './support.js';

vi.setConfig({ testTimeout: 120_000 });

test('any case is read back as it was written', async () => {
  const property = fc.asyncProperty(fc.noShrink(fc.gen()), async (gen) => {
    const kase = anyCase(gen);
    const dir = await scratchFolder();
    await writeCase(kase, dir);
    const { name, settings, system, timeline } = await readCase(dir);
    expect({ name, settings, system, timeline, warnings: [] }).toEqual(kase);
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test('a case is never written over other files', async () => {
  await expect(writeCase(await readCase('examples/three-bus'), await exampleWith({}))).rejects.toThrow('already holds');
});

function numbersIn(value: unknown): number[] {
  if (typeof value === 'number') return [value];
  return value && typeof value === 'object' ? Object.values(value).flatMap(numbersIn) : [];
}

test('a case with any cell spoilt is refused, or has finite numbers and ids that resolve', async () => {
  const dir = await exampleWith({}, 'new-york');
  const files = readdirSync(dir, { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.csv'));
  const junk = fc.oneof(
    fc.constantFrom('', '-1', '0', '1e999', 'NaN', '"', ';', '\n', '__proto__', 'unlimited', '2200-12-31', 'Marcy'),
    fc.string({ unit: 'binary', maxLength: 6 }),
  );
  const outcomes = new Set<string>();
  const property = fc.asyncProperty(
    fc.constantFrom(...files.sort()),
    fc.noBias(fc.nat()),
    junk,
    async (file, at, text) => {
      const original = readFileSync(join(dir, file), 'utf8');
      const pieces = original.split(/([,\n])/);
      writeFileSync(join(dir, file), pieces.with(at % pieces.length, text).join(''));
      try {
        const { system, timeline } = await readCase(dir);
        expect(numbersIn([system, timeline]).every(Number.isFinite)).toBe(true);
        lookupOf(system);
        outcomes.add('read');
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        outcomes.add('refused');
      } finally {
        writeFileSync(join(dir, file), original);
      }
    },
  );
  await fc.assert(property, { seed: 2, numRuns: Number(process.env.FUZZ_RUNS ?? 80), endOnFailure: true });
  expect(outcomes.size).toBe(2);
});

test('any YAML and any --set give valid settings or problems', () => {
  const tokens = [
    'dayAhead',
    'gap',
    '.',
    '=',
    ': ',
    '\n',
    '  ',
    '- ',
    '? ',
    '[',
    '{',
    '}',
    '&a ',
    '*a',
    '!!set ',
    '"',
    '|',
    '0.1',
    '---',
    '__proto__',
  ];
  const texts = fc.array(fc.constantFrom(...tokens), { maxLength: 12 }).map((parts) => parts.join(''));
  const property = fc.property(texts, (text) => {
    const problems: InputProblem[] = [];
    for (const entry of yamlEntries(text, 'case.yaml', problems)) expect(entry.row).toBeGreaterThan(0);
    expect(settingsSchema.safeParse(settingsWith([text], problems)).success).toBe(true);
  });
  fc.assert(property, { seed: 3, numRuns: 1000 });
});
