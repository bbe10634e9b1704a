// Records what CI holds later versions to: workflow histories to replay, and a stored run of today's record format.
// Once a version has shipped, keep its recordings and add to them: `npm run record-fixtures -- NAME`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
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

function save(path, value) {
  write(join('tests/fixtures', path), brotliCompressSync(JSON.stringify(value).replaceAll(`@${hostname()}`, '@host')));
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

/** Every execution of the workflows that span a day, and one of each kind of the rest. */
async function recordHistories() {
  const connection = await Connection.connect({ address: lease.address });
  const client = new Client({ connection });
  const histories = [];
  for await (const { workflowId, runId } of client.workflow.list()) {
    if (/\/(rtc|rtd|hour)\//.test(workflowId) && !/\/(17:40|22:00)-/.test(workflowId)) continue;
    const history = await client.workflow.getHandle(workflowId, runId).fetchHistory();
    const withoutPaths = (key, value) => (key === 'stackTrace' ? undefined : value);
    histories.push({ workflowId, history: JSON.parse(historyToJSON(history), withoutPaths) });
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
  await recordHistories();
  await recordStore();
} finally {
  await lease.release();
  rmSync(folder, { recursive: true, force: true });
}
