import { existsSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';

it.each(['tariff.md', 'market.md'])('%s links only to files that exist', (name) => {
  const page = new URL(`../../docs/${name}`, import.meta.url);
  const targets = [...readFileSync(page, 'utf8').matchAll(/\]\(([^)#]+)/g)].map(([, target]) => target);
  expect(targets).not.toEqual([]);
  expect(targets.filter((target) => !existsSync(new URL(target, page)))).toEqual([]);
});
