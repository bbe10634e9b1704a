import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { launchBrowser, skipsBrowser } from '../support/browser.js';
import { exported, freshId, Workspace } from '../support/cli.js';

// One bus at $30, where the town takes 100 MW. The budget charge is $0.80 for each MWh withdrawn.

const work = new Workspace();
const [plain, disputed] = [freshId('plain'), freshId('disputed')];
const hours = ['01', '02'].flatMap((day) => Array.from({ length: 24 }, (_, h) => `2019-07-${day} ${h}:00,100\n`));
const CASE = {
  'case.yaml': 'name: Versions\n',
  'buses.csv': 'bus,zone\nA,Z\n',
  'generators.csv': 'generator,bus,customer,upper_mw\nSteam,A,Valley,500\n',
  'offers.csv': 'generator,mode,step_1_mw,step_1_usd_per_mwh\nSteam,self-committed-flexible,500,30\n',
  'loads.csv': 'load,customer,zone\nTown,Town,Z\n',
  'day-ahead/load-mw.csv': `time,Town\n${hours.join('')}`,
  'billing/budget.csv': 'year,iso_costs_usd,estimated_withdrawal_mwh\n2019,100000000,100000000\n',
};
const FIRST = -2400 * 30.8;
/** 10 MWh more come back through the residual, but for the budget charge. */
const SECOND = FIRST - 8;

beforeAll(async () => {
  for (const folder of ['day-ahead', 'billing']) mkdirSync(work.path('case', folder), { recursive: true });
  for (const [name, text] of Object.entries(CASE)) writeFileSync(work.path('case', name), text);
  cpSync(work.path('case'), work.path('other'), { recursive: true });
  writeFileSync(work.path('other/billing/amounts.csv'), 'month,kind,usd\n2019-07,dispute,50000\n');
  await work.run(work.path('case'), '--days', '1', '--batch', '--id', plain);
  await work.run(work.path('other'), '--days', '2', '--batch', '--id', disputed);
  writeFileSync(work.path('meters.csv'), 'meter,start,end,mwh\nTown,2019-07-01 09:00,2019-07-01 10:00,110\n');
  await work.json('rebill', plain, '--meters', 'meters.csv');
});

test('compare takes the latest invoices, with their monthly charges for the days in common', async () => {
  const comparison = await work.json('compare', plain, disputed);
  expect(comparison).toMatchObject({ a: { settlement: 2 }, b: { settlement: 1 }, partMonths: ['2019-07'] });
  expect(comparison.bills.find(({ account }) => account === 'Town')).toMatchObject({ a: SECOND, b: FIRST - 50_000 });
  expect((await work.lbmp('compare', plain, plain)).stdout).toMatch(/settlement version 2.*is the same/s);
});

/** The version and total of the town's invoice in a folder. */
function invoiceIn(...folder) {
  const rows = exported(work.path(...folder)).rows('invoices/2019-07/town.csv');
  return [rows[0].version, rows.reduce((total, { amount }) => total + Number(amount), 0)];
}

test('export keeps version 1 at the top, writes version 2 beside it and says so', async () => {
  const { stdout } = await work.lbmp('export', plain, '--out', 'first', '--html', '--parquet');
  expect(stdout).toMatch(/settlement version 1 of 2.*settlement-2\//);
  expect([invoiceIn('first'), invoiceIn('first', 'settlement-2')]).toEqual([
    ['1', FIRST],
    ['2', SECOND],
  ]);
});

test('--settlement puts another version at the top, if the run has it', async () => {
  const printed = await work.json('export', plain, '--out', 'latest', '--html', '--settlement', 'latest');
  expect(printed).toMatchObject({ version: 2, latest: 2 });
  expect([invoiceIn('latest'), invoiceIn('latest', 'settlement-1')]).toEqual([
    ['2', SECOND],
    ['1', FIRST],
  ]);
  const { code, stderr } = await work.lbmp('export', plain, '--settlement', '3');
  expect([code, stderr]).toEqual([2, expect.stringContaining('Its latest is 2')]);
});

test.skipIf(skipsBrowser).each([
  ['first', 1, '73,920.00'],
  ['latest', 2, '73,928.00'],
])('the report in %s agrees with the invoices beside it, and names their version', async (folder, version, total) => {
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(pathToFileURL(work.path(folder, 'report.html')).href);
  await page.getByRole('link', { name: 'Invoices' }).click();
  await page.getByRole('link', { name: 'Town', exact: true }).click();
  const invoice = await page.getByRole('region', { name: 'Invoice', exact: true }).innerText();
  expect(invoice).toContain(`settlement version ${version}`);
  expect(invoice).toContain(total);
});
