import { readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { z } from 'zod';
import {
  dateOf,
  dispatchDay,
  HOUR,
  type Instant,
  instantsShowing,
  isoTime,
  type Span,
} from '../../../market/calendar/time.js';
import type { Market } from '../../../market/case/timeline.js';
import { posted } from '../../../market/numbers.js';
import type { AncillaryPrices, LocationPrice } from '../../../market/results/clearing.js';
import { ensure } from '../../../market/settlement/ledger.js';
import { type InputProblem, refuseIfAny } from '../../input-error.js';
import { CONGESTION, LBMP, LOSSES, SERVICES } from '../../nyiso/columns.js';
import { BadCell } from '../../table/columns.js';
import { type Columns, defineTable, type Row, readTable, type Table } from '../../table/index.js';
import { readWallTime } from '../../table/times.js';

export type Priced<T> = Span & { price: T };

/** A place is its PTID or its name. Rows run forwards. */
export interface PostedPrices {
  lbmps(market: Market, place: string): Priced<LocationPrice>[] | undefined;
  ancillary(market: Market, zone: string): Priced<AncillaryPrices>[] | undefined;
  names: Set<string>;
  realTimeEdges: Set<Instant>;
}

const KEYS = { 'Time Stamp': z.string(), Name: z.string(), PTID: z.int() };

function postedTable(columns: string[]): Table {
  const numbers: Columns = Object.fromEntries(columns.map((name) => [name, z.number()]));
  return defineTable({
    file: '',
    description: 'Download it from NYISO.',
    columns: { ...KEYS, ...numbers },
    others: 'ignore',
  });
}

/** NYISO's names for its files. */
const KINDS = [
  { pattern: /damlbmp/i, market: 'day-ahead', lbmp: true },
  { pattern: /realtime/i, market: 'real-time', lbmp: true },
  { pattern: /damasp/i, market: 'day-ahead', lbmp: false },
  { pattern: /rtasp/i, market: 'real-time', lbmp: false },
] as const;

/** A posted file reverses the sign of congestion. */
function lbmpOf(row: Record<string, number>): LocationPrice {
  const [lbmp, losses, congestion] = [row[LBMP], row[LOSSES], 0 - row[CONGESTION]];
  return { lbmp, energy: posted(lbmp - losses - congestion), losses, congestion, rule: 'posted' };
}

function servicesOf(row: Record<string, number>): AncillaryPrices {
  const { regulation, spinning, nonSynchronized, thirtyMinute } = SERVICES;
  return {
    regulation: row[regulation],
    spinning: row[spinning],
    nonSynchronized: row[nonSynchronized],
    thirtyMinute: row[thirtyMinute],
  };
}

/** An hourly stamp starts its hour, and a real-time one ends its interval. Order tells November's two 01:00s apart. */
function spanOf(stamp: string, market: Market, previous: Span | undefined): Span | undefined {
  const time = readWallTime(stamp, 'month-first');
  const floor = previous === undefined ? -Infinity : market === 'day-ahead' ? previous.start : previous.end;
  const at = time instanceof BadCell ? undefined : instantsShowing(time.wall).find((instant) => instant > floor);
  if (at === undefined) return undefined;
  if (market === 'day-ahead') return { start: at, end: at + HOUR };
  // Rows that are missing leave a gap: no price is stretched over more than the longest interval.
  return { start: Math.max(floor, dispatchDay(dateOf(at - 1)).start, at - HOUR / 4), end: at };
}

function filesIn(path: string): string[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => (/\.(csv|zip)$/i.test(name) ? join(path, name) : []));
}

/** Reads NYISO's price files, and keeps the places that are wanted. */
export async function readPostedPrices(paths: string[], wanted: string[]): Promise<PostedPrices> {
  const problems: InputProblem[] = [];
  const series = new Map<string, Priced<unknown>[]>();
  const [names, realTimeEdges] = [new Set<string>(), new Set<Instant>()];
  for (const file of new Set(paths.flatMap(filesIn))) {
    const kind = KINDS.find(({ pattern }) => pattern.test(basename(file)));
    if (!kind || /\.zip$/i.test(file)) {
      problems.push({
        file,
        message: "This is not one of NYISO's daily price files.",
        remedy: 'Give unzipped damlbmp, realtime, damasp and rtasp files under their own names.',
      });
      continue;
    }
    const sheet = await readTable(
      file,
      postedTable(kind.lbmp ? [LBMP, LOSSES, CONGESTION] : Object.values(SERVICES)),
      problems,
      { required: true },
    );
    const latest = new Map<number, Span>();
    for (const row of sheet.rows as Row<typeof KEYS>[]) {
      names.add(row.Name).add(String(row.PTID));
      const places = wanted.filter((place) => place === row.Name || place === String(row.PTID));
      if (places.length === 0) continue;
      const span = spanOf(row['Time Stamp'], kind.market, latest.get(row.PTID));
      if (!span) {
        sheet.report(
          { row: row.row, column: 'Time Stamp' },
          'It is not a time after that of the row before.',
          'Use the file as NYISO posts it.',
        );
        continue;
      }
      latest.set(row.PTID, span);
      if (kind.market === 'real-time') realTimeEdges.add(span.start).add(span.end);
      const price = (kind.lbmp ? lbmpOf : servicesOf)(row as unknown as Record<string, number>);
      for (const place of new Set(places))
        ensure(series, `${kind.lbmp} ${kind.market} ${place}`, () => []).push({ ...span, price });
    }
  }
  for (const rows of series.values()) {
    const twice = rows.sort((a, b) => a.start - b.start).find(({ start }, k) => k > 0 && start < rows[k - 1].end);
    if (twice)
      problems.push({
        file: paths.join(', '),
        message: `Two files give a price from ${isoTime(twice.start)}.`,
        remedy: 'Remove one of them.',
      });
  }
  refuseIfAny(problems);
  return {
    lbmps: (market, place) => series.get(`true ${market} ${place}`) as Priced<LocationPrice>[] | undefined,
    ancillary: (market, zone) => series.get(`false ${market} ${zone}`) as Priced<AncillaryPrices>[] | undefined,
    names,
    realTimeEdges,
  };
}
