import { statSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { note, type Outcome, UsageError } from '../../cli/command.js';
import { count, dollars, paragraphs, printable, shortPath, table } from '../../cli/text/format.js';
import { invoiceText } from '../../cli/text/invoices.js';
import { checkedCsv, LEDGER_HEADER, ledgerLines } from '../../formats/billing/ledger-csv.js';
import { participantPositions } from '../../formats/billing/shadow/positions.js';
import { PRICES_FOLDER, readParticipant } from '../../formats/billing/shadow/read-participant.js';
import { writeInvoices } from '../../formats/billing/write-invoices.js';
import { readPostedPrices } from '../../formats/nyiso/read-prices.js';
import { isoTime } from '../../market/calendar/time.js';
import { NO_BILLING } from '../../market/case/billing.js';
import { invoicesOf } from '../../market/settlement/billing/invoice.js';
import { toCents } from '../../market/settlement/ledger/ledger.js';
import { budgetRate } from '../../market/settlement/schedule-1/rates.js';
import { type CheckedLine, checkBill, type Shadow, settleShadow } from '../../market/settlement/shadow/shadow.js';
import { makeOutFolder } from '../find.js';

interface SettleOptions {
  prices?: string[];
  customer?: string;
  tolerance: number;
  out?: string;
}

interface Check {
  agreed: number;
  differing: CheckedLine[];
  unchecked: CheckedLine[];
}

function sortOut(lines: CheckedLine[], toleranceCents: number): Check {
  const unchecked = lines.filter(({ ownCents }) => ownCents === undefined);
  const differing = lines.filter(({ cents = 0, ownCents = cents }) => Math.abs(cents - ownCents) > toleranceCents);
  return { agreed: lines.length - unchecked.length - differing.length, differing, unchecked };
}

function checkText({ agreed, differing, unchecked }: Check): string {
  const usd = (cents: number | undefined): string => (cents === undefined ? 'not billed' : dollars(cents / 100, 2));
  const rows = differing.map(({ start, charges, item = '', cents, ownCents = 0 }) => [
    ...[isoTime(start).slice(0, 16).replace('T', ' '), charges.join(' + '), item],
    ...[cents, ownCents, (cents ?? 0) - ownCents].map(usd),
  ]);
  const heading = `Against the ISO's bill: ${count(agreed, 'line agrees', 'lines agree')}, ${count(differing.length, 'differs', 'differ')}.`;
  return [
    heading,
    ...(rows.length > 0
      ? [table('lllrrr', [['From', 'Charge', 'Position', 'ISO', 'Worked out', 'Difference'], ...rows])]
      : []),
    ...(unchecked.length > 0
      ? [
          `Not checked, since these figures cannot give them: ${[...new Set(unchecked.flatMap(({ charges }) => charges))].join(', ')}.`,
        ]
      : []),
  ].join('\n');
}

async function writeFiles(
  { days, months }: Shadow,
  checked: CheckedLine[] | undefined,
  out: string,
): Promise<string[]> {
  const periods = [...days, ...months.map(({ month, lines }) => ({ date: month, lines }))];
  writeFileSync(join(out, 'ledger.csv'), LEDGER_HEADER + periods.map(ledgerLines).join(''));
  if (checked) writeFileSync(join(out, 'check.csv'), checkedCsv(checked));
  const files = checked ? ['ledger.csv', 'check.csv'] : ['ledger.csv'];
  for (const bill of months) {
    const issue = { version: 'shadow', remark: "worked out from posted prices, and not the ISO's own" };
    files.push(
      ...(await writeInvoices(
        out,
        invoicesOf(bill, []),
        issue,
        async (date) => days[days.findIndex((day) => day.date === date)],
      )),
    );
  }
  return files;
}

export async function settleParticipant(folder: string, options: SettleOptions): Promise<Outcome> {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new UsageError(
      `There is no folder ${folder}. Name one that holds positions.csv; examples/shadow-settlement shows how.`,
    );
  }
  const participant = await readParticipant(folder);
  for (const warning of participant.warnings) note(`Warning: ${printable(warning)}`);
  const names = participant.positions.flatMap(({ location, source, sink, zone }) =>
    [location, source, sink, zone].filter((name) => name !== undefined),
  );
  const prices = await readPostedPrices(options.prices ?? [join(folder, PRICES_FOLDER)], names, participant.dates);
  for (const warning of prices.warnings) note(`Warning: ${warning}`);
  const customer = options.customer ?? basename(resolve(folder));
  const billing = { ...NO_BILLING, years: participant.years };
  const shadow = settleShadow(
    participant.dates.map((date) => participantPositions(participant, customer, prices, date)),
    billing,
  );

  const invoices = shadow.months.flatMap((bill) => invoicesOf(bill, []));
  const hasBudget = participant.dates.every((date) => budgetRate(billing, Number(date.slice(0, 4))) !== undefined);
  const checked = participant.billed && checkBill(shadow, participant.billed, hasBudget);
  const check = checked && sortOut(checked, toCents(options.tolerance));
  const out = options.out === undefined ? undefined : makeOutFolder(options.out);
  const files = out === undefined ? undefined : await writeFiles(shadow, checked, out);
  const text = paragraphs(
    ...invoices.map(invoiceText),
    check && checkText(check),
    out && `Wrote to ${shortPath(out)}: ${files?.join(', ')}`,
  );
  const timed = (lines: CheckedLine[]): object[] =>
    lines.map((line) => ({ ...line, start: isoTime(line.start), end: isoTime(line.end) }));
  const json = {
    invoices,
    check: check && { ...check, differing: timed(check.differing), unchecked: timed(check.unchecked) },
    out,
    files,
  };
  return { json, text: printable(text) || 'These positions give no charge and no payment.' };
}
