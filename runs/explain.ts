import { type Outcome, UsageError } from '../cli/command.js';
import type { StoreOptions } from '../cli/options.js';
import { commandLine, paragraphs, table } from '../cli/text/format.js';
import { dateOf, type Instant, isoTime } from '../market/calendar/time.js';
import type { BillQuestion } from '../market/explain/bill.js';
import { type Explanation, shownParts } from '../market/explain/explanation.js';
import { figure } from '../market/explain/words.js';
import { explainBill } from '../record/results/bills.js';
import { openDay, readHour, readInterval } from '../record/results/periods.js';
import { answer, type Question, UnknownNameError } from '../record/results/questions.js';
import type { RunRecord } from '../record/run-record.js';
import { findRun } from './find.js';
import { parseMoment } from './moment.js';

type Options = Question & StoreOptions & Partial<BillQuestion> & { dayAhead?: boolean };

const WIDTH = 110;

function wrapped(text: string, first = '', rest = first): string {
  const lines = text.match(new RegExp(`\\S.{0,${WIDTH - first.length - 1}}(?=\\s|$)|\\S+`, 'g')) ?? [];
  return lines.map((line, k) => (k === 0 ? first : rest) + line).join('\n');
}

function textOf(explanation: Explanation): string {
  const { title, summary, unit, total, parts, notes } = explanation;
  const shown = shownParts(parts, total.amount);
  const rows = shown.map(({ label, amount, detail }) => [label, figure(amount), detail]);
  const rule = '-'.repeat(Math.max(...[...shown, total].map(({ amount }) => figure(amount).length)));
  return paragraphs(
    title,
    wrapped(summary),
    table('lrl', [['', unit], ...rows, ['', rule], [total.label, figure(total.amount), total.detail ?? '']]),
    ...notes.map((note) => [note.title, ...note.lines.map((line) => wrapped(line, '  - ', '    '))].join('\n')),
  );
}

async function explainPeriod(record: RunRecord, at: Instant, options: Options): Promise<Explanation> {
  const day = await openDay(record, dateOf(at));
  const period = await (options.dayAhead ? readHour : readInterval)(day, at);
  if (period) return answer(day, period, options);
  throw new Error(`Run ${record.id} has not posted ${isoTime(at)} yet. See ${commandLine(`status ${record.id}`)}`);
}

function checkSubject({ location, unit, transaction, account, charge, item }: Options): void {
  if (location !== undefined && (unit ?? transaction ?? account) !== undefined) {
    throw new UsageError('Ask one thing at a time: a location, --unit, --transaction or --account.');
  }
  if (charge !== undefined && account === undefined)
    throw new UsageError('--charge needs --account, to say whose bill.');
  if (item !== undefined && charge === undefined) throw new UsageError('--item needs --account and --charge.');
}

export async function explain(run: string, time: string, options: Options): Promise<Outcome> {
  checkSubject(options);
  const record = await findRun(run, options);
  const dates = (await record.manifest()).days.map(({ date }) => date);
  const { account, charge, item } = options;
  const period = (): string => (/^\d{4}-\d\d(-\d\d)?$/.test(time) ? time : isoTime(parseMoment(time, dates)));
  const asking =
    account === undefined
      ? explainPeriod(record, parseMoment(time, dates), options)
      : explainBill(record, { account, period: period(), charge, item });
  const explanation = await asking.catch((error) => {
    throw error instanceof UnknownNameError ? new UsageError(error.message) : error;
  });
  return { json: { run, ...explanation }, text: textOf(explanation) };
}
