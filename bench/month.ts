// A month of the three-bus case: the longest history, the largest payload, and memory from day to day.
// usage: node dist/bench/month.js [DAYS] [--batch]
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Client, Connection } from '@temporalio/client';
import { table } from '../cli/text/format.js';
import { openRecord } from '../infra/store/open.js';
import { leaseLocalServer } from '../infra/temporal/local-server.js';
import { addDays } from '../market/calendar/time.js';
import { amount } from '../market/words.js';
import { execute, MAIN } from './measure.js';

const EXAMPLE = fileURLToPath(new URL('../../examples/three-bus', import.meta.url));
const FROM = '2019-07-01';
const LIMITS = { events: 10_000, payloadBytes: 50_000 };

const [days = '31', ...flags] = process.argv.slice(2);
const home = mkdtempSync(join(tmpdir(), 'lbmp-bench-'));

function largestPayload(value: unknown): number {
  if (value instanceof Uint8Array) return value.length;
  if (typeof value !== 'object' || value === null) return 0;
  return Object.values(value).reduce((most: number, inner) => Math.max(most, largestPayload(inner)), 0);
}

/** Runs the days, and gives the command's peak memory during each. */
async function run(address: string): Promise<number[]> {
  const kase = join(home, 'case');
  cpSync(EXAMPLE, kase, { recursive: true });
  const load = `time,end,CITY\n${FROM} 00:00,${addDays(FROM, Number(days))} 00:00,540\n`;
  writeFileSync(join(kase, 'day-ahead', 'load-mw.csv'), load);
  const env = { ...process.env, LBMP_HOME: home, TEMPORAL_ADDRESS: address, TEMPORAL_NAMESPACE: 'default' };
  const running = execute(process.execPath, [MAIN, 'run', kase, '--id', 'month', '--days', days, ...flags], { env });
  const record = await openRecord(join(home, 'store'), 'month');
  const megabytes: number[] = [];
  const sampler = setInterval(async () => {
    const ps = await execute('ps', ['-o', 'rss=', '-p', String(running.child.pid)]).catch(() => undefined);
    const day = Math.min((await record.closedDates()).length, Number(days) - 1);
    megabytes[day] = Math.max(megabytes[day] ?? 0, Number(ps?.stdout ?? 0) / 1000);
  }, 1000);
  await running.finally(() => clearInterval(sampler));
  return megabytes;
}

async function histories(address: string): Promise<string[][]> {
  const connection = await Connection.connect({ address });
  const client = new Client({ connection });
  const kinds = new Map<string, { count: number; events: number; bytes: number }>();
  for await (const { type, workflowId, runId } of client.workflow.list()) {
    const { events } = await client.workflow.getHandle(workflowId, runId).fetchHistory();
    const most = kinds.get(type) ?? { count: 0, events: 0, bytes: 0 };
    const [length, bytes] = [events?.length ?? 0, largestPayload(events)];
    kinds.set(type, {
      count: most.count + 1,
      events: Math.max(most.events, length),
      bytes: Math.max(most.bytes, bytes),
    });
    if (length >= LIMITS.events || bytes >= LIMITS.payloadBytes) process.exitCode = 1;
  }
  await connection.close();
  return [...kinds].map(([type, most]) => [type, ...Object.values(most).map((figure) => amount(figure))]);
}

const lease = await leaseLocalServer(home, console.error);
try {
  const megabytes = await run(lease.address);
  const header = ['Workflow', 'Executions', 'Most events', 'Largest payload, bytes'];
  console.log(table('lrrr', [header, ...(await histories(lease.address))]));
  console.log(`\nThe command's peak MB, by day: ${megabytes.map(Math.round).join(' ')}`);
} finally {
  await lease.release();
  rmSync(home, { recursive: true, force: true });
}
