import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import { DefaultLogger, type LogEntry, type LogLevel, Runtime } from '@temporalio/worker';
import { SolverThreads } from '../threads/pool.js';
import { tuneV8 } from '../threads/v8-flags.js';
import { connect, type Session } from './client.js';
import { findCluster } from './cluster.js';
import { type Role, startWorkers } from './workers.js';

interface Address {
  host: string;
  port: number;
}

export interface ServiceOptions {
  queue: string;
  role: keyof typeof ROLES;
  threads: number;
  grace: number;
  logLevel: Lowercase<LogLevel>;
  metrics?: Address;
  health?: Address;
}

/** Batch workflows solve in their own worker, so they go with the solver threads. */
const ROLES = {
  orchestration: ['orchestration'],
  solver: ['solver', 'batch'],
  both: ['orchestration', 'solver', 'batch'],
} satisfies Record<string, Role[]>;

const HEALTH_DEADLINE_MS = 2000;

function writeLine({ level, message, meta, timestampNanos }: LogEntry): void {
  const { taskToken: _, ...fields } = meta ?? {};
  const entry = { time: new Date(Number(timestampNanos / 1_000_000n)), level: level.toLowerCase(), message, ...fields };
  // An error is given by its message alone: what hangs from it may be a request, with its credentials.
  const plain = (_key: string, value: unknown): unknown =>
    value instanceof Error ? `${value.name}: ${value.message}` : typeof value === 'bigint' ? String(value) : value;
  process.stderr.write(`${JSON.stringify(entry, plain)}\n`);
}

/** Healthy means that the workers are polling and that Temporal answers. */
async function serveHealth({ host, port }: Address, { client }: Session, isPolling: () => boolean): Promise<Server> {
  const server = createServer(async (request, response) => {
    if (request.url !== '/health') return void response.writeHead(404).end();
    const answers = await client
      .withDeadline(Date.now() + HEALTH_DEADLINE_MS, () => client.workflowService.getSystemInfo({}))
      .then(
        () => true,
        () => false,
      );
    const status = isPolling() ? (answers ? 'ok' : 'temporal-unreachable') : 'not-polling';
    response
      .writeHead(status === 'ok' ? 200 : 503, { 'content-type': 'application/json' })
      .end(JSON.stringify({ status }));
  });
  await once(server.listen(port, host), 'listening').catch((cause: Error) => {
    throw new Error(`The health check cannot listen on ${host}:${port} (${cause.message}). Choose another port.`);
  });
  return server;
}

/** A worker process. It keeps no state, so any number may serve a queue and any may be stopped or killed. */
export async function runService(options: ServiceOptions, signal: AbortSignal): Promise<void> {
  const { queue, role, metrics, health } = options;
  tuneV8();
  const logger = new DefaultLogger(options.logLevel.toUpperCase() as LogLevel, writeLine);
  const prometheus = metrics && { metrics: { prometheus: { bindAddress: `${metrics.host}:${metrics.port}` } } };
  const logging = { filter: { core: 'WARN', other: 'ERROR' }, forward: {} } as const;
  Runtime.install({ logger, telemetryOptions: { logging, ...prometheus }, shutdownSignals: [] });

  const cluster = await findCluster((line) => logger.info(line));
  const threads = new SolverThreads(options.threads);
  const cleanUps = [cluster.release, () => threads.close()];
  try {
    if (role !== 'orchestration') threads.warmUp();
    const session = await connect(cluster);
    cleanUps.push(session.close);
    let started = false;
    const server = health && (await serveHealth(health, session, () => started && !signal.aborted));
    cleanUps.push(async () => void server?.close().closeAllConnections());
    const workers = await startWorkers(cluster, queue, ROLES[role], threads, options.grace);
    cleanUps.push(workers.stop);
    started = true;
    logger.info('Serving', { queue, role, threads: threads.size, temporal: cluster.description, ui: cluster.uiUrl });
    if (!signal.aborted) await Promise.race([workers.stopped, once(signal, 'abort')]);
    logger.info('Stopping', { graceSeconds: options.grace });
  } finally {
    for (const cleanUp of cleanUps.reverse()) await cleanUp();
  }
}
