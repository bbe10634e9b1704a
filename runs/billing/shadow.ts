import { statSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { checkedCsv, LEDGER_HEADER, ledgerLines } from '../../formats/billing/ledger-csv.js';
import { writeInvoices } from '../../formats/billing/write-invoices.js';
import { readPostedPrices } from '../../formats/nyiso/read-prices.js';
import { billWarnings, daysToSettle, rateWarnings, whyUnchecked } from '../../formats/shadow/coverage.js';
import { participantPositions } from '../../formats/shadow/positions.js';
import { PRICES_FOLDER, readParticipant } from '../../formats/shadow/read-participant.js';
import { option } from '../../formats/wording.js';
import { NO_BILLING } from '../../market/case/billing.js';
import { sumOf } from '../../market/numbers.js';
import { type Invoice, invoicesOf } from '../../market/settlement/billing/invoice.js';
import { toCents } from '../../market/settlement/ledger/ledger.js';
import { type CheckedLine, checkBill } from '../../market/settlement/shadow/check.js';
import { type Shadow, settleShadow } from '../../market/settlement/shadow/shadow.js';
import { UsageError } from '../errors.js';
import { makeOutFolder } from '../find.js';
import { type Times, timesOf } from '../results.js';

export interface SettleOptions {
  /** NYISO's price files, or zips or folders of them. By default, the folder's `prices`. */
  prices?: string[];
  /** The name on the invoice. By default, the folder's. */
  customer?: string;
  /** The most, in dollars, by which a line may differ from the ISO's and still agree. */
  tolerance?: number;
  out?: string;
}

export interface BillCheck {
  agreed: number;
  differing: (Omit<CheckedLine, keyof Times> & Times)[];
  /** Lines that the participant's own figures cannot give. */
  unchecked: BillCheck['differing'];
  /** The ISO's amounts less ours, over the lines that differ. Negative is against the participant. */
  differenceCents: number;
  /** The ISO's amounts on the lines that are not checked. */
  uncheckedCents: number;
}

export interface ShadowSettlement {
  invoices: Invoice[];
  /** When the folder has the ISO's amounts. */
  check?: BillCheck;
  warnings: string[];
  out?: string;
  files?: string[];
}

function classify(checked: CheckedLine[], toleranceCents: number): BillCheck {
  const timed = (line: CheckedLine): BillCheck['differing'][number] => ({ ...line, ...timesOf(line) });
  const unchecked = checked.filter(({ ownCents }) => ownCents === undefined).map(timed);
  const differing = checked
    .filter(({ cents = 0, ownCents = cents }) => Math.abs(cents - ownCents) > toleranceCents)
    .map(timed);
  return {
    agreed: checked.length - unchecked.length - differing.length,
    differing,
    unchecked,
    differenceCents: sumOf(differing, ({ cents = 0, ownCents = 0 }) => cents - ownCents),
    uncheckedCents: sumOf(unchecked, ({ cents = 0 }) => cents),
  };
}

async function writeFiles(
  { days, months, trace }: Shadow,
  checked: CheckedLine[] | undefined,
  out: string,
): Promise<string[]> {
  const periods = [...days, ...months.map(({ month, lines }) => ({ date: month, lines }))];
  writeFileSync(join(out, 'ledger.csv'), LEDGER_HEADER + periods.map(ledgerLines).join(''));
  if (checked) writeFileSync(join(out, 'check.csv'), checkedCsv(checked));
  const files = checked ? ['ledger.csv', 'check.csv'] : ['ledger.csv'];
  for (const bill of months) {
    const issue = { version: 'shadow', remark: "worked out from posted prices, and not the ISO's own" };
    files.push(...(await writeInvoices(out, invoicesOf(bill, []), issue, async (date) => trace(date))));
  }
  return files;
}

/** Works out one participant's bill from NYISO's posted prices, and checks the ISO's amounts against it. */
export async function settleParticipant(
  folder: string,
  options: SettleOptions,
  onWarning?: (warning: string) => void,
): Promise<ShadowSettlement> {
  const { tolerance = 0 } = options;
  if (!(tolerance >= 0)) throw new UsageError(`${option('tolerance')} is an amount in dollars, from 0.`);
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new UsageError(
      `There is no folder ${folder}. Name one that holds positions.csv; examples/shadow-settlement shows how.`,
    );
  }
  const warnings: string[] = [];
  const warn = (found: string[]): void => {
    warnings.push(...found);
    for (const warning of found) onWarning?.(warning);
  };
  const participant = await readParticipant(folder);
  warn(participant.warnings);
  const names = participant.positions.flatMap(({ location, source, sink, zone }) =>
    [location, source, sink, zone].filter((name) => name !== undefined),
  );
  const paths = options.prices ?? [join(folder, PRICES_FOLDER)];
  const prices = await readPostedPrices(paths, names, [...participant.dates, ...participant.tccDates]);
  const { dates, warnings: leftOut } = daysToSettle(participant, prices);
  const notesOn = (date: string): string[] => [
    ...new Set(prices.doubts.flatMap((doubt) => (doubt.date === date ? doubt.text : []))),
  ];
  warn([...prices.warnings, ...participant.dates.flatMap(notesOn), ...leftOut]);
  const customer = options.customer ?? basename(resolve(folder));
  const shadow = settleShadow({
    customer,
    dates,
    positionsOn: (date) => participantPositions(participant, customer, prices, date),
    billing: { ...NO_BILLING, years: participant.years },
    rates: participant.rates,
    notesOn: (date) => (participant.dates.includes(date) ? notesOn(date) : []),
  });
  warn([...rateWarnings(participant, shadow.pieces), ...billWarnings(participant)]);

  const invoices = shadow.months.flatMap((bill) => invoicesOf(bill, []));
  const { billed } = participant;
  const checked = billed && checkBill(shadow.pieces, billed, whyUnchecked(participant), toCents(tolerance));
  const check = checked && classify(checked, toCents(tolerance));
  const out = options.out === undefined ? undefined : makeOutFolder(options.out);
  const files = out === undefined ? undefined : await writeFiles(shadow, checked, out);
  return { invoices, check, warnings, out, files };
}
