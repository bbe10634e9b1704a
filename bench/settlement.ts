// A 31-day month of 400 customers and 700 units, which must settle in under a minute and 1 GB.
// Each day goes through the run's own settlement step, on a solver thread, from a store on disk. Making up the results
// is not timed.
// usage: node dist/bench/settlement.js
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { invoiceCsv } from '../formats/billing/ledger-csv.js';
import { localStore } from '../infra/store/local.js';
import { SolverThreads } from '../infra/threads/pool.js';
import { addDays } from '../market/calendar/time.js';
import { settingsSchema } from '../market/case/settings.js';
import { invoicesOf } from '../market/settlement/billing/invoice.js';
import { billMonth, MonthToDate } from '../market/settlement/billing/month.js';
import { type DaySettlement, imbalanceCents } from '../market/settlement/ledger/ledger.js';
import { artifactKey, createArtifacts } from '../record/artifacts.js';
import type { SettlementInput, SettlementOutput } from '../record/steps.js';
import { billing, CUSTOMERS, hoursOf, intervalsOf, system, UNITS } from './settlement-month.js';

const LIMITS = { seconds: 60, megabytes: 1000 };
const DAYS = 31;
const settings = settingsSchema.parse({});

const folder = mkdtempSync(join(tmpdir(), 'lbmp-settlement-'));
const store = localStore(folder);
const artifacts = createArtifacts(store);
const threads = new SolverThreads(1);
const spent = { seconds: 0, cpuSeconds: 0 };

async function timed<T>(work: () => Promise<T>): Promise<T> {
  const [startMs, startCpu] = [performance.now(), process.cpuUsage()];
  const result = await work();
  const { user, system: kernel } = process.cpuUsage(startCpu);
  spent.seconds += (performance.now() - startMs) / 1000;
  spent.cpuSeconds += (user + kernel) / 1e6;
  return result;
}

async function storeDay(date: string): Promise<SettlementInput> {
  const parts = { system: await artifacts.put('system', system), billing: await artifacts.put('billing', billing) };
  const intervals: string[] = [];
  for (const interval of intervalsOf(date)) intervals.push(await artifacts.put('interval', interval));
  const dayAhead = await artifacts.put('day-ahead', { date, hours: hoursOf(date) });
  return {
    inputs: await artifacts.put('day-inputs', { date, tariff: '2013', settings, ...parts }),
    dayAhead,
    intervals,
  };
}

async function settle(input: SettlementInput): Promise<SettlementOutput> {
  const limits = { signal: new AbortController().signal };
  return (await threads.run({ store: folder, step: 'settleDay', input }, limits)) as SettlementOutput;
}

try {
  const settled: string[] = [];
  let [outOfBalanceCents, storedBytes] = [0, 0];
  for (let day = 0; day < DAYS; day++) {
    const input = await storeDay(addDays('2019-07-01', day));
    const { ref, ledgerImbalanceCents } = await timed(() => settle(input));
    settled.push(ref);
    outOfBalanceCents += Math.abs(ledgerImbalanceCents);
    storedBytes += (await store.get(artifactKey(ref)))?.length ?? 0;
    for (const interval of input.intervals) rmSync(join(folder, artifactKey(interval)));
  }
  const invoices = await timed(async () => {
    const month = new MonthToDate();
    for (const ref of settled) month.add(await artifacts.get<DaySettlement>('settlement', ref));
    const bill = billMonth(month, billing);
    outOfBalanceCents += Math.abs(imbalanceCents(bill));
    return invoicesOf(bill, []).map((invoice) => invoiceCsv(invoice, '1'));
  });
  const megabytes = process.resourceUsage().maxRSS / 1024;
  console.log(
    `${DAYS} days, ${CUSTOMERS} customers, ${UNITS} units: ${invoices.length} invoices, ${outOfBalanceCents} cents out of balance`,
  );
  console.log(
    `${spent.seconds.toFixed(1)} s (${spent.cpuSeconds.toFixed(1)} s of CPU), ${megabytes.toFixed(0)} MB at most, ${(storedBytes / DAYS / 2 ** 20).toFixed(2)} MB stored a day`,
  );
  if (outOfBalanceCents > 0 || spent.seconds > LIMITS.seconds || megabytes > LIMITS.megabytes) process.exitCode = 1;
} finally {
  await threads.close();
  rmSync(folder, { recursive: true, force: true });
}
