import { basename, resolve } from 'node:path';
import type { Case } from '../../market/case/case.js';
import type { Bus } from '../../market/case/system.js';
import type { Series } from '../../market/case/timeline.js';
import { readBilling } from '../billing/read-billing.js';
import { BILLING_TABLES } from '../billing/tables.js';
import { refuseIfAny } from '../input-error.js';
import { quote, suggest } from '../suggest.js';
import { Folder } from '../table/folder.js';
import { Hours } from '../table/hours.js';
import { union } from '../table/ids.js';
import type { Sheet, Table } from '../table/index.js';
import { CASE_FILE, type CaseFile, readCaseFile } from './case-file.js';
import { readLimits } from './limit-tables.js';
import { readBids, readDemandResponse, readLoads } from './read-demand.js';
import { readEvents } from './read-events.js';
import { readGenerators } from './read-generators.js';
import { readExternalInterfaces, readProxies, readTransactions } from './read-interchange.js';
import { readNetwork } from './read-network.js';
import { readOffers } from './read-offers.js';
import { readReserves } from './read-reserves.js';
import { checkGeneratorSeries, daysWithLoad, readSeries, type SeriesRead } from './read-series.js';
import { type Sheets, TABLES } from './tables/index.js';
import { SERIES_TABLES } from './tables/series.js';
import { warningsOf } from './warnings.js';

/** Every table that a case folder may hold. Any other file is named to the user. */
const KNOWN_TABLES: Table[] = [...Object.values(TABLES), ...SERIES_TABLES, ...Object.values(BILLING_TABLES)];

export const CASE_FILES = [CASE_FILE, ...KNOWN_TABLES.map(({ file }) => file)];

interface Foundation {
  caseFile: CaseFile;
  sheets: Sheets;
  network: ReturnType<typeof readNetwork>;
  reserves: ReturnType<typeof readReserves>;
  read: SeriesRead;
}

const REQUIRED: Table[] = [TABLES.buses, TABLES.generators, TABLES.offers];

export async function readSheets(folder: Folder): Promise<Sheets> {
  const sheets: Record<string, Sheet> = {};
  for (const [name, table] of Object.entries<Table>(TABLES)) {
    sheets[name] = await folder.read(table, REQUIRED.includes(table));
  }
  return sheets as unknown as Sheets;
}

function referenceBusOf(folder: Folder, sheets: Sheets, buses: Bus[], named: string | undefined): string {
  const known = sheets.buses.ids('bus');
  if (named !== undefined && known && !known.has(named)) {
    folder.report(CASE_FILE, `For referenceBus, there is no bus called ${quote(named)}.`, suggest(named, known));
  }
  return named ?? buses.find(({ zone }) => zone !== null)?.id ?? '';
}

/** What the rest of a case is checked against. Only a case that is about to be given its load may lack one. */
async function readFoundation(folder: Folder, overrides: readonly string[], needsLoad: boolean): Promise<Foundation> {
  const caseFile = await readCaseFile(folder, overrides);
  folder.dateOrder = caseFile.dates;
  const sheets = await readSheets(folder);
  const network = readNetwork(sheets);
  const reserves = readReserves(sheets, caseFile.reserves, network.zones);
  const requirementIds = union(
    new Set(reserves.requirements.map(({ id }) => id)),
    sheets.requirements.ids('requirement'),
  );
  return { caseFile, sheets, network, reserves, read: await readSeries(folder, sheets, requirementIds, needsLoad) };
}

/** The tables and series of a case that another is to be made from. */
export async function readBase(
  path: string,
  needsLoad: boolean,
): Promise<{ folder: Folder; sheets: Sheets; series: Series[] }> {
  const folder = await Folder.open(path, CASE_FILES);
  const { sheets, read } = await readFoundation(folder, [], needsLoad);
  return { folder, sheets, series: read.series };
}

async function caseIn(folder: Folder, overrides: readonly string[]): Promise<Case> {
  const { caseFile, sheets, network, reserves, read } = await readFoundation(folder, overrides, true);
  const { name, referenceBus, baseMva, reserves: _preset, dates: _dates, ...settings } = caseFile;
  const days = daysWithLoad(read.series);
  const hours = new Hours(days, folder.warnings);
  const loads = readLoads(sheets, read.idsWith('load'));
  const { standing, timed } = readOffers(sheets, hours);
  const generators = readGenerators(sheets, standing, loads.ids);
  checkGeneratorSeries(sheets, read, generators, timed);
  const system = {
    baseMva,
    referenceBus: referenceBusOf(folder, sheets, network.buses, referenceBus),
    ...network,
    ...reserves,
    generators,
    loads: loads.list,
    ...readLimits(sheets),
    demandResponse: readDemandResponse(sheets, loads),
    externalInterfaces: readExternalInterfaces(sheets),
    proxies: readProxies(sheets),
  };
  const transactions = readTransactions(sheets, loads.ids, hours);
  const timeline = {
    series: read.series,
    offers: timed,
    bids: readBids(sheets, loads, hours),
    transactions,
    events: readEvents(sheets, transactions, hours),
  };
  if (!days && folder.problems.length === 0) {
    folder.report(SERIES_TABLES[0].file, 'There is no load.', 'Add a column for each load, and a row for each hour.');
  }
  const billing = await readBilling(folder, { system, timeline });
  const kase = { name: name ?? basename(resolve(folder.path)), settings, system, timeline, billing, warnings: [] };
  // A case with mistakes is refused, and may be too broken to look through.
  return { ...kase, warnings: [...folder.warnings, ...(folder.problems.length > 0 ? [] : warningsOf(kase))] };
}

export async function readCaseFolder(path: string, overrides: readonly string[]): Promise<Case> {
  const folder = await Folder.open(path, CASE_FILES);
  const kase = await caseIn(folder, overrides);
  refuseIfAny(folder.problems);
  return kase;
}
