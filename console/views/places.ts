import { quote } from '../../formats/suggest.js';
import { dateOf, type Instant } from '../../market/calendar/time.js';
import type { Period } from '../../market/explain/period.js';
import { openDay, readHour, readInterval, type StoredDay } from '../../record/results/periods.js';
import { UnknownNameError } from '../../record/results/questions.js';
import type { RunRecord } from '../../record/run-record.js';
import type { Params } from './address.js';
import type { Catalog } from './catalog.js';

export async function dayOf(record: RunRecord, date = ''): Promise<StoredDay> {
  const { days } = await record.manifest();
  if (days.some((day) => day.date === date)) return openDay(record, date);
  throw new UnknownNameError(
    `${quote(date)} is not a day of run ${record.id}, which covers ${days[0].date} to ${days.at(-1)?.date}.`,
  );
}

export interface Moment {
  record: RunRecord;
  day: StoredDay;
  at: Instant;
  isDayAhead: boolean;
}

/** A time must have its offset, or it would be read in the zone of whichever machine serves it. */
export function instantOf(time: string): Instant {
  const at = /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d)?(Z|[+-]\d\d:\d\d)$/.test(time) ? Date.parse(time) / 1000 : Number.NaN;
  if (Number.isNaN(at)) throw new UnknownNameError(`${quote(time)} is not a time like 2019-07-18T17:35-04:00.`);
  return at;
}

export async function momentOf(catalog: Catalog, { run, time = '', market }: Params): Promise<Moment> {
  const record = await catalog.record(run);
  const at = instantOf(time);
  return { record, at, day: await dayOf(record, dateOf(at)), isDayAhead: market === 'day-ahead' };
}

export function periodAt({ day, at, isDayAhead }: Moment): Promise<Period | undefined> {
  return (isDayAhead ? readHour : readInterval)(day, at);
}

export async function postedPeriodAt(moment: Moment): Promise<Period> {
  const period = await periodAt(moment);
  if (!period) throw new UnknownNameError(`Run ${moment.record.id} has not posted that time yet.`);
  return period;
}
