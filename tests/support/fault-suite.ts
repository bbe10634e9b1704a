import { readdirSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { LOOPBACK, listen } from '../../infra/ports.js';
import { latestClaim } from '../../infra/temporal/keeper-claim.js';
import { exported, freshId, Workspace } from './cli.js';
import { solverFaults, until } from './runs.js';
import { BUCKET, startS3Server } from './s3-server.js';

export const FAULTS = ['kill worker', 'kill server', 'S3 errors', 'S3 delays', 'S3 outage', 'crash', 'hang'] as const;
type Fault = (typeof FAULTS)[number];

const OUTAGE_MS = 3000;
/** More than the AWS client tries by itself, so that some reach the step. */
const ERRORS_IN_A_ROW = 12;

/** Park and Miller's generator. */
function seeded(seed: number) {
  let state = seed;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}

/** Stands before the real S3 server. An error comes after the write was made, half of the time. */
async function troubledProxy(target: string, random: () => number) {
  const trouble = { errors: 0, delays: 0, downUntil: 0 };
  const server = createServer(async (incoming, outgoing) => {
    if (Date.now() < trouble.downUntil) return void incoming.socket.destroy();
    const fails = trouble.errors > 0 && trouble.errors-- > 0;
    const fail = () => outgoing.writeHead(503).end('<Error><Code>SlowDown</Code></Error>');
    if (fails && random() < 0.5) return void incoming.resume().once('end', fail);
    if (trouble.delays > 0 && trouble.delays-- > 0) await sleep(1500 * random());
    const forwarded = request(
      target + incoming.url,
      { method: incoming.method, headers: incoming.headers },
      (answer) => {
        if (fails) answer.resume().once('end', fail);
        else answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers));
      },
    );
    incoming.pipe(forwarded.on('error', () => outgoing.destroy()));
  });
  const url = `http://${LOOPBACK}:${await listen(server)}`;
  return { trouble, url, stop: () => server.close().closeAllConnections() };
}

/**
 * One day under two worker processes, with a Temporal server and an S3 server of its own, and `count` faults spread
 * over its intervals. The seed fixes their order and places; what each strikes depends on timing.
 */
export async function troubledDay(
  kase: string,
  options: { seed: number; count: number; flags: string[]; watchdogSeconds: number },
) {
  const random = seeded(options.seed);
  const s3 = await startS3Server();
  const proxy = await troubledProxy(s3.env.AWS_ENDPOINT_URL, seeded(options.seed));
  const workspace = new Workspace({ ...s3.env, TEMPORAL_ADDRESS: undefined });
  const solver = solverFaults(workspace.path('faults'));
  const workerEnv = {
    ...solver.env,
    AWS_ENDPOINT_URL_S3: proxy.url,
    LBMP_WATCHDOG_SECONDS: String(options.watchdogSeconds),
  };
  const startWorker = () => workspace.start(['worker', '--threads', '2', '--log-level', 'error'], workerEnv);
  const workers = [startWorker(), startWorker()];

  const strike: Record<Fault, () => unknown> = {
    'kill worker'() {
      const k = Math.floor(2 * random());
      workers[k].child.kill('SIGKILL');
      workers[k] = startWorker();
    },
    'kill server': async () =>
      process.kill((await latestClaim(workspace.path('.lbmp/temporal'))).claim.serverPid, 'SIGKILL'),
    'S3 errors': () => Object.assign(proxy.trouble, { errors: ERRORS_IN_A_ROW }),
    'S3 delays': () => Object.assign(proxy.trouble, { delays: 10 }),
    'S3 outage': () => Object.assign(proxy.trouble, { downUntil: Date.now() + OUTAGE_MS }),
    crash: () => solver.add('crash'),
    hang: () => solver.add('hang'),
  };

  try {
    const id = freshId('faults');
    const store = `s3://${BUCKET}/faults`;
    const running = workspace.start([
      'run',
      kase,
      '--id',
      id,
      '--store',
      store,
      '--queue',
      'lbmp',
      '--json',
      ...options.flags,
    ]);
    const posted = () => s3.count(`faults/runs/${id}/journal/`, /\/rtd\.\d+\.pricing\.posted\./);
    const struck: Fault[] = [];
    let bag: Fault[] = [];
    for (let k = 0, last = 0; k < options.count; k++) {
      if (bag.length === 0) bag = [...FAULTS];
      const [fault] = bag.splice(Math.floor(random() * bag.length), 1);
      // At least one interval passes between faults, so that no step meets enough of them to climb the ladder.
      const due = Math.max(last + 1, Math.floor(((k + random()) * 270) / options.count));
      last = await until(async () => {
        if (running.child.exitCode !== null) throw new Error(`The run ended after ${k} faults:\n${running.said()}`);
        await sleep(400);
        const now = await posted();
        return now >= due && now;
      }, 900);
      await strike[fault]();
      struck.push(fault);
    }
    const { code, stdout, stderr } = await running.ended;
    if (code !== 0) throw new Error(`The run ended with ${code}:\n${stdout}${stderr}`);
    const { out, days } = JSON.parse(stdout);
    const attempts = (await workspace.json('history', id)).workflows.flatMap(({ activities }) => activities);
    const unspent = readdirSync(workspace.path('faults')).length + proxy.trouble.errors + proxy.trouble.delays;
    const exportedElsewhere = exported((await new Workspace(s3.env).json('export', id, '--store', store)).out).files;
    return { files: exported(out).files, exportedElsewhere, struck, unspent, attempts, fallbacks: days[0].fallbacks };
  } finally {
    for (const { child } of workers) child.kill('SIGKILL');
    proxy.stop();
    await s3.stop();
  }
}
