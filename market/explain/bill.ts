import { contains, dateOf, HOUR, isoTime, type Span } from '../calendar/time.js';
import { posted, sum, sumOf } from '../numbers.js';
import { CHARGES, type ChargeId } from '../settlement/ledger/charges.js';
import type { Entry, LedgerLine, TracedLine } from '../settlement/ledger/ledger.js';
import { dollars } from '../words.js';
import { type Explanation, notesOf, type Part } from './explanation.js';
import { clock } from './period.js';
import { trimmed } from './words.js';

/** An account's amounts in a month, a day or an hour: all of them, one charge's, or one line's. */
export interface BillQuestion {
  account: string;
  /** 2019-07, 2019-07-18, or an ISO time in the hour. */
  period: string;
  charge?: string;
  item?: string;
}

export interface BillPart extends Part {
  section?: string;
  /** What `detail` says in words, by name. */
  figures?: Record<string, number>;
  /** The narrower question that opens this part, or else the interval or hour whose prices it used. */
  opens?: BillQuestion;
  priced?: { time: string; market: 'real-time' | 'day-ahead' };
}

/** Positive amounts are paid to the account. */
export interface BillExplanation extends Explanation, BillQuestion {
  parts: BillPart[];
  amount: number;
}

type Amounts = Pick<LedgerLine, 'charge' | 'quantities' | 'cents'>;

function lineName({ charge, item }: Pick<LedgerLine, 'charge' | 'item'>): string {
  return item === '' ? CHARGES[charge].title : `${CHARGES[charge].title} (${item})`;
}

/** Quantity and rate. A guarantee makes up a shortfall, so it has no rate. */
function working(
  charge: ChargeId,
  quantity: number,
  usd: number,
  at: '×' | 'at a mean of',
): Required<Pick<BillPart, 'detail' | 'figures'>> {
  if (quantity === 0) return { detail: '', figures: {} };
  const [MWh, rate] = [posted(quantity), posted(usd / quantity)];
  const mwh = `${trimmed(MWh, 4)} MWh`;
  if (CHARGES[charge].inputs.includes('bid cost')) return { detail: mwh, figures: { MWh } };
  return { detail: `${mwh} ${at} ${dollars(rate, 4)}/MWh`, figures: { MWh, '$/MWh': rate } };
}

function partOf(kind: string, label: string, { charge, quantities, cents }: Amounts, opens?: BillQuestion): BillPart {
  const amount = sum(cents) / 100;
  return { kind, label, amount, ...working(charge, sum(quantities), amount, 'at a mean of'), opens };
}

/** The same line in one hour alone. */
export function inHour<Line extends LedgerLine>(line: Line, h: number): Line {
  const only = { quantities: [line.quantities[h]], cents: [line.cents[h]] };
  return { ...line, ...only, lossCents: undefined, congestionCents: undefined };
}

function explanationOf(question: BillQuestion, cents: number, parts: BillPart[], line?: LedgerLine): BillExplanation {
  const { account, period } = question;
  const amount = cents / 100;
  const when = period.includes('T')
    ? `the hour from ${period.slice(11, 16)} (UTC${period.slice(19)}) on ${period.slice(0, 10)}`
    : period;
  const largest = parts.reduce((best, part) => (Math.abs(part.amount) > Math.abs(best.amount) ? part : best), parts[0]);
  const what = line ? ` for ${lineName(line)}` : question.charge ? ` under ${question.charge}` : '';
  const most = parts.length > 1 ? ` The largest part is ${largest.label}, at ${dollars(largest.amount, 2)}.` : '';
  const components = { 'Marginal losses': line?.lossCents, Congestion: line?.congestionCents };
  return {
    ...question,
    amount,
    title: [account, line && lineName(line), when].filter(Boolean).join(', '),
    summary: `${period.length === 'YYYY-MM-DD'.length ? 'On' : 'In'} ${when}, ${account} is ${cents < 0 ? 'charged' : 'paid'} ${dollars(Math.abs(amount), 2)}${what}.${most}`,
    unit: '$',
    total: { label: cents < 0 ? 'Charged' : 'Paid', amount, detail: line && `Tariff ${CHARGES[line.charge].section}` },
    parts,
    notes: notesOf([
      'Within this amount',
      Object.entries(components).map(([name, part]) => !!part && `${name}: ${dollars(part / 100, 2)}.`),
    ]),
  };
}

/** Several lines, each of which opens. */
export function explainLines(question: BillQuestion, lines: LedgerLine[]): BillExplanation {
  const order = Object.keys(CHARGES);
  const parts = lines
    .filter(({ cents, quantities }) => sum(cents) !== 0 || sum(quantities) !== 0)
    .sort((a, b) => order.indexOf(a.charge) - order.indexOf(b.charge))
    .map((line) => {
      const { charge, item } = line;
      const part = partOf('line', lineName(line), line, { ...question, charge, item });
      const { section } = CHARGES[charge];
      return { ...part, section, detail: [part.detail, `${charge}, ${section}`].filter(Boolean).join('; ') };
    });
  return explanationOf(
    question,
    sumOf(lines, ({ cents }) => sum(cents)),
    parts,
  );
}

/** One line of a month, day by day. A monthly charge has no days. */
export function explainMonthLine(
  question: BillQuestion,
  line: LedgerLine,
  days: (Amounts & { date: string })[],
): BillExplanation {
  const parts = days.map((day) => partOf('day', day.date, day, { ...question, period: day.date }));
  return explanationOf(
    question,
    sum(line.cents),
    parts.length > 0 ? parts : [partOf('month', 'By the month', line)],
    line,
  );
}

function entryPart(charge: ChargeId, { start, end, quantity, amount, inputs }: Entry): BillPart {
  const named = inputs.map((value, k) => [CHARGES[charge].inputs[k], posted(value)] as const);
  const { detail, figures } = working(charge, quantity, amount, '×');
  const dayAhead = charge.startsWith('day-ahead') || ['tcc-payment', 'congestion-rent'].includes(charge);
  const market = dayAhead ? 'day-ahead' : 'real-time';
  return {
    kind: 'entry',
    label: end - start > HOUR ? dateOf(start) : `${clock(start)} to ${clock(end)}`,
    amount: posted(amount),
    detail: [detail, named.map(([name, value]) => `${name} ${trimmed(value, 4)}`).join(', ')]
      .filter(Boolean)
      .join('; '),
    figures: { ...figures, ...Object.fromEntries(named) },
    priced: end - start <= HOUR ? { time: isoTime(start), market } : undefined,
  };
}

/** The steps of a line's arithmetic, and whatever takes their sum to the cents that were billed. */
function explainEntries(question: BillQuestion, line: TracedLine, entries: Entry[]): BillExplanation {
  if (entries.length === 0)
    return explanationOf(question, sum(line.cents), [partOf('whole', 'As a whole', line)], line);
  const parts = entries.map((entry) => entryPart(line.charge, entry));
  const amount = posted(sum(line.cents) / 100 - sumOf(parts, (part) => part.amount));
  const rest =
    Math.abs(amount) < 0.05
      ? { kind: 'rounding', label: 'Rounding', detail: 'Amounts are billed in whole cents' }
      : CHARGES[line.charge].group === 'Guarantees and demand response'
        ? { kind: 'floor', label: 'Floor at zero', detail: 'A guarantee is never a charge' }
        : { kind: 'unexplained', label: 'Not itemized', detail: 'The steps above do not account for this' };
  return explanationOf(question, sum(line.cents), amount === 0 ? parts : [...parts, { ...rest, amount }], line);
}

/** One line of a day: its hours, or the terms of a charge that is made by the day. */
export function explainDayLine(question: BillQuestion, line: TracedLine, hours: Span[]): BillExplanation {
  if (CHARGES[line.charge].period !== 'hour') return explainEntries(question, line, line.entries);
  const parts = hours.flatMap(({ start, end }, h) =>
    line.cents[h] === 0 && line.quantities[h] === 0
      ? []
      : partOf('hour', `${clock(start)} to ${clock(end)}`, inHour(line, h), { ...question, period: isoTime(start) }),
  );
  return explanationOf(question, sum(line.cents), parts, line);
}

/** One hour of a line, interval by interval. */
export function explainHourLine(question: BillQuestion, line: TracedLine, hour: Span, h: number): BillExplanation {
  return explainEntries(
    question,
    inHour(line, h),
    line.entries.filter(({ start }) => contains(hour, start)),
  );
}
