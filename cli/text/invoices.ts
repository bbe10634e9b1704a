import { periodText } from '../../formats/billing/invoice-page.js';
import { clockLabel, contains } from '../../market/calendar/time.js';
import { sum, sumOf } from '../../market/numbers.js';
import { type Invoice, isWholeOf, rateOf } from '../../market/settlement/billing/invoice.js';
import { CHARGES } from '../../market/settlement/ledger/charges.js';
import type { Entry } from '../../market/settlement/ledger/ledger.js';
import { amount, dollars } from '../../market/words.js';
import type { OpenedLine } from '../../runs/billing/invoices.js';
import { paragraphs, table } from './format.js';

const FIGURES = ['MWh', '$/MWh', 'Amount'];

function figures(quantity: number, usd: number, decimals = 2): string[] {
  const rate = rateOf(quantity, usd);
  return [quantity === 0 ? '' : amount(quantity, 3), rate === undefined ? '' : amount(rate, 4), dollars(usd, decimals)];
}

function monthTotals(invoices: Invoice[]): string {
  const rows = [...invoices, { account: 'Total', cents: sumOf(invoices, ({ cents }) => cents) }].map(
    ({ account, cents }) => [account, dollars(cents / 100, 2)],
  );
  return `${periodText(invoices[0])}\n${table('lr', [['Account', 'Paid to it'], ...rows])}`;
}

export function totalsText(invoices: Invoice[]): string {
  const months = [...new Set(invoices.map(({ month }) => month))];
  return paragraphs(...months.map((month) => monthTotals(invoices.filter((invoice) => invoice.month === month))));
}

export function invoiceText(invoice: Invoice): string {
  const { account, lines, cents, notes } = invoice;
  const rows = lines.map((line) => [line.charge, line.item, line.section, ...figures(line.quantity, line.cents / 100)]);
  const total = [cents < 0 ? 'Due to the ISO' : 'Due to the customer', '', '', '', '', dollars(cents / 100, 2)];
  return paragraphs(
    `${account}, ${periodText(invoice)}\n${table('lllrrr', [['Charge', 'Item', 'Section', ...FIGURES], ...rows, total])}`,
    notes.join('\n'),
  );
}

/** One day of one line, opened to its hours and their intervals. */
export function openedText({ day: { date, hours }, line }: OpenedLine): string {
  const { title, section, period, inputs: names } = CHARGES[line.charge];
  const inputsOf = ({ inputs }: Entry): string[] => inputs.map((value) => amount(value, 4).replace(/\.?0+$/, ''));
  const entryRow = (entry: Entry): string[] => [
    `  ${clockLabel(entry.start).slice(0, -6)} to ${clockLabel(entry.end).slice(0, -6)}`,
    ...figures(entry.quantity, entry.amount, 4),
    ...inputsOf(entry),
  ];
  const hourRows = (): string[][] =>
    hours.flatMap((hour, h) => {
      if (line.cents[h] === 0 && line.quantities[h] === 0) return [];
      const entries = line.entries.filter(({ start }) => contains(hour, start));
      const row = [`Hour from ${clockLabel(hour.start)}`, ...figures(line.quantities[h], line.cents[h] / 100)];
      return isWholeOf(hour, entries) ? [[...row, ...inputsOf(entries[0])]] : [row, ...entries.map(entryRow)];
    });
  const total = ['Day', ...figures(sum(line.quantities), sum(line.cents) / 100)];
  const rows = [['', ...FIGURES, ...names], ...(period === 'hour' ? hourRows() : line.entries.map(entryRow)), total];
  return `${[title, line.item, date].filter(Boolean).join(', ')} (${section})\n${table('l'.padEnd(rows[0].length, 'r'), rows)}`;
}
