import { clockLabel, HOUR, type Span } from '../../market/calendar/time.js';
import { posted, sum, sumOf } from '../../market/numbers.js';
import { type Invoice, type InvoiceLine, isWholeOf, rateOf } from '../../market/settlement/billing/invoice.js';
import { daysIn } from '../../market/settlement/inputs/months.js';
import { CHARGE_GROUPS, CHARGES } from '../../market/settlement/ledger/charges.js';
import {
  type BillingUnits,
  type DayDetail,
  type Entry,
  isIsoAccount,
  keyOf,
  type TracedLine,
} from '../../market/settlement/ledger/ledger.js';
import { isMeasured, MEASURES } from '../../market/settlement/schedule-1/measures.js';
import { amount } from '../../market/words.js';
import { INVOICE_SCRIPT, INVOICE_STYLE } from './invoice-assets.js';

/** Which settlement an invoice belongs to, such as "1" or "shadow", and what to say of it. */
export interface Issue {
  version: string;
  remark?: string;
}

function escaped(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function figure(value: number | undefined, decimals: number): string {
  return value === undefined ? '' : amount(value, decimals).replace('-', '−');
}

function monthName(month: string): string {
  return new Date(`${month}-01`).toLocaleString('en-US', { month: 'long', year: 'numeric', timeZone: 'UTC' });
}

/** Such as "July 2019, part month: 2019-07-16 to 2019-07-18, 3 of 31 days". */
export function periodText({ month, dates, partMonth }: Pick<Invoice, 'month' | 'dates' | 'partMonth'>): string {
  const range = dates.length === 1 ? dates[0] : `${dates[0]} to ${dates.at(-1)}`;
  return monthName(month) + (partMonth ? `, part month: ${range}, ${dates.length} of ${daysIn(month)} days` : '');
}

function head(
  title: string,
  invoice: Pick<Invoice, 'month' | 'dates' | 'partMonth'>,
  { version, remark }: Issue,
): string {
  return `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escaped(title)}, ${monthName(invoice.month)}</title><style>${INVOICE_STYLE}</style>
<h1>${escaped(title)}</h1>
<p>${periodText(invoice)}<br>Settlement version ${escaped(remark ? `${version}: ${remark}` : version)}</p>\n`;
}

function lineRow(line: InvoiceLine, k: number): string {
  const { charge, title, item, section, quantity, rate, cents, lossCents, congestionCents } = line;
  const { period, inputs } = CHARGES[charge];
  const opens = period !== 'month' || (isMeasured(charge) && quantity !== 0);
  const label = opens ? `<button aria-expanded="false">${title}</button>` : `<span class="plain">${title}</span>`;
  const parts = Object.entries({ losses: lossCents, congestion: congestionCents }).flatMap(([name, part]) =>
    part ? `${name} ${figure(part / 100, 2)}` : [],
  );
  const cells = [figure(quantity || undefined, 3), figure(rate, 4), figure(cents / 100, 2)];
  return `<tr data-line="${k}" data-inputs="${escaped(inputs.join('|'))}"><td>${label}${parts.length > 0 ? `<small>of which ${parts.join(', ')}</small>` : ''}<td>${escaped(item)}<td>${section}<td>${cells.join('<td>')}\n`;
}

/** The printable invoice. Each day's `invoiceDay` is appended to it, and then `INVOICE_END`. */
export function invoiceStart(invoice: Invoice, issue: Issue): string {
  const { account, name, lines, cents, notes } = invoice;
  const groups = CHARGE_GROUPS.map((group) => {
    const rows = lines.map((line, k) => (line.group === group ? lineRow(line, k) : '')).join('');
    const subtotal = sumOf(lines, (line) => (line.group === group ? line.cents : 0));
    return (
      rows && `<tbody><tr class="group"><th colspan="5">${group}<td>${figure(subtotal / 100, 2)}\n${rows}</tbody>\n`
    );
  });
  const due = isIsoAccount(account) ? 'Balance' : cents < 0 ? 'Due to the ISO' : 'Due to the customer';
  return `${head(`Invoice: ${name ? `${name} (${account})` : account}`, invoice, issue)}<p class="due">${due}: $${figure((isIsoAccount(account) ? cents : Math.abs(cents)) / 100, 2)}</p>
<table><thead><tr><th>Charge<th>Item<th>Section<th>Quantity, MWh<th>Mean rate, $/MWh<th>Amount, $</thead>
${groups.join('')}<tbody><tr class="total"><th colspan="5">Total<td>${figure(cents / 100, 2)}</tbody></table>
<ul>${notes.map((note) => `<li>${escaped(note)}`).join('')}
<li>Positive amounts are paid to the customer, and negative ones are charged. Energy bought has a negative quantity.
<li>Each hour of a line is rounded to the cent. A section marked "assumed" is a rule that the tariff text only points to.
<li class="screen">Open a line for its days, hours and intervals. What is open is printed.</ul>\n`;
}

/** A row of the page's detail: its label, quantity, rate and amount, and its inputs or the rows under it. */
type Detail = [string, number, number | null, number, (number[] | Detail[])?];

function detail(label: string, quantity: number, dollars: number, more?: Detail[4]): Detail {
  const rate = rateOf(quantity, dollars);
  const row: Detail = [label, posted(quantity), rate === undefined ? null : posted(rate), posted(dollars)];
  if (more && more.length > 0) row.push(more);
  return row;
}

function dayDetail(
  { date, hours }: DayDetail,
  line: TracedLine,
  labelOf: (start: number, end?: number) => string,
): Detail {
  const within = (span: Span, entries: Entry[]): Detail[4] =>
    isWholeOf(span, entries)
      ? entries[0].inputs.map(posted)
      : entries.map(({ start, end, quantity, amount, inputs }) =>
          detail(labelOf(start, end), quantity, amount, inputs.map(posted)),
        );
  const [quantity, dollars] = [sum(line.quantities), sum(line.cents) / 100];
  const [{ start }, { end }] = [hours[0], hours[hours.length - 1]];
  if (CHARGES[line.charge].period === 'day')
    return detail(date, quantity, dollars, within({ start, end }, line.entries));
  const byHour = hours.map((): Entry[] => []);
  for (const entry of line.entries) byHour[Math.floor((entry.start - start) / HOUR)].push(entry);
  const hourRows = hours
    .map((hour, h) => detail(labelOf(hour.start), line.quantities[h], line.cents[h] / 100, within(hour, byHour[h])))
    .filter((_, h) => line.cents[h] !== 0 || line.quantities[h] !== 0);
  return detail(date, quantity, dollars, hourRows);
}

/** A day's billing units under a monthly charge, at the month's rate. */
function unitsDetail(date: string, { charge, rate = 0 }: InvoiceLine, units?: BillingUnits): Detail | undefined {
  const mwh = units && isMeasured(charge) ? MEASURES[charge](units) : 0;
  return mwh === 0 ? undefined : detail(date, mwh, mwh * rate);
}

/** Makes the data that one day adds to each invoice's page. */
export function invoiceDay(day: DayDetail): (invoice: Invoice) => string {
  const lines = new Map(day.lines.map((line) => [keyOf(line), line]));
  const units = new Map(day.units.map((own) => [own.customer, own]));
  const labels = new Map<number, { end?: number; text: string }>();
  const time = (at: number): string => clockLabel(at).slice(0, -6);
  /** An interval, or without `end` an hour. */
  const labelOf = (start: number, end?: number): string => {
    const key = end === undefined ? -start : start;
    let label = labels.get(key);
    if (!label || label.end !== end) {
      label = { end, text: end === undefined ? `Hour from ${clockLabel(start)}` : `${time(start)}–${time(end)}` };
      labels.set(key, label);
    }
    return label.text;
  };
  return ({ account, lines: billed }) => {
    const details = billed.flatMap((billedLine, k) => {
      const { charge, item } = billedLine;
      const line = lines.get(keyOf({ account, charge, item }));
      const row = line ? dayDetail(day, line, labelOf) : unitsDetail(day.date, billedLine, units.get(account));
      return row ? `"${k}":${JSON.stringify(row)}` : [];
    });
    // It holds numbers and times alone, never a user's text.
    return `<script type="application/json">{${details.join(',')}}</script>\n`;
  };
}

export const INVOICE_END = `<script>${INVOICE_SCRIPT}</script></html>\n`;

/** Links to a month's invoices. `fileOf` gives an account's file name, without its extension. */
export function invoiceIndex(invoices: Invoice[], issue: Issue, fileOf: (account: string) => string): string {
  const rows = (iso: boolean): string =>
    invoices
      .filter(({ account }) => isIsoAccount(account) === iso)
      .map(
        ({ account, cents }) =>
          `<tr><td><a href="${fileOf(account)}.html">${escaped(account)}</a><td><a href="${fileOf(account)}.csv">CSV</a><td>${figure(cents / 100, 2)}\n`,
      )
      .join('');
  return `${head('Invoices', invoices[0], issue)}<table><thead><tr><th>Account<th><th>Paid to it, $</thead>
<tbody>${rows(false)}</tbody><tbody><tr class="group"><th colspan="3">The ISO's own accounts\n${rows(true)}</tbody>
<tbody><tr class="total"><th colspan="2">Total<td>${figure(sumOf(invoices, ({ cents }) => cents) / 100, 2)}</tbody></table></html>\n`;
}
