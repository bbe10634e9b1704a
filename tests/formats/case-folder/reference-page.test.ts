import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { caseFileSchema } from '../../../formats/case-folder/case-file.js';
import { TABLES } from '../../../formats/case-folder/tables/index.js';
import { LIMITS } from '../../../formats/limits.js';
import { columnsOf, type Table } from '../../../formats/table/index.js';
import { leavesOf } from '../../../formats/table/settings.js';
import { QUANTITIES } from '../../../market/case/timeline.js';

const page = readFileSync('docs/case-format.md', 'utf8').replaceAll('\r', '');
const section = (title: string) => page.split(/^#+ /m).find((text) => text.startsWith(`${title}\n`)) ?? '';
const firstCells = (text: string) => [...text.matchAll(/^\| `([^`]+)` +\|/gm)].map((match) => match[1]);

test.each(Object.values<Table>(TABLES))('the page has each column and choice of $file', (table) => {
  const text = section(table.file);
  const columns = columnsOf(table);
  const names = new Set(columns.map(({ name }) => name.replace(/_\d+_/, '_N_')));
  expect(firstCells(text.split('\n\n')[2] ?? '')).toEqual([...names]);
  for (const choice of columns.flatMap(({ choices }) => choices)) expect(text).toContain(`\`${choice}\``);
});

test('the page has each series, setting and limit', () => {
  expect(firstCells(section('Series'))).toEqual(QUANTITIES.map((quantity) => `${quantity}-mw.csv`));
  expect(firstCells(section('case.yaml'))).toEqual(leavesOf(caseFileSchema).map(([key]) => key));
  for (const [name, limit] of Object.entries(LIMITS)) {
    expect(section('Limits')).toContain(
      name.endsWith('Bytes') ? `${limit / 2 ** 20} MB` : limit.toLocaleString('en-US'),
    );
  }
});
