import { InvalidArgumentError } from 'commander';
import { UsageError } from '../runs/errors.js';
import type { StoreOptions } from '../runs/find.js';
import { defineCommand, note, type Register, report } from './command.js';

interface ConsoleOptions extends StoreOptions {
  json?: boolean;
  port?: number;
  temporalUi?: string | true;
}

const USUAL_PORT = 8390;

function portNumber(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('Give a whole number up to 65535, or 0 for any free port.');
}

function webAddress(text: string): string {
  if (/^https?:\/\/[^\s@?#]+$/.test(text) && URL.canParse(text)) return text;
  throw new InvalidArgumentError('Give an address such as https://cloud.temporal.io, with no password or query.');
}

export const registerConsole: Register = (program) => {
  defineCommand(
    program,
    'console',
    'serve a web page that shows runs, explains any interval and opens invoices',
    'lbmp console',
  )
    .option('--port <port>', `on 127.0.0.1 (default: ${USUAL_PORT}, or a free one if that is taken)`, portNumber)
    .option('--store <place>', 'show every run in this store (default: the runs started from this folder)')
    .option(
      '--temporal-ui [url]',
      "link to your cluster's web UI; with no URL, keep this folder's server up for its UI",
      webAddress,
    )
    .action(serveConsole);
};

async function serveConsole(options: ConsoleOptions): Promise<void> {
  const { consoleServer } = await import('../console/server.js');
  const { homeFolder } = await import('../infra/home.js');
  const { listen, LOOPBACK } = await import('../infra/ports.js');
  const { leaseLocalServer } = await import('../infra/temporal/local-server.js');
  const { parseStore } = await import('../runs/find.js');
  const { remediesFor } = await import('./text/trouble.js');

  const ui = options.temporalUi;
  const store = options.store === undefined ? undefined : parseStore(options.store);
  const server = consoleServer({ store, temporalUiUrl: ui === true ? undefined : ui, remedies: remediesFor });
  const port = await listen(server, options.port ?? USUAL_PORT).catch((error: Error) => {
    if (options.port === undefined) return listen(server);
    throw new UsageError(
      `Port ${options.port} cannot be used (${error.message}). Give another --port, or leave it out.`,
    );
  });
  // The lease ends with this process, and the server stops once no other command holds one.
  if (ui === true) await leaseLocalServer(homeFolder(), note).catch((error) => note(`Warning: ${error.message}`));
  const url = `http://${LOOPBACK}:${port}/`;
  report({ json: { url }, text: `The console is at ${url}` }, options);
  note('It only reads, and only this machine can reach it. Ctrl-C stops it.');
}
