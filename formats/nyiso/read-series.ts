import { z } from 'zod';
import { ceilTo, FIVE_MINUTES, HOUR, type Instant, isoTime, QUARTER_HOUR } from '../../market/calendar/time.js';
import type { Market, Quantity, Series } from '../../market/case/timeline.js';
import { type InputProblem, refuseIfAny } from '../input-error.js';
import { someOf } from '../suggest.js';
import { ZONES } from './columns.js';
import { type Findings, type Posting, postingsAt, sheetOf } from './postings.js';
import { PLACE, STAMP, timedByPlace } from './stamps.js';

/** A zone's load or an interface's limit, under NYISO's name. A limit is a size, and `Infinity` where there is none. */
export interface PostedSeries extends Series {
  ptid: number;
}

const KINDS = ['pal', 'palIntegrated', 'isolf', 'ExternalLimitsFlows'] as const;
type SeriesKind = (typeof KINDS)[number];
const NO_LIMIT_MW = 9999;
const [POSITIVE, NEGATIVE] = ['Positive Limit (MWH)', 'Negative Limit (MWH)'] as const;

/** One file's figures for one thing. NYISO leaves a cell blank where it has no reading. */
interface Part extends Pick<PostedSeries, 'quantity' | 'id' | 'market' | 'ptid'> {
  file: string;
  stepSeconds: number;
  readings: { at: Instant; mw?: number }[];
}

const reading = z.number().optional();

function partsOf(posting: Posting<SeriesKind>, problems: InputProblem[]): Part[] {
  const { file, kind } = posting;
  const stepSeconds = kind === 'isolf' || kind === 'palIntegrated' ? HOUR : FIVE_MINUTES;
  const market: Market = kind === 'isolf' ? 'day-ahead' : 'real-time';
  const part = <R extends { at: Instant }>(
    quantity: Quantity,
    id: string,
    ptid: number,
    rows: R[],
    mw: (row: R) => number | undefined,
  ): Part => ({
    file,
    stepSeconds,
    market,
    quantity,
    id,
    ptid,
    readings: rows.map((row) => ({ at: row.at, mw: mw(row) })),
  });

  if (kind === 'isolf') {
    const zones = Object.fromEntries(ZONES.map(({ name }) => [name, z.number()]));
    const sheet = sheetOf(posting, { ...STAMP, ...(zones as object) }, problems);
    return timedByPlace(posting, sheet, sheet.rows).flatMap((rows) =>
      ZONES.map(({ name, ptid }) =>
        part('load', name, ptid, rows, (row) => (row as unknown as Record<string, number>)[name]),
      ),
    );
  }
  if (kind === 'ExternalLimitsFlows') {
    const columns = {
      ...STAMP,
      'Interface Name': PLACE.Name,
      'Point ID': PLACE.PTID,
      [POSITIVE]: z.number(),
      [NEGATIVE]: z.number(),
    };
    const sheet = sheetOf(posting, columns, problems);
    const size = (mw: number): number => (mw >= NO_LIMIT_MW ? Infinity : mw);
    return timedByPlace(
      posting,
      sheet,
      sheet.rows.map((row) => ({ ...row, PTID: row['Point ID'] })),
    ).flatMap((rows) => {
      const [{ 'Interface Name': name, PTID }] = rows;
      return [
        part('forward-limit', name, PTID, rows, (row) => size(row[POSITIVE])),
        part('reverse-limit', name, PTID, rows, (row) => size(0 - row[NEGATIVE])),
      ];
    });
  }
  const sheet = sheetOf(posting, { ...STAMP, ...PLACE, Load: reading, 'Integrated Load': reading }, problems);
  const column = kind === 'pal' ? 'Load' : 'Integrated Load';
  if (sheet.rows.length > 0 && sheet.rows.every((row) => row[column] === undefined)) {
    sheet.report(
      { row: sheet.headerRow, column },
      'The column is missing or blank.',
      'Use the file as NYISO posts it.',
    );
  }
  return timedByPlace(posting, sheet, sheet.rows).map((rows) =>
    part('load', rows[0].Name, rows[0].PTID, rows, (row) => row[column]),
  );
}

/** A forecast reaches six days ahead, so each hour takes the latest that covers it. Other files must agree. */
function readingsOf(parts: Part[], problems: InputProblem[]): { at: Instant; mw: number; stepSeconds: number }[] {
  const byTime = new Map<Instant, { at: Instant; mw: number; stepSeconds: number; file: string }>();
  for (const { file, market, stepSeconds, readings } of parts.toSorted((a, b) => a.readings[0].at - b.readings[0].at)) {
    for (const { at, mw } of readings) {
      if (mw === undefined) continue;
      const other = byTime.get(at);
      if (other && other.mw !== mw && market === 'real-time') {
        const message = `This and ${other.file} give different figures for ${isoTime(at)}.`;
        if (!problems.some((problem) => problem.file === file))
          problems.push({ file, message, remedy: 'Remove one of them.' });
      }
      byTime.set(at, { at, mw, stepSeconds, file });
    }
  }
  return [...byTime.values()].sort((a, b) => a.at - b.at);
}

/** A row holds until the next. Where that is over an hour later, it holds for its own step and leaves a gap. */
function joined(parts: Part[], problems: InputProblem[], holes: Set<Instant>): PostedSeries {
  const { quantity, id, market, ptid } = parts[parts.length - 1];
  const series: PostedSeries = { quantity, id, market, ptid, stamps: [], values: [], end: 0 };
  const readings = readingsOf(parts, problems);
  for (const [k, { at, mw, stepSeconds }] of readings.entries()) {
    series.stamps.push(at);
    series.values.push(mw);
    series.end = ceilTo(at + 1, stepSeconds);
    const next = readings[k + 1]?.at;
    if (next - at > Math.max(stepSeconds, QUARTER_HOUR)) holes.add(series.end);
    if (!(next - at > HOUR)) continue;
    series.stamps.push(series.end);
    series.values.push(null);
  }
  return series;
}

/** Reads NYISO's load, load forecast and interface limits. */
export async function readPostedSeries(
  paths: readonly string[],
): Promise<{ series: PostedSeries[]; warnings: string[] }> {
  const findings: Findings = { problems: [], warnings: [] };
  const otherwise = 'Give a MATPOWER .m file, or files of those kinds. Posted prices are for `lbmp settle`.';
  const parts = new Map<string, Part[]>();
  for await (const posting of postingsAt(paths, { kinds: KINDS, otherwise }, findings)) {
    for (const part of partsOf(posting, findings.problems)) {
      const key = `${part.market} ${part.quantity} ${part.ptid}`;
      parts.set(key, [...(parts.get(key) ?? []), part]);
    }
  }
  const holes = new Set<Instant>();
  const series = [...parts.values()]
    .map((own) => joined(own, findings.problems, holes))
    .filter(({ stamps }) => stamps.length > 0);
  if (series.length === 0 && findings.problems.length === 0) {
    findings.problems.push({
      file: paths.join(', '),
      message: "There is none of NYISO's load, forecasts or limits here.",
      remedy: otherwise,
    });
  }
  refuseIfAny(findings.problems);
  if (holes.size > 0) {
    const times = [...holes].sort((a, b) => a - b).map(isoTime);
    findings.warnings.push(
      `Rows are missing from ${someOf(times)}. The row before holds for up to an hour; a longer hole is left blank.`,
    );
  }
  return { series, warnings: findings.warnings };
}
