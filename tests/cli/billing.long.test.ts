import { mkdirSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { launchBrowser, skipsBrowser } from '../support/browser.js';
import { exported, freshId, Workspace } from '../support/cli.js';

// One bus at $30 for two days across a month's end. The town takes 100 MW, and 20 MW are imported but for one hour.

const TOWN = '=Town <b>&</b>';
const work = new Workspace();
const id = freshId('billing');
const CASE = {
  'case.yaml': 'name: Billing\n',
  'buses.csv': 'bus,zone\nA,Z\n',
  'generators.csv': 'generator,bus,customer,upper_mw\nSteam,A,Valley,500\n',
  'offers.csv': 'generator,mode,step_1_mw,step_1_usd_per_mwh\nSteam,self-committed-flexible,500,30\n',
  'loads.csv': `load,customer,zone\nTown,${TOWN},Z\n`,
  'external-interfaces.csv': 'external_interface,area\nEast,ISO-NE\n',
  'proxies.csv': 'proxy,bus,external_interface\nP,A,East\n',
  'transactions.csv': 'transaction,customer,source,mw,usd_per_mwh\nImport,Trader,P,20,10\n',
  'events.csv':
    'event,start,end,transaction,confirmed_mw,within_customer_control\ncheckout-failure,2019-07-31 10:00,2019-07-31 11:00,Import,0,yes\n',
  'day-ahead/load-mw.csv': `time,Town\n${['07-31', '08-01'].flatMap((day) => Array.from({ length: 24 }, (_, h) => `2019-${day} ${String(h).padStart(2, '0')}:00,100\n`)).join('')}`,
  'billing/budget.csv': 'year,iso_costs_usd,estimated_withdrawal_mwh\n2019,100000000,100000000\n',
};
let first;

beforeAll(async () => {
  for (const folder of ['day-ahead', 'billing']) mkdirSync(work.path('case', folder), { recursive: true });
  for (const [name, text] of Object.entries(CASE)) writeFileSync(work.path('case', name), text);
  first = await work.run(work.path('case'), '--days', '2', '--batch', '--id', id);
});

function file(name, text) {
  writeFileSync(work.path(name), text);
  return name;
}
const cents = (rows, column = 'amount') => rows.reduce((total, row) => total + Math.round(100 * row[column]), 0);
const moved = ({ accounts }) =>
  Object.fromEntries(accounts.map(({ account, differenceCents }) => [account, differenceCents / 100]));

test('each month is invoiced, marked as a part month, from a ledger that sums to zero', () => {
  expect(cents(first.rows('ledger.csv'))).toBe(0);
  for (const month of ['2019-07', '2019-08']) {
    expect(first.rows(`invoices/${month}/town-b-b.csv`)).toMatchObject([
      {
        customer: `'${TOWN}`,
        part_month: 'yes',
        section: '16.2.2.5',
        quantity_mwh: '-2400',
        rate: '30',
        amount: '-72000.00',
      },
      { charge: 'budget-withdrawal', section: '6.1.2.2', quantity_mwh: '2400', rate: '-0.8', amount: '-1920.00' },
    ]);
  }
});

test.skipIf(skipsBrowser)(
  "an invoice's page opens a line to its hours and intervals, and shows a name as text",
  async () => {
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    await page.goto(pathToFileURL(`${first.summary.out}/invoices/2019-07/index.html`).href);
    await page.getByRole('link', { name: TOWN }).click();
    expect(await page.locator('h1').textContent()).toBe(`Invoice: ${TOWN}`);
    expect(await page.locator('body').innerText()).toContain('part month: 2019-07-31, 1 of 31 days');
    await page.getByRole('button', { name: 'ISO budget, withdrawals' }).click();
    expect(await page.locator('.detail').innerText()).toMatch(/2019-07-31\s+2,400.000\s+−0.8000\s+−1,920.00/);
    await page.goBack();
    await page.getByRole('link', { name: 'Trader' }).click();
    const line = page.getByRole('button', { name: 'Injections below schedule' });
    await line.click();
    const rows = await page.locator('.detail').allInnerTexts();
    expect(rows).toHaveLength(1 + 1 + 12);
    expect(rows[1]).toMatch(/Hour from 10:00-04:00\s+−20.000\s+30.0000\s+−600.00/);
    expect(rows[2]).toMatch(/10:00–10:05.*day-ahead MW 20.*−50.00/s);
    await line.click();
    expect(await page.locator('.detail').count()).toBe(0);
  },
);

test('corrections that do not fit the run are refused, and make no version', async () => {
  const meters = file(
    'bad.csv',
    'meter,start,end,mw\nTwon,2019-07-31 10:00,2019-07-31 11:00,1\nSteam,2019-07-31 10:02,2019-07-31 11:00,1\nSteam,2019-07-30 10:00,2019-07-30 11:00,1\n',
  );
  const faults = file(
    'no-fault.csv',
    'transaction,start,end,within_customer_control\nImport,2019-07-31 12:00,2019-07-31 13:00,no\n',
  );
  const { code, stderr } = await work.lbmp('rebill', id, '--meters', meters, '--faults', faults);
  expect(code).toBe(2);
  for (const part of [
    'Did you mean "Town"',
    'row 3, column start: It falls inside the interval',
    'did not settle 2019-07-30',
    'did not fail checkout',
  ])
    expect(stderr).toContain(part);
  expect((await work.json('invoice', id)).latest).toBe(1);
});

test('a meter, a price and a finding of fault each make a version, and the earlier ones stay', async () => {
  // 10 MWh more at $30 come back through the residual, so only the budget's $0.80 stays.
  const meters = file('meters.csv', 'meter,start,end,mwh\nTown,2019-08-01 09:00,2019-08-01 10:00,110\n');
  const second = await work.json('rebill', id, '--meters', meters);
  expect(
    exported(second.out)
      .rows('differences.csv')
      .map(({ period, charge, difference }) => `${period} ${charge} ${difference}`),
  ).toEqual([
    '2019-08-01 residual 300.00',
    '2019-08-01 withdrawal-above-schedule -300.00',
    '2019-08 budget-withdrawal -8.00',
    '2019-08 budget-received 8.00',
  ]);

  // 20 MW for half an hour at $40 more: once as imbalance, and once as the Financial Impact Charge.
  const prices = file(
    'prices.csv',
    'location,market,start,end,price\nP,real-time,2019-07-31 10:00,2019-07-31 10:30,70\n',
  );
  expect(moved(await work.json('rebill', id, '--prices', prices))).toMatchObject({ Trader: -800, [TOWN]: 800 });
  const faults = file(
    'faults.csv',
    'transaction,start,end,within_customer_control\nImport,2019-07-31 10:00,2019-07-31 11:00,no\n',
  );
  const fourth = await work.json('rebill', id, '--faults', faults, '--reason', 'Appeal upheld');
  expect([fourth.version, moved(fourth).Trader]).toEqual([4, 400]);
  expect(cents(exported(fourth.out).rows('ledger.csv'))).toBe(0);
  expect((await work.json('rebill', id, '--faults', faults)).version).toBe(4);

  const opened = await work.json('invoice', id, 'Trader', '--settlement', '3', '--charge', 'import-financial-impact');
  expect(opened.lines[0].entries[0]).toMatchObject({
    start: '2019-07-31T10:00:00-04:00',
    inputs: { 'RTD LBMP': 70, 'RTC LBMP': 30 },
  });
  await work.json('export', id, '--out', 'again');
  expect(exported(work.path('again')).files).toMatchObject(first.files);
});
