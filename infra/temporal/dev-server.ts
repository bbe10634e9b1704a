import { spawn } from 'node:child_process';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isListening, LOOPBACK } from '../ports.js';
import { supportedFlags } from '../programs.js';

const COMMAND = ['server', 'start-dev'];
const START_TIMEOUT_MS = 60_000;

const PRAGMAS = [
  'journal_mode=WAL',
  'synchronous=NORMAL',
  // The database has one user, which then need not lock it for each statement.
  'locking_mode=EXCLUSIVE',
  'cache_size=-32000',
  'temp_store=MEMORY',
  'wal_autocheckpoint=8000',
];

const DYNAMIC_CONFIG = [
  // The default rate adds 50 ms to every hop between workflows and activities.
  'history.transferProcessorMaxPollRPS=1000',
  // No run waits for the list of workflows, so it is brought up to date in batches.
  'history.visibilityProcessorMaxPollRPS=4',
  // The default caches are for a cluster, and would keep every closed workflow of a long run in memory.
  'history.hostLevelCacheMaxSize=1000',
  'history.eventsHostLevelCacheMaxSizeBytes=4000000',
];

/** Less collecting of garbage and waking of threads, which leaves more of the cores to the solves. */
const GO_RUNTIME = {
  GOGC: '300',
  GOMEMLIMIT: '400MiB',
  GODEBUG: 'gcshrinkstackoff=1',
  GOMAXPROCS: String(Math.ceil(availableParallelism() / 2)),
};

export interface ServerPorts {
  port: number;
  uiPort: number;
}

export interface DevServer {
  pid?: number;
  ready: Promise<void>;
  exited: Promise<void>;
  stop(): Promise<void>;
}

/** The Temporal CLI's own server, on loopback, with its database in `folder`. It makes no calls out. */
export function startDevServer(binary: string, folder: string, { port, uiPort }: ServerPorts): DevServer {
  const flags = [
    ['--ip', LOOPBACK, '--port', String(port), '--ui-port', String(uiPort)],
    ['--db-filename', join(folder, 'temporal.db'), '--log-level', 'error'],
    // Builds from before July 2026 lack this flag.
    supportedFlags(binary, COMMAND, ['--ui-disable-news-fetch']),
    ...PRAGMAS.map((pragma) => ['--sqlite-pragma', pragma]),
    ...DYNAMIC_CONFIG.map((setting) => ['--dynamic-config-value', setting]),
  ];
  const logPath = join(folder, 'server.log');
  const log = openSync(logPath, 'w');
  const child = spawn(binary, [...COMMAND, ...flags.flat()], {
    env: { ...GO_RUNTIME, ...process.env, TEMPORAL_VERSION_CHECK_DISABLED: '1' },
    stdio: ['ignore', log, log],
    windowsHide: true,
  });
  closeSync(log);

  let fate: string | undefined;
  const exited = new Promise<string>((resolve) => {
    child.once('error', (error) => resolve(error.message));
    child.once('exit', (code, signal) => resolve(`it ended with ${signal ?? `code ${code}`}`));
  }).then((reason) => {
    fate = reason;
  });

  async function becomeReady(): Promise<void> {
    const deadline = Date.now() + START_TIMEOUT_MS;
    // The web UI is the last part to start.
    while (!(await isListening(uiPort))) {
      if (fate || Date.now() > deadline) {
        const said = readFileSync(logPath, 'utf8').trim().slice(-600);
        throw new Error(`The Temporal server (${binary}) did not start: ${fate ?? 'it never answered'}.\n${said}`);
      }
      await sleep(25);
    }
  }

  return {
    pid: child.pid,
    ready: becomeReady(),
    exited,
    // Every commit is in the write-ahead log, and a graceful stop would only add seconds to each command.
    stop(): Promise<void> {
      child.kill('SIGKILL');
      return exited;
    },
  };
}
