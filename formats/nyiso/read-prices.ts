import { basename } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import {
  type DispatchDate,
  dateOf,
  FIVE_MINUTES,
  HOUR,
  type Instant,
  isoTime,
  MINUTE,
  type Span,
} from '../../market/calendar/time.js';
import type { Market } from '../../market/case/timeline.js';
import { posted } from '../../market/numbers.js';
import type { AncillaryPrices, LocationPrice } from '../../market/results/clearing.js';
import { refuseIfAny } from '../input-error.js';
import { someOf } from '../suggest.js';
import { groupBy } from '../table/ids.js';
import type { Row, Sheet } from '../table/index.js';
import { CONGESTION, LBMP, LOSSES, SERVICES } from './columns.js';
import { type Findings, type Posting, postingsAt, sheetOf } from './postings.js';
import { type Doubt, realTimeSpans } from './real-time-spans.js';
import { isByRegion, regionalRows } from './regional-prices.js';
import { PLACE, STAMP, type Timed, timedByPlace } from './stamps.js';

export type Priced<T> = Span & { price: T };

/** A place is its PTID or its name. Rows run forwards. */
export interface PostedPrices {
  lbmps(market: Market, place: string): Priced<LocationPrice>[] | undefined;
  ancillary(market: Market, zone: string): Priced<AncillaryPrices>[] | undefined;
  names: Set<string>;
  realTimeEdges: Set<Instant>;
  warnings: string[];
  /** Prices that are missing or advisory, by the day that they belong to. */
  doubts: { date: DispatchDate; text: string }[];
}

type Figures = Record<string, number>;
type Filed = Priced<unknown> & { file: string };

/** A posted file reverses the sign of congestion. */
function lbmpOf(row: Figures): LocationPrice {
  const [lbmp, losses, congestion] = [row[LBMP], row[LOSSES], 0 - row[CONGESTION]];
  return { lbmp, energy: posted(lbmp - losses - congestion), losses, congestion, rule: 'posted' };
}

function servicesOf(row: Figures): AncillaryPrices {
  const { regulation, spinning, nonSynchronized, thirtyMinute } = SERVICES;
  return {
    regulation: row[regulation],
    spinning: row[spinning],
    nonSynchronized: row[nonSynchronized],
    thirtyMinute: row[thirtyMinute],
  };
}

const ENERGY = { what: 'lbmp', columns: [LBMP, LOSSES, CONGESTION], priceOf: lbmpOf };
const ANCILLARY = { what: 'ancillary', columns: Object.values(SERVICES), priceOf: servicesOf };
const FILES = {
  damlbmp: { ...ENERGY, market: 'day-ahead', hourly: true },
  realtime: { ...ENERGY, market: 'real-time', hourly: false },
  rtlbmp: { ...ENERGY, market: 'real-time', hourly: true },
  damasp: { ...ANCILLARY, market: 'day-ahead', hourly: true },
  rtasp: { ...ANCILLARY, market: 'real-time', hourly: false },
} as const;
type PriceKind = keyof typeof FILES;

type PriceRow = Row<typeof STAMP & typeof PLACE>;

function rowsOf(
  posting: Posting<PriceKind>,
  { problems }: Findings,
): { sheet: Pick<Sheet, 'report'>; rows: PriceRow[] } {
  const { what, columns } = FILES[posting.kind];
  if (what === 'ancillary' && isByRegion(posting)) return regionalRows(posting, problems);
  const figures = Object.fromEntries(columns.map((name) => [name, z.number()]));
  const sheet = sheetOf(posting, { ...STAMP, ...PLACE, ...(figures as object) }, problems);
  return { sheet, rows: sheet.rows };
}

/** The stamps of the place that has the most rows, which every place should have. */
function fullestStamps(posting: Posting, rows: PriceRow[]): Instant[] {
  const [fullest = []] = [...groupBy(rows, ({ Name }) => Name).values()].sort((a, b) => b.length - a.length);
  return timedByPlace(posting, { report: () => {} }, fullest)[0]?.map(({ at }) => at) ?? [];
}

/** One sentence for all the places of a file that share a doubt. */
function doubtsIn({ file }: Posting, found: (Doubt & { place: string })[]): PostedPrices['doubts'] {
  return [...groupBy(found, ({ text }) => text).values()].map((same) => ({
    date: dateOf(same[0].from),
    text: `${basename(file)}, ${someOf(same.map(({ place }) => place))}: ${same[0].text}`,
  }));
}

function checkStamps(
  { file, kind }: Posting<PriceKind>,
  sheet: Pick<Sheet, 'report'>,
  rows: Timed<PriceRow>[],
  warnings: Set<string>,
): void {
  const offHour = FILES[kind].hourly && rows.find(({ at }) => at % HOUR !== 0);
  if (offHour) {
    sheet.report(
      { row: offHour.row, column: 'Time Stamp' },
      `It is not on the hour, though ${kind} files are hourly.`,
      "Keep NYISO's name for the file.",
    );
  }
  const offGrid = rows.filter(({ at }) => at % FIVE_MINUTES !== 0);
  // One or two of NYISO's own stamps can fall on the minute, and are then written with their seconds.
  const suspect = offGrid.length > 2 || offGrid.some((row) => !/:\d\d:\d\d/.test(row['Time Stamp']));
  if (suspect && offGrid.every(({ at }) => at % MINUTE === 0) && !offHour) {
    warnings.add(
      `${file}: Its off-grid stamps have no seconds. If a spreadsheet dropped them, some intervals are out by up to a minute.`,
    );
  }
}

/** Sorts one place's prices, and drops those given twice, as by a month's zip and a day's file. */
function merged(rows: Filed[], { problems }: Findings): Priced<unknown>[] {
  const kept: Priced<unknown>[] = [];
  for (const [k, { file, ...row }] of rows.sort((a, b) => a.start - b.start).entries()) {
    const last = kept.at(-1);
    if (!last || row.start >= last.end) kept.push(row);
    else if (!isDeepStrictEqual(row, last)) {
      const message = `This and ${rows[k - 1].file} give different prices from ${isoTime(row.start)}.`;
      problems.push({ file, message, remedy: 'Remove one of them.' });
      break;
    }
  }
  return kept;
}

/** Reads NYISO's price files, and keeps the places that are wanted. `dates` spares unzipping other days. */
export async function readPostedPrices(
  paths: string[],
  wanted: string[],
  dates?: DispatchDate[],
): Promise<PostedPrices> {
  const findings: Findings = { problems: [], warnings: [] };
  const series = new Map<string, Filed[]>();
  const [names, realTimeEdges, stampWarnings] = [new Set<string>(), new Set<Instant>(), new Set<string>()];
  const places = new Set(wanted);
  const doubts: PostedPrices['doubts'] = [];
  const kinds = Object.keys(FILES) as PriceKind[];
  const otherwise = "Keep NYISO's word for it in the file's name, since nothing else tells the markets apart.";
  for await (const posting of postingsAt(paths, { kinds, dates, otherwise }, findings)) {
    const { what, priceOf, market, hourly } = FILES[posting.kind];
    const { sheet, rows: all } = rowsOf(posting, findings);
    const rows = all.filter(({ Name, PTID }) => {
      names.add(Name).add(String(PTID));
      return places.has(Name) || places.has(String(PTID));
    });
    const expected = hourly || rows.length === 0 ? [] : fullestStamps(posting, all);
    const found: (Doubt & { place: string })[] = [];
    for (const own of timedByPlace(posting, sheet, rows)) {
      checkStamps(posting, sheet, own, stampWarnings);
      const stamps = own.map(({ at }) => at);
      // An hourly stamp starts its hour.
      const { spans, doubts: ofPlace } = hourly
        ? { spans: stamps.map((start, index) => ({ start, end: start + HOUR, index })), doubts: [] }
        : realTimeSpans(stamps, expected);
      found.push(...ofPlace.map((doubt) => ({ ...doubt, place: own[0].Name })));
      for (const { start, end, index } of spans) {
        const row = own[index];
        if (market === 'real-time') realTimeEdges.add(start).add(end);
        for (const place of new Set([row.Name, String(row.PTID)].filter((name) => places.has(name)))) {
          const key = `${what} ${market} ${place}`;
          if (!series.has(key)) series.set(key, []);
          series.get(key)?.push({ start, end, price: priceOf(row as unknown as Figures), file: posting.file });
        }
      }
    }
    doubts.push(...doubtsIn(posting, found));
  }
  const prices = new Map([...series].map(([key, rows]) => [key, merged(rows, findings)]));
  refuseIfAny(findings.problems);
  return {
    lbmps: (market, place) => prices.get(`lbmp ${market} ${place}`) as Priced<LocationPrice>[] | undefined,
    ancillary: (market, zone) => prices.get(`ancillary ${market} ${zone}`) as Priced<AncillaryPrices>[] | undefined,
    names,
    realTimeEdges,
    warnings: [...findings.warnings, ...stampWarnings],
    doubts,
  };
}
