import { operation, option } from '../formats/wording.js';
import { dateOf, type Instant, isoTime } from '../market/calendar/time.js';
import type { BillQuestion } from '../market/explain/bill.js';
import type { Explanation } from '../market/explain/explanation.js';
import { explainBill } from '../record/results/bills.js';
import { openDay, readHour, readInterval } from '../record/results/periods.js';
import { answer, type Question, UnknownNameError } from '../record/results/questions.js';
import type { RunRecord } from '../record/run-record.js';
import { NotReadyError, UsageError } from './errors.js';
import { parseMoment } from './moment.js';

/** What to explain. With nothing named, it is the real-time price of the highest-priced zone. */
export type Subject = Question & Partial<Omit<BillQuestion, 'period'>> & { dayAhead?: boolean };

async function explainPeriod(record: RunRecord, at: Instant, options: Subject): Promise<Explanation> {
  const day = await openDay(record, dateOf(at));
  const period = await (options.dayAhead ? readHour : readInterval)(day, at);
  if (period) return answer(day, period, options);
  throw new NotReadyError(`Run ${record.id} has not posted ${isoTime(at)} yet. See ${operation('status', record.id)}`);
}

function checkSubject({ location, unit, transaction, account, charge, item }: Subject): void {
  if ([location, unit, transaction, account].filter((name) => name !== undefined).length > 1) {
    throw new UsageError(
      `Ask one thing at a time: a location, ${option('unit')}, ${option('transaction')} or ${option('account')}.`,
    );
  }
  if (charge !== undefined && account === undefined)
    throw new UsageError(`${option('charge')} needs ${option('account')}, to say whose bill.`);
  if (item !== undefined && charge === undefined)
    throw new UsageError(`${option('item')} needs ${option('account')} and ${option('charge')}.`);
}

export async function explain(record: RunRecord, time: string, options: Subject): Promise<Explanation> {
  checkSubject(options);
  const dates = (await record.manifest()).days.map(({ date }) => date);
  const { account, charge, item } = options;
  const period = (): string => (/^\d{4}-\d\d(-\d\d)?$/.test(time) ? time : isoTime(parseMoment(time, dates)));
  const asking =
    account === undefined
      ? explainPeriod(record, parseMoment(time, dates), options)
      : explainBill(record, { account, period: period(), charge, item });
  return asking.catch((error) => {
    throw error instanceof UnknownNameError ? new UsageError(error.message) : error;
  });
}
