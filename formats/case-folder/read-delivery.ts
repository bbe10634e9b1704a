import { copyFile, mkdir, mkdtemp, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import type { Span } from '../../market/calendar/time.js';
import type { Case } from '../../market/case/case.js';
import type { Timeline } from '../../market/case/timeline.js';
import { InputError, refuseIfAny } from '../input-error.js';
import { fold } from '../suggest.js';
import { Folder } from '../table/folder.js';
import { Hours } from '../table/hours.js';
import { CASE_FILES, readSheets } from './read.js';
import { readBids } from './read-demand.js';
import { readEvents } from './read-events.js';
import { readTransactions } from './read-interchange.js';
import { readOffers } from './read-offers.js';
import { readSeries } from './read-series.js';
import { TABLES } from './tables/index.js';
import { SERIES_TABLES } from './tables/series.js';
import { writeCase } from './write.js';

const TIMED_TABLES = [TABLES.offers, TABLES.bids, TABLES.transactions, TABLES.events];
const FILES = [...TIMED_TABLES, ...SERIES_TABLES].map(({ file }) => file);
const WHAT_IS_SENT = `Send ${TIMED_TABLES.map(({ file }) => file).join(', ')}, or a series such as real-time/load-mw.csv.`;

/** The sent tables are checked by the case's own readers, with the run's system standing for the tables not sent. */
async function timelineIn(sent: Folder, base: Folder, { system, timeline }: Case, days: Span): Promise<Timeline> {
  const known = await readSheets(base);
  const [offers, bids] = [await sent.read(TABLES.offers), await sent.read(TABLES.bids)];
  const [transactions, events] = [await sent.read(TABLES.transactions), await sent.read(TABLES.events)];
  const sheets = { ...known, offers, bids, transactions, events };
  const hours = new Hours(days, sent.warnings);
  const loads = { list: system.loads, ids: new Set(system.loads.map(({ id }) => id)) };
  for (const row of offers.rows) {
    row.mode ??= system.generators.find(({ id }) => id === row.generator)?.offer.mode;
    // A standing offer cannot be changed, so a row with no hours is for all of them.
    row.start ??= days.start;
  }
  const { series } = await readSeries(sent, sheets, new Set(system.requirements.map(({ id }) => id)), false);
  return {
    series,
    offers: readOffers(sheets, hours).timed,
    bids: readBids(sheets, loads, hours),
    transactions: readTransactions(sheets, loads.ids, hours),
    events: readEvents({ ...known, events }, timeline.transactions, hours),
  };
}

/** A lone file is read in a folder of its own, under the market's folder if it came from one. */
async function folderHolding(file: string, scratch: string): Promise<string> {
  const parent = basename(dirname(resolve(file)));
  const inner = SERIES_TABLES.some(({ market }) => fold(market) === fold(parent)) ? parent : '';
  await mkdir(join(scratch, inner), { recursive: true });
  await copyFile(file, join(scratch, inner, basename(file)));
  return scratch;
}

/**
 * Data for a run that is under way: one table of a case that changes with time, or a folder of them. `known` is the
 * run's system and transactions, and `days` its whole span.
 */
export async function readDelivery(path: string, known: Case, days: Span): Promise<Timeline> {
  const refusal = (message: string): InputError => new InputError([{ file: path, message, remedy: WHAT_IS_SENT }]);
  const found = await stat(path).catch(() => undefined);
  if (!found) throw refusal('There is no such file or folder.');
  const scratch = await mkdtemp(join(tmpdir(), 'lbmp-'));
  try {
    await writeCase(known, join(scratch, 'base'));
    const base = await Folder.open(join(scratch, 'base'), CASE_FILES);
    const sent = await Folder.open(found.isFile() ? await folderHolding(path, join(scratch, 'sent')) : path, FILES);
    if (sent.warnings.length > 0) throw refusal(found.isFile() ? 'A run cannot be sent this table.' : sent.warnings[0]);
    const timeline = await timelineIn(sent, base, known, days);
    const { problems } = sent;
    refuseIfAny(found.isFile() ? problems.map((problem) => ({ ...problem, file: path })) : problems);
    return timeline;
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}
