import { statSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { checkedCsv, LEDGER_HEADER, ledgerLines } from '../../formats/billing/ledger-csv.js';
import { writeInvoices } from '../../formats/billing/write-invoices.js';
import { readPostedPrices } from '../../formats/nyiso/read-prices.js';
import { participantPositions } from '../../formats/shadow/positions.js';
import { PRICES_FOLDER, readParticipant } from '../../formats/shadow/read-participant.js';
import { option } from '../../formats/wording.js';
import { NO_BILLING } from '../../market/case/billing.js';
import { type Invoice, invoicesOf } from '../../market/settlement/billing/invoice.js';
import { toCents } from '../../market/settlement/ledger/ledger.js';
import { budgetRate } from '../../market/settlement/schedule-1/rates.js';
import { type CheckedLine, checkBill, type Shadow, settleShadow } from '../../market/settlement/shadow/shadow.js';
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
}

export interface ShadowSettlement {
  invoices: Invoice[];
  /** When the folder has the ISO's amounts. */
  check?: BillCheck;
  out?: string;
  files?: string[];
}

function classify(checked: CheckedLine[], toleranceCents: number): BillCheck {
  const lines = checked.map((line) => ({ ...line, ...timesOf(line) }));
  const unchecked = lines.filter(({ ownCents }) => ownCents === undefined);
  const differing = lines.filter(({ cents = 0, ownCents = cents }) => Math.abs(cents - ownCents) > toleranceCents);
  return { agreed: lines.length - unchecked.length - differing.length, differing, unchecked };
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

/** Works out one participant's bill from NYISO's posted prices, and checks the ISO's amounts against it. */
export async function settleParticipant(
  folder: string,
  options: SettleOptions,
  onWarning: (warning: string) => void,
): Promise<ShadowSettlement> {
  const { tolerance = 0 } = options;
  if (!(tolerance >= 0)) throw new UsageError(`${option('tolerance')} is an amount in dollars, from 0.`);
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new UsageError(
      `There is no folder ${folder}. Name one that holds positions.csv; examples/shadow-settlement shows how.`,
    );
  }
  const participant = await readParticipant(folder);
  for (const warning of participant.warnings) onWarning(warning);
  const names = participant.positions.flatMap(({ location, source, sink, zone }) =>
    [location, source, sink, zone].filter((name) => name !== undefined),
  );
  const prices = await readPostedPrices(options.prices ?? [join(folder, PRICES_FOLDER)], names, participant.dates);
  for (const warning of prices.warnings) onWarning(warning);
  const customer = options.customer ?? basename(resolve(folder));
  const billing = { ...NO_BILLING, years: participant.years };
  const shadow = settleShadow(
    participant.dates.map((date) => participantPositions(participant, customer, prices, date)),
    billing,
  );

  const invoices = shadow.months.flatMap((bill) => invoicesOf(bill, []));
  const hasBudget = participant.dates.every((date) => budgetRate(billing, Number(date.slice(0, 4))) !== undefined);
  const checked = participant.billed && checkBill(shadow, participant.billed, hasBudget);
  const check = checked && classify(checked, toCents(tolerance));
  const out = options.out === undefined ? undefined : makeOutFolder(options.out);
  const files = out === undefined ? undefined : await writeFiles(shadow, checked, out);
  return { invoices, check, out, files };
}
