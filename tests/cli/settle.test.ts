import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { exported, Workspace } from '../support/cli.js';

const EXAMPLE = resolve('examples/shadow-settlement');

function editedExample(file, edit) {
  const work = new Workspace();
  cpSync(EXAMPLE, work.path('own'), { recursive: true });
  const path = work.path('own', file);
  if (edit) writeFileSync(path, edit(readFileSync(path, 'utf8')));
  else rmSync(path);
  return work;
}

test('the example agrees with a bill worked by arithmetic, but for the two mistakes planted in it', async () => {
  const { check, out } = await new Workspace().json('settle', EXAMPLE, '--out', 'bill');
  expect(check.differing).toMatchObject([
    { charges: ['injection-above-schedule'], item: 'Riverside', cents: 240_500, ownCents: 314_000 },
    { charges: ['tcc-payment'], item: 'Hedge', ownCents: 480_000 },
  ]);
  expect([check.agreed, check.unchecked.map(({ charges }) => charges)]).toEqual([12, [['residual']]]);
  const { rows, files } = exported(out);
  expect(
    rows('check.csv')
      .map(({ difference }) => difference)
      .filter(Number),
  ).toEqual(['-735.00', '-4800.00']);
  expect(files['invoices/2019-07/shadow-settlement.html']).toContain('17:05–17:07:25');
});

test('all output is paid in a pick-up', async () => {
  const work = editedExample('real-time.csv', (text) =>
    text.replace('rtc_source_lbmp', '$&,status').replace(/,190,.*/, '$&,pick-up'),
  );
  const { check } = await work.json('settle', 'own');
  expect(check.differing[0].ownCents).toBe(314_000 + 4 * 12_250);
});

test.each([
  [
    'a gap in the readings',
    'real-time.csv',
    (text) => text.replace(/City stores,2019-07-18 06:00.*\n/, ''),
    'City stores has no reading from 2019-07-18T06:00',
  ],
  ['a misspelt place', 'positions.csv', (text) => text.replace('load,N.Y.C.', 'load,N.Y.X.'), 'row 3, column location'],
  ['a missing price file', 'prices/20190718realtime_gen.csv', undefined, 'no real-time LBMP for "999001"'],
  [
    'prices that stop early',
    'prices/20190718damlbmp_gen.csv',
    (text) => text.replace(/07\/18\/2019 23:00.*\n/, ''),
    'no day-ahead LBMP from 2019-07-18T23:00',
  ],
])('%s is refused, not settled as zero', async (_, file, edit, message) => {
  const { code, stderr } = await editedExample(file, edit).lbmp('settle', 'own');
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
});

test('--fail-on-difference exits with 1 only when a line differs, and --json carries the warnings', async () => {
  const work = new Workspace();
  const settle = (name, ...flags) => work.lbmp('settle', resolve('tests/fixtures/cases/bills', name), ...flags);
  const [twice, unknown, advisory, unbilled] = await Promise.all([
    settle('billed-twice', '--fail-on-difference'),
    settle('unknown-charge', '--fail-on-difference'),
    settle('advisory-prices', '--json'),
    settle('advisory-prices', '--fail-on-difference'),
  ]);
  expect([twice.code, twice.stdout]).toEqual([1, expect.stringContaining('overcharges or underpays by $96,000.00')]);
  expect([unknown.code, unknown.stdout]).toEqual([0, expect.stringContaining('Not checked: 3 lines, -$7,900.00')]);
  expect(JSON.parse(advisory.stdout).warnings).toEqual([expect.stringContaining('advisory')]);
  expect(unbilled.code).toBe(2);
});
