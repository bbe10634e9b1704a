import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { readCase } from '../../../formats/case-folder/read-case.js';
import { createArtifacts } from '../../../record/artifacts.js';
import { RunRecord } from '../../../record/run-record.js';
import { latestVersionNumber, readVersion } from '../../../record/settlement/versions.js';
import { rebillRun } from '../../../runs/billing/rebill.js';
import { billCase } from '../../support/bill-cases.js';
import { memoryStore, runDay } from '../../support/direct-run.js';

const folder = mkdtempSync(join(tmpdir(), 'lbmp-rebill-'));
afterAll(() => rmSync(folder, { recursive: true }));

const HOUR = '2019-07-16 10:00,2019-07-16 11:00';
let files = 0;
function file(text) {
  const path = join(folder, `${++files}.csv`);
  writeFileSync(path, text);
  return path;
}
const rebill = (record, options) => rebillRun(record, { ...options, out: join(folder, 'out') });

async function copyOf({ blobs, id }) {
  const store = memoryStore();
  for (const key of await blobs.list('')) await store.put(key, await blobs.get(key));
  return new RunRecord(store, createArtifacts(store), id);
}

let run;
beforeAll(async () => {
  run = (await runDay(await readCase(billCase('failed-import-congested'), []))).record;
});

test('prices, meters and faults give the same bill in every order, and all at once', async () => {
  const corrections = {
    // The load is on its schedule, so this alone changes no amount.
    prices: file(`location,market,start,end,price\nZ,real-time,${HOUR},500\n`),
    meters: file(`meter,start,end,mw\nZ,${HOUR},310\n`),
    faults: file(`transaction,start,end,within_customer_control\nT1,${HOUR},no\n`),
  };
  const [p, m, f] = Object.entries(corrections).map(([kind, path]) => ({ [kind]: path }));
  const bills = [];
  for (const order of [[corrections], [p, m, f], [p, f, m], [m, p, f], [m, f, p], [f, p, m], [f, m, p]]) {
    const record = await copyOf(run);
    for (const options of order) await rebill(record, options);
    const { months } = await readVersion(record, await latestVersionNumber(record));
    bills.push(await record.artifacts.get('month-bill', months[0].bill));
  }
  const cents = (charge) => bills[0].dayTotals.find((line) => line.charge === charge)?.cents[0];
  expect([cents('withdrawal-above-schedule'), cents('import-financial-impact')]).toEqual([-500_000, undefined]);
  for (const bill of bills.slice(1)) expect(bill).toEqual(bills[0]);
});

test('a correction that was held does not come back over a later one', async () => {
  const record = await copyOf(run);
  const prices = (price) => file(`location,market,start,end,price\nZ,real-time,${HOUR},${price}\n`);
  const meters = (mw) => file(`meter,start,end,mw\nZ,${HOUR},${mw}\n`);
  expect(await rebill(record, { prices: prices(500) })).toEqual({ version: 1, accounts: [] });
  await rebill(record, { meters: meters(310), prices: prices(100) });
  await rebill(record, { meters: meters(320) });
  const { dayTotals } = await record.artifacts.get('month-bill', (await readVersion(record, 3)).months[0].bill);
  expect(dayTotals.find(({ charge }) => charge === 'withdrawal-above-schedule').cents).toEqual([-200_000]);
});

test.each([
  ['meters', `meter,start,end,mw\nZ,${HOUR},540000\n`, /row 2.*mw.*540000 MW.*forecast of 300 MW/s],
  ['meters', `meter,start,end,mwh\nGas,${HOUR},-2800\n`, /row 2.*mwh.*-2800 MW.*upper limit of 500 MW/s],
  ['prices', `location,market,start,end,price\nB,real-time,${HOUR},70000\n`, /row 2.*price.*would replace \$70\.00/s],
])('%s that cannot be true are stored only when asked twice', async (kind, text, message) => {
  const record = await copyOf(run);
  const keys = await record.blobs.list('');
  await expect(rebill(record, { [kind]: file(text) })).rejects.toThrow(message);
  expect(await record.blobs.list('')).toEqual(keys);
  expect((await rebill(record, { [kind]: file(text), unscreened: true })).version).toBe(2);
});
