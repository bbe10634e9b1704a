import { readFile } from 'node:fs/promises';
import { type DispatchDate, dispatchDay } from '../../market/calendar/time.js';
import { meanOver } from '../../market/case/series.js';
import type { Quantity, Series } from '../../market/case/timeline.js';
import { CASE_FILES, readBase } from '../case-folder/read.js';
import { caseFolderAt } from '../case-folder/read-case.js';
import { daysWithLoad } from '../case-folder/read-series.js';
import { SERIES_TABLES } from '../case-folder/tables/series.js';
import { seriesFiles } from '../case-folder/write-timeline.js';
import { writeNewFolder } from '../empty-folder.js';
import { refuseIfAny } from '../input-error.js';
import { someOf } from '../suggest.js';
import { carried, datesIn } from './carry-series.js';
import { fitLimits, fitLoad } from './fit-series.js';
import { readPostedSeries } from './read-series.js';

/** These were true of their own day's load, and would be false of any other. */
const TIED_TO_LOAD: Quantity[] = ['bid-load', 'metered-load', 'metered-output'];

function filesOf(series: Series[]): string {
  return [...seriesFiles(series).keys()].join(', ');
}

/** What the case's own series become on the days of the new load. */
function ownOnNewDays(own: Series[], posted: Series[], notes: string[]): Series[] {
  const isPosted = ({ quantity, id }: Series, market?: string): boolean =>
    posted.some((one) => one.quantity === quantity && one.id === id && one.market === (market ?? one.market));
  const standing = own.filter((series) => !isPosted(series, series.market));
  const [days, ownDays] = [daysWithLoad(posted), daysWithLoad(own)];
  if (!days || !ownDays) return standing;
  const [dates, ownDates] = [datesIn(days), datesIn(ownDays)];
  const [first, last] = [ownDates[0], ownDates[ownDates.length - 1]];
  const nearest = (date: DispatchDate): DispatchDate => (date < first ? first : date > last ? last : date);

  const usable = standing.filter(({ quantity }) => !TIED_TO_LOAD.includes(quantity));
  const repeating = usable.filter((series) => !isPosted(series)).flatMap((series) => carried(series, dates, nearest));
  const sources = new Set(dates.filter((date) => nearest(date) !== date).map(nearest));
  if (sources.size > 0 && repeating.length > 0) {
    notes.push(
      `The case has no figures for the new days in ${filesOf(repeating)}, so they repeat its ${[...sources].join(' and ')}.`,
    );
  }
  const dropped = standing.filter((series) => !usable.includes(series));
  if (dropped.length > 0) notes.push(`Left out, since they go with the case's own load: ${filesOf(dropped)}.`);
  return [
    ...repeating,
    ...usable.filter((series) => isPosted(series)).flatMap((series) => carried(series, dates, (date) => date)),
  ];
}

/** The days of the new case that a posted series does not cover, on which something else stands in for it. */
function shortfalls(fitted: Series[], all: Series[]): string[] {
  const days = daysWithLoad(all);
  const loadIn = (market: string): Series[] => all.filter((one) => one.quantity === 'load' && one.market === market);
  const groups: [Series[], string][] = [
    [loadIn('real-time'), 'Real time follows the forecast where there is no actual load'],
    [loadIn('day-ahead'), "The day-ahead market knows each hour's actual load where there is no forecast"],
  ];
  const limits = fitted.filter(({ quantity }) => quantity !== 'load');
  if (limits.length === fitted.length) groups.length = 0;
  if (limits.length > 0) groups.push([limits, "The case's own limits stand where NYISO's are missing"]);
  return groups.flatMap(([series, consequence]) => {
    const lacks = (date: DispatchDate): boolean =>
      series.length === 0 || series.some((one) => meanOver(one, dispatchDay(date)) === undefined);
    const dates = days ? datesIn(days).filter(lacks) : [];
    return dates.length > 0 ? `${consequence}: ${someOf(dates)}.` : [];
  });
}

/** Writes a copy of a case that has NYISO's load, forecast and limits for its own. Gives what was assumed. */
export async function importPostings(paths: readonly string[], base: string, out: string): Promise<string[]> {
  const { series: posted, warnings: notes } = await readPostedSeries(paths);
  const loads = posted.filter(({ quantity }) => quantity === 'load');
  const { folder, sheets, series: own } = await readBase(await caseFolderAt(base), loads.length === 0);
  refuseIfAny(folder.problems);
  const fitted = [
    ...fitLoad(loads, sheets, own, notes),
    ...fitLimits(
      posted.filter((one) => !loads.includes(one)),
      sheets,
      notes,
    ),
  ];
  refuseIfAny(folder.problems);
  const series = [...fitted, ...ownOnNewDays(own, fitted, notes)];
  notes.push(...shortfalls(fitted, series));

  const files = new Map<string, string | Uint8Array>(seriesFiles(series));
  for (const file of CASE_FILES) {
    if (folder.has(file) && !SERIES_TABLES.some((table) => table.file === file))
      files.set(file, await readFile(folder.pathOf(file)));
  }
  await writeNewFolder(out, files);
  return notes;
}
