import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';

const namesIn = (text, pattern) => [...new Set([...text.matchAll(pattern)].map(([, name]) => name))].sort();

it('gives each equation of the formulation page the name that the code has', () => {
  const folder = 'market/model/families';
  const code = readdirSync(folder).map((file) => readFileSync(`${folder}/${file}`, 'utf8'));
  const comments = code
    .join('\n')
    .match(/\/\*\*[\s\S]*?\*\//g)
    .join('\n');
  expect(namesIn(readFileSync('docs/formulation.md', 'utf8'), /^\| \[([a-z-]+)\]/gm)).toEqual(
    namesIn(comments, / \[([a-z-]+)\]/g),
  );
});

it('names only files that exist on the transactions page', () => {
  const files = namesIn(readFileSync('docs/transactions.md', 'utf8'), /`([\w/.-]+\.ts)`/g);
  expect(files.length).toBeGreaterThan(10);
  expect(files.filter((file) => !existsSync(`${file.endsWith('.test.ts') ? 'tests' : 'market'}/${file}`))).toEqual([]);
});
