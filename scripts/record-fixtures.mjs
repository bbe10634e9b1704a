// Records what CI holds later versions to: workflow histories to replay, and a stored run of today's record format.
// Once a version has shipped, keep its recordings and add to them: `npm run record-fixtures -- NAME`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { hostname, tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { brotliCompressSync, gunzipSync } from 'node:zlib';
import { Client, Connection } from '@temporalio/client';
import { historyToJSON } from '@temporalio/common/lib/proto-utils';
import { openRecord } from '../dist/infra/store/open.js';
import { leaseLocalServer } from '../dist/infra/temporal/local-server.js';
import { RECORD_VERSION } from '../dist/record/documents.js';

const name = process.argv[2] ?? JSON.parse(readFileSync('package.json', 'utf8')).version;
const folder = mkdtempSync(join(tmpdir(), 'lbmp-'));
const lease = await leaseLocalServer(folder, console.error);

async function lbmp(expected, words) {
  const env = { ...process.env, TEMPORAL_ADDRESS: lease.address, TEMPORAL_NAMESPACE: 'default', LBMP_HOME: folder };
  const child = spawn(process.execPath, [resolve('dist/cli/main.js'), ...words.split(' ')], {
    cwd: folder,
    env,
    stdio: 'inherit',
  });
  const [code] = await once(child, 'exit');
  if (code !== expected) throw new Error(`lbmp ${words} ended with ${code}`);
}

function write(path, content) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

function anonymous(text) {
  return text.replaceAll(folder, '/home').replaceAll(`@${hostname()}`, '@host');
}

/** A payload is text in base64, which may name the store's folder or hold a stack trace. */
function withoutPaths(key, value) {
  if (key === 'stackTrace') return undefined;
  if (key !== 'data' || typeof value !== 'string') return value;
  return Buffer.from(anonymous(Buffer.from(value, 'base64').toString())).toString('base64');
}

function save(path, value) {
  write(join('tests/fixtures', path), brotliCompressSync(anonymous(JSON.stringify(value))));
}

async function untilPosted(run, intervals) {
  const { journal } = await openRecord(join(folder, 'store'), run);
  const isPosted = ({ stage, outcome }) => stage === 'rtd' && outcome === 'posted';
  while ((await journal.marks('2019-07-16')).filter(isPosted).length < intervals) await sleep(100);
}

/** A live day that takes a call, waits for repair and is fixed. Then two days in a batch. */
async function makeRuns() {
  cpSync('examples/three-bus', join(folder, 'case'), { recursive: true });
  const meters = (mw) =>
    write(
      join(folder, 'case/real-time/metered-output-mw.csv'),
      `time,end,Turbine\n2019-07-16 17:40,2019-07-16 17:45,${mw}\n`,
    );
  meters(90_000);
  const running = lbmp(3, 'run case --id day --live --speed 1000');
  while (!(await (await openRecord(join(folder, 'store'), 'day')).live.clock())) await sleep(100);
  await Promise.all([running, lbmp(0, 'send day --cam base-points-asap --at 23:02')]);
  meters(90);
  await lbmp(0, 'fix day');
  write(join(folder, 'case/day-ahead/load-mw.csv'), 'time,end,CITY\n2019-07-16 00:00,2019-07-18 00:00,540\n');
  await lbmp(0, 'run case --id batch --batch --days 2 --store other');
}

/** The first two hours of a day that takes every optional step. Its neighbour is silent after the first hour. */
async function makeEventfulRuns() {
  cpSync('tests/fixtures/eventful-day', join(folder, 'eventful'), { recursive: true });
  const neighbour = createServer(async (request, response) => {
    const { start } = JSON.parse(Buffer.concat(await request.toArray()));
    response.statusCode = start.includes('T00:') ? 200 : 503;
    response.end(JSON.stringify({ confirmations: [{ transaction: 'Import', confirmedMw: 80 }] }));
  });
  await once(neighbour.listen(0, '127.0.0.1'), 'listening');
  const checkout = `--set checkout.url=http://127.0.0.1:${neighbour.address().port} --set checkout.deadlineSeconds=2`;
  for (const [run, mode] of Object.entries({ eventful: '', 'eventful-batch': ' --batch' })) {
    const running = lbmp(1, `run eventful --id ${run} ${checkout}${mode}`);
    await Promise.all([running, untilPosted(run, 26).then(() => lbmp(0, `cancel ${run}`))]);
  }
  neighbour.close();
}

/** A live call that cuts into an interval that has been solved, so that the day goes back. No batch is live. */
async function makeCalledRun() {
  cpSync('examples/three-bus', join(folder, 'called'), { recursive: true });
  const running = lbmp(1, 'run called --id called --live --speed 60');
  await untilPosted('called', 2);
  await lbmp(0, 'send called --cam small-reserve-pickup');
  await untilPosted('called', 5);
  await Promise.all([running, lbmp(0, 'cancel called')]);
}

/** What a history did, whatever the order, time and data. */
function shapeOf({ events }) {
  const deeds = events.map(({ eventType, userMetadata }) => `${eventType} ${userMetadata?.summary?.data}`);
  return [...new Set(deeds.slice(1))].sort().join();
}

/** Every execution of the workflows that span a day, and a finished one of each shape of the rest. */
async function recordHistories() {
  const connection = await Connection.connect({ address: lease.address });
  const client = new Client({ connection });
  const histories = [];
  const shapes = new Set();
  for await (const { workflowId, runId, status } of client.workflow.list()) {
    const fetched = await client.workflow.getHandle(workflowId, runId).fetchHistory();
    const history = JSON.parse(historyToJSON(fetched), withoutPaths);
    const isShort = /\/(rtc|rtd|hour)\//.test(workflowId);
    if (isShort && (status.name !== 'COMPLETED' || shapes.has(shapeOf(history)))) continue;
    shapes.add(shapeOf(history));
    histories.push({ workflowId, history });
  }
  await connection.close();
  save(`histories/${name}.json.br`, histories);
}

/** The journal and the steps' keys are left out: a settled day is read from its index. */
async function recordStore() {
  const { blobs } = await openRecord(join(folder, 'store'), 'day');
  const objects = {};
  for (const key of (await blobs.list('')).filter((one) => !/^steps\/|\/journal\//.test(one))) {
    const bytes = Buffer.from(await blobs.get(key));
    const text = (key.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString();
    // A change names its sender, and is read only while the run goes on.
    if (!text.startsWith('{"kind":"change"')) objects[key] = text;
  }
  save(`stored-runs/format-${RECORD_VERSION}.${name}.json.br`, objects);
}

try {
  await makeRuns();
  await makeEventfulRuns();
  await makeCalledRun();
  await recordHistories();
  await recordStore();
} finally {
  await lease.release();
  rmSync(folder, { recursive: true, force: true });
}
