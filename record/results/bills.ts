import { quote } from '../../formats/suggest.js';
import { contains, isoTime } from '../../market/calendar/time.js';
import {
  type BillExplanation,
  type BillQuestion,
  explainDayLine,
  explainHourLine,
  explainLines,
  explainMonthLine,
  inHour,
} from '../../market/explain/bill.js';
import { notesOf } from '../../market/explain/explanation.js';
import { CHARGES } from '../../market/settlement/ledger/charges.js';
import { keyOf, type LedgerLine, type Note, type TracedLine } from '../../market/settlement/ledger/ledger.js';
import type { RunRecord } from '../run-record.js';
import {
  latestVersionNumber,
  readBill,
  readSettlement,
  readVersion,
  type SettlementVersion,
  traceSettlement,
} from '../settlement/versions.js';
import { named, UnknownNameError } from './questions.js';

export async function latestSettlement(record: RunRecord): Promise<SettlementVersion> {
  return readVersion(record, await latestVersionNumber(record));
}

/** The lines that a question is about, and the question with its names as the ledger spells them. */
function choose(all: LedgerLine[], asked: BillQuestion): { question: BillQuestion; lines: LedgerLine[] } {
  let lines = all;
  const question = { ...asked };
  for (const field of ['account', 'charge', 'item'] as const) {
    const name = asked[field];
    if (name === undefined) continue;
    question[field] = named(`${field} on that bill called`, name, lines, (line) => line[field])[field];
    lines = lines.filter((line) => line[field] === question[field]);
  }
  const isOneLine = asked.charge !== undefined && lines.length === 1;
  return { question: { ...question, item: isOneLine ? lines[0].item : undefined }, lines };
}

function withNotes(explanation: BillExplanation, notes: Note[]): BillExplanation {
  const own = notes.filter(({ account = explanation.account }) => account === explanation.account);
  return { ...explanation, notes: [...explanation.notes, ...notesOf(['Notes', own.map(({ text }) => text)])] };
}

async function explainMonth(
  record: RunRecord,
  version: SettlementVersion,
  billRef: string,
  asked: BillQuestion,
): Promise<BillExplanation> {
  const bill = await readBill(record, billRef);
  const { question, lines } = choose([...bill.dayTotals, ...bill.lines], asked);
  if (question.item === undefined) return withNotes(explainLines(question, lines), bill.notes);
  const days = [];
  for (const { date, settlement } of version.days.filter((day) => bill.dates.includes(day.date))) {
    const line = (await readSettlement(record, settlement)).lines.find((one) => keyOf(one) === keyOf(lines[0]));
    if (line) days.push({ ...line, date });
  }
  return explainMonthLine(question, lines[0], days);
}

async function explainDay(
  record: RunRecord,
  version: SettlementVersion,
  day: SettlementVersion['days'][number],
  asked: BillQuestion,
): Promise<BillExplanation> {
  const { hours, ...settlement } = await readSettlement(record, day.settlement);
  const { question, lines } = choose(settlement.lines, asked);
  const hourly = lines.filter(({ charge }) => CHARGES[charge].period === 'hour');
  const asksHour = asked.period !== day.date && hourly.length > 0;
  const h = asksHour ? hours.findIndex((hour) => contains(hour, Date.parse(asked.period) / 1000)) : -1;
  question.period = h < 0 ? day.date : isoTime(hours[h].start);
  if (question.item === undefined) {
    return h < 0
      ? withNotes(explainLines(question, lines), settlement.notes)
      : explainLines(
          question,
          hourly.map((line) => inHour(line, h)),
        );
  }
  const traced = await traceSettlement(record, version, day.date, (account) => account === question.account);
  const line = traced.lines.find((one) => keyOf(one) === keyOf(lines[0])) as TracedLine;
  return h < 0 ? explainDayLine(question, line, hours) : explainHourLine(question, line, hours[h], h);
}

/** From the run's latest settlement, unless given another. A line opens to days, a day to hours, and an hour to intervals. */
export async function explainBill(
  record: RunRecord,
  asked: BillQuestion,
  from?: SettlementVersion,
): Promise<BillExplanation> {
  const version = from ?? (await latestSettlement(record));
  const month = version.months.find((one) => one.month === asked.period);
  if (month) return explainMonth(record, version, month.bill, asked);
  const day = version.days.find(({ date }) => date === asked.period.split('T')[0]);
  if (day) return explainDay(record, version, day, asked);
  const settled =
    version.days.length > 0
      ? `It has settled ${version.days[0].date} to ${version.days.at(-1)?.date}.`
      : 'It has settled no day yet.';
  throw new UnknownNameError(`Run ${record.id} has no bill for ${quote(asked.period)}. ${settled}`);
}
