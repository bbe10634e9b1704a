import { quote } from '../../formats/suggest.js';
import { UnknownNameError } from '../../record/results/questions.js';
import { parseAddress } from './address.js';
import { billView, invoicesView } from './bills.js';
import type { Catalog } from './catalog.js';
import { compareView } from './compare.js';
import { dayView } from './day.js';
import { artifactView } from './history.js';
import { explanationView, intervalView } from './interval.js';
import { networkView } from './network.js';
import { overviewView, runsView, standingView } from './runs.js';

/** All that the page can ask for. */
const VIEWS = {
  runs: runsView,
  standing: standingView,
  overview: overviewView,
  day: dayView,
  interval: intervalView,
  explanation: explanationView,
  network: networkView,
  artifact: artifactView,
  invoices: invoicesView,
  bill: billView,
  compare: compareView,
};

export type Views = { [Name in keyof typeof VIEWS]: Awaited<ReturnType<(typeof VIEWS)[Name]>> };

export async function readView(catalog: Catalog, address: string): Promise<unknown> {
  const { name, params } = parseAddress(address);
  if (!Object.hasOwn(VIEWS, name)) throw new UnknownNameError(`There is no view ${quote(name)}.`);
  return VIEWS[name as keyof Views](catalog, params);
}
