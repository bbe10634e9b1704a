import { createServer, type IncomingMessage, type Server } from 'node:http';
import { inCommandWords } from '../formats/wording.js';
import { UnknownNameError } from '../record/results/questions.js';
import { asset, documentOf } from './assets.js';
import { clusterWorkflows, localWorkflows } from './temporal-ui.js';
import { Catalog, type CatalogOptions } from './views/catalog.js';
import { readView } from './views/read-view.js';

interface Reply {
  status: number;
  type: string;
  body: string;
}

const HEADERS = {
  // Inline styles are for the charts' tooltips. No script runs but our own, and nothing is fetched from elsewhere.
  'content-security-policy':
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'cross-origin-resource-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
  'cache-control': 'no-store',
  allow: 'GET, HEAD',
};

/** Another site can point a name of its own at loopback, but cannot send one of these. Any port will do, for tunnels. */
const LOOPBACK_HOST = /^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/i;
const API = '/api/';

function json(status: number, value: unknown): Reply {
  return { status, type: 'application/json', body: JSON.stringify(value) };
}

function pageFiles(): Map<string, Omit<Reply, 'status'>> {
  const page = documentOf(
    '<title>lbmp console</title>\n<link rel="stylesheet" href="main.css">',
    '<script src="main.js"></script>',
  );
  return new Map([
    ['/', { type: 'text/html', body: page }],
    ['/main.js', { type: 'text/javascript', body: asset('main.js') }],
    ['/main.css', { type: 'text/css', body: asset('main.css') }],
  ]);
}

export interface ConsoleOptions extends Omit<CatalogOptions, 'temporalUi'> {
  /** The web UI of the user's own cluster. Without it, links go to this folder's server while that is up. */
  temporalUiUrl?: string;
}

/** Serves three files and the views. No part of a request becomes a path. */
export function consoleServer({ temporalUiUrl, ...options }: ConsoleOptions): Server {
  const temporalUi = temporalUiUrl === undefined ? localWorkflows : async () => clusterWorkflows(temporalUiUrl);
  const catalog = new Catalog({ ...options, temporalUi });
  const files = pageFiles();

  async function reply({ method, headers, url = '/' }: IncomingMessage): Promise<Reply> {
    if (!LOOPBACK_HOST.test(headers.host ?? ''))
      return json(403, { error: 'Open the console as 127.0.0.1 or localhost.' });
    if (method !== 'GET' && method !== 'HEAD') return json(405, { error: 'The console is read-only.' });
    if (url.startsWith(API)) return json(200, await readView(catalog, url.slice(API.length)));
    const file = files.get(url.split('?')[0]);
    return file ? { status: 200, ...file } : json(404, { error: 'There is no such page.' });
  }

  return createServer(async (request, response) => {
    const { status, type, body } = await reply(request).catch((error: Error) =>
      json(error instanceof UnknownNameError ? 404 : 500, { error: inCommandWords(error.message) }),
    );
    response.writeHead(status, { ...HEADERS, 'content-type': `${type}; charset=utf-8` }).end(body);
  });
}
