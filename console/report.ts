import { createHash } from 'node:crypto';
import { asset, documentOf } from './assets.js';
import { addressOf, type Params } from './views/address.js';
import { Catalog } from './views/catalog.js';
import { readView, type Views } from './views/read-view.js';

/** The views that a saved report carries in place of a server, by address. */
export interface Report {
  run: string;
  /** The settlement version of its invoices. */
  settlement: number;
  views: Record<string, unknown>;
}

/** The run, each of its days, each day's highest-priced and lowest-priced interval, and every invoice's lines. */
async function gather(catalog: Catalog, run: string): Promise<Report> {
  const views: Report['views'] = {};
  const keep = async <Name extends keyof Views>(name: Name, params: Params = {}): Promise<Views[Name]> => {
    const address = addressOf(name, { run, ...params });
    views[address] ??= await readView(catalog, address);
    return views[address] as Views[Name];
  };
  await keep('standing');
  for (const { date, highest, lowest } of (await keep('overview')).days) {
    await keep('day', { date });
    for (const { time } of [highest, lowest].filter((extreme) => extreme !== undefined)) {
      // Histories name the sender's machines, and artifacts stay in the store.
      const { posting } = Object.assign(await keep('interval', { time }), { histories: [], artifacts: [] });
      await keep('network', { time });
      await keep('explanation', { time });
      for (const { id, kind } of posting?.prices ?? []) await keep('explanation', { time, location: id, kind });
    }
  }
  const { version, months } = await keep('invoices');
  for (const { month, accounts } of months) {
    for (const { account } of accounts) await keep('bill', { account, period: month });
  }
  return { run, settlement: version, views };
}

/** The console's own page as one file, which fetches nothing and may run no script but its own. */
export async function reportOf(store: string, run: string, settlement?: number): Promise<string> {
  const script = asset('main.js');
  const hash = createHash('sha256').update(script).digest('base64');
  const policy = `default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; img-src data:`;
  const data = JSON.stringify(await gather(new Catalog({ store, settlement }), run)).replaceAll('<', '\\u003c');
  return documentOf(
    `<meta http-equiv="Content-Security-Policy" content="${policy}">\n<title>lbmp report</title>\n<style>${asset('main.css')}</style>`,
    `<script id="report" type="application/json">${data}</script>\n<script>${script}</script>`,
  );
}
