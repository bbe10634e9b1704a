import { openDay, readHour, readInterval } from '../../activities/record/periods.js';
import { answer, type Question, UnknownNameError } from '../../activities/record/questions.js';
import { dateOf, isoTime } from '../../market/calendar/time.js';
import { type Explanation, shownAmounts } from '../../market/explain/explanation.js';
import { figure } from '../../market/explain/words.js';
import { type Outcome, UsageError } from '../command.js';
import type { StoreOptions } from '../options.js';
import { commandLine, paragraphs, table } from '../text/format.js';
import { findRun } from './find.js';
import { parseMoment } from './moment.js';

type Options = Question & StoreOptions & { dayAhead?: boolean };

const WIDTH = 110;

function wrapped(text: string, first = '', rest = first): string {
  const lines = text.match(new RegExp(`\\S.{0,${WIDTH - first.length - 1}}(?=\\s|$)|\\S+`, 'g')) ?? [];
  return lines.map((line, k) => (k === 0 ? first : rest) + line).join('\n');
}

function textOf(explanation: Explanation): string {
  const { title, summary, unit, total, parts, notes } = explanation;
  const shown = shownAmounts(explanation);
  const rows = parts.map(({ label, detail }, k) => [label, figure(shown[k]), detail]);
  const rule = '-'.repeat(Math.max(...[...shown, total.amount].map((amount) => figure(amount).length)));
  return paragraphs(
    title,
    wrapped(summary),
    table('lrl', [['', unit], ...rows, ['', rule], [total.label, figure(total.amount), total.detail ?? '']]),
    ...notes.map((note) => [note.title, ...note.lines.map((line) => wrapped(line, '  - ', '    '))].join('\n')),
  );
}

export async function explain(run: string, time: string, options: Options): Promise<Outcome> {
  if (options.location !== undefined && (options.unit ?? options.transaction) !== undefined) {
    throw new UsageError('Ask one thing at a time: a location, --unit or --transaction.');
  }
  const record = await findRun(run, options);
  const dates = (await record.manifest()).days.map(({ date }) => date);
  const at = parseMoment(time, dates);
  const day = await openDay(record, dateOf(at));
  const period = await (options.dayAhead ? readHour : readInterval)(day, at);
  if (!period) throw new Error(`Run ${run} has not posted ${isoTime(at)} yet. See ${commandLine(`status ${run}`)}`);
  const explanation = await answer(day, period, options).catch((error) => {
    throw error instanceof UnknownNameError ? new UsageError(error.message) : error;
  });
  return { json: { run, ...explanation }, text: textOf(explanation) };
}
