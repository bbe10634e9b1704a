import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { forecastFile, zipOf } from '../formats/nyiso/support.js';
import { Workspace } from '../support/cli.js';

test("a synthetic month's zip of forecasts makes a case, and prices are sent to settle", async () => {
  const work = new Workspace();
  const stamps = Array.from({ length: 24 }, (_, hour) => `01/20/2020 ${hour}:00`);
  writeFileSync(work.path('20200101isolf_csv.zip'), await zipOf({ '20200120isolf.csv': forecastFile(stamps, 900) }));
  expect(await work.json('import', '20200101isolf_csv.zip')).toMatchObject({
    out: 'nyiso-case',
    dates: ['2020-01-20'],
  });

  const prices = resolve('examples/shadow-settlement/prices/20190718damasp.csv');
  expect(await work.lbmp('import', prices)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('`lbmp settle`'),
  });
});

test('a bill is the same from a zip of its prices', async () => {
  const work = new Workspace();
  const example = resolve('examples/shadow-settlement');
  const files = readdirSync(`${example}/prices`).map((name) => [
    name,
    readFileSync(`${example}/prices/${name}`, 'utf8'),
  ]);
  writeFileSync(work.path('july.zip'), await zipOf(Object.fromEntries(files)));
  const { check } = await work.json('settle', example, '--prices', 'july.zip');
  expect([check.agreed, check.differing.map(({ ownCents }) => ownCents)]).toEqual([12, [314_000, 480_000]]);
});
