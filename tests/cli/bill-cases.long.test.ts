import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { sumOf } from '../../market/numbers.js';
import { BILL_CASES, billCase } from '../support/bill-cases.js';
import { exported, Workspace } from '../support/cli.js';

const work = new Workspace();
const onWorker = work.sharedWorker();
const paid = (rows, account, charges) =>
  sumOf(rows, (row) => (row.account === account && charges.test(row.charge) ? Math.round(100 * row.amount) : 0)) / 100;

test.concurrent.each(BILL_CASES)(
  '%s has its value by hand in the ledger and its reason on the invoice, and passes the audit',
  async (name, amounts, note) => {
    const run = await work.run(billCase(name), '--batch', ...onWorker);
    for (const [account, charges, usd] of amounts) expect(paid(run.rows('ledger.csv'), account, charges)).toBe(usd);
    const page = `invoices/2019-07/${amounts[0][0].toLowerCase().replace(' ', '-')}.html`;
    if (note) expect(run.files[page]).toContain(note);
    expect(JSON.parse((await work.lbmp('audit', run.id, '--json')).stdout).failures).toEqual([]);
  },
);

test.concurrent('rebill refuses a slipped digit, and keeps a price until a meter makes it count', async () => {
  const { id } = await work.run('examples/three-bus', '--batch', ...onWorker);
  const typo = await work.lbmp('rebill', id, '--meters', resolve(billCase('meter-typo/meters.csv')));
  expect([typo.code, typo.stderr]).toEqual([2, expect.stringMatching(/row 3.*540000 MW.*--unscreened/s)]);
  await work.json('rebill', id, '--prices', resolve(billCase('lost-correction/prices.csv')));
  const { out } = await work.json('rebill', id, '--meters', resolve(billCase('lost-correction/meters.csv')));
  // 10 MWh more at $500.
  const rows = exported(out).rows('ledger.csv');
  expect(rows.find(({ charge }) => charge === 'withdrawal-above-schedule').amount).toBe('-5000.00');
});
