import { randomUUID } from 'node:crypto';
import { appendFileSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  DIFFERENCES_HEADER,
  differenceLines,
  INADVERTENT_HEADER,
  inadvertentLines,
  LEDGER_HEADER,
  ledgerLines,
  RESIDUAL_HEADER,
  residualLines,
} from '../../formats/billing/ledger-csv.js';
import { writeInvoices } from '../../formats/billing/write-invoices.js';
import { type Invoice, invoicesOf } from '../../market/settlement/billing/invoice.js';
import { type Difference, differences } from '../../market/settlement/ledger/differences.js';
import type { DaySettlement } from '../../market/settlement/ledger/ledger.js';
import type { RunRecord } from '../run-record.js';
import type { Ref } from '../store.js';
import {
  billingOf,
  readBill,
  readSettlement,
  readVersion,
  type SettlementVersion,
  traceSettlement,
} from './versions.js';

export async function readInvoices(record: RunRecord, billRef: Ref): Promise<Invoice[]> {
  const bill = await readBill(record, billRef);
  return invoicesOf(bill, (await billingOf(record, bill.dates[0])).customers);
}

/** A day's results with its ledger as a version has it. They come with the first version's. */
export async function inVersion<Day extends { settlement: DaySettlement }>(
  record: RunRecord,
  version: SettlementVersion,
  day: Day,
): Promise<Day> {
  const own = version.number > 1 && version.days.find(({ date }) => date === day.settlement.date);
  return own ? { ...day, settlement: await readSettlement(record, own.settlement) } : day;
}

/** A file takes its name only when it is whole. */
async function writeWhole(
  folder: string,
  name: string,
  header: string,
  parts: AsyncIterable<string> | Iterable<string>,
): Promise<string> {
  const partial = join(folder, `.${name}.${randomUUID()}`);
  try {
    writeFileSync(partial, header);
    for await (const part of parts) appendFileSync(partial, part);
    renameSync(partial, join(folder, name));
  } finally {
    rmSync(partial, { force: true });
  }
  return name;
}

/** Each day's lines, and then each month's own. */
async function* ledgerOf(record: RunRecord, { days, months }: SettlementVersion): AsyncIterable<string> {
  for (const { settlement } of days) yield ledgerLines(await readSettlement(record, settlement));
  for (const { month, bill } of months) yield ledgerLines({ date: month, lines: (await readBill(record, bill)).lines });
}

async function* residualOf(record: RunRecord, { days }: SettlementVersion): AsyncIterable<string> {
  for (const { settlement } of days) yield residualLines(await readSettlement(record, settlement)).join('');
}

/** Writes the invoices of a version, or only one account's, and returns their paths within the folder. */
export async function writeVersionInvoices(
  record: RunRecord,
  version: SettlementVersion,
  folder: string,
  only?: string,
): Promise<string[]> {
  const wanted = (account: string): boolean => only === undefined || account === only;
  const issue = { version: String(version.number), remark: version.reason };
  const files: string[] = [];
  for (const { bill } of version.months) {
    const invoices = await readInvoices(record, bill);
    files.push(
      ...(await writeInvoices(
        folder,
        invoices,
        issue,
        (date) => traceSettlement(record, version, date, wanted),
        wanted,
      )),
    );
  }
  return files;
}

/** Writes a version's ledger, residual and invoices. It returns the files' names, and each month's folder. */
export async function writeSettlementFiles(
  record: RunRecord,
  version: SettlementVersion,
  folder: string,
): Promise<string[]> {
  const files = [
    await writeWhole(folder, 'ledger.csv', LEDGER_HEADER, ledgerOf(record, version)),
    await writeWhole(folder, 'residual.csv', RESIDUAL_HEADER, residualOf(record, version)),
  ];
  const balances: string[] = [];
  for (const { bill } of version.months) balances.push(inadvertentLines(await readBill(record, bill)));
  if (balances.some(Boolean)) files.push(await writeWhole(folder, 'inadvertent.csv', INADVERTENT_HEADER, balances));
  await writeVersionInvoices(record, version, folder);
  return [...files, ...version.months.map(({ month }) => `invoices/${month}/`)];
}

/** A day, or a month for the charges that are made by the month. */
export interface PeriodDifferences {
  period: string;
  lines: Difference[];
}

export async function compareVersions(
  record: RunRecord,
  before: SettlementVersion,
  after: SettlementVersion,
): Promise<PeriodDifferences[]> {
  const periods: PeriodDifferences[] = [];
  for (const [k, { date, settlement }] of after.days.entries()) {
    if (settlement === before.days[k].settlement) continue;
    const [was, is] = await Promise.all(
      [before.days[k].settlement, settlement].map((ref) => readSettlement(record, ref)),
    );
    periods.push({ period: date, lines: differences(was.lines, is.lines) });
  }
  for (const [k, { month, bill }] of after.months.entries()) {
    const [was, is] = await Promise.all([before.months[k].bill, bill].map((ref) => readBill(record, ref)));
    periods.push({ period: month, lines: differences(was.lines, is.lines) });
  }
  return periods.filter(({ lines }) => lines.length > 0);
}

export function writeDifferences(periods: PeriodDifferences[], folder: string): Promise<string> {
  return writeWhole(
    folder,
    'differences.csv',
    DIFFERENCES_HEADER,
    periods.map(({ period, lines }) => differenceLines(period, lines)),
  );
}

/** All of a version's files, with its differences from the one before. */
export async function writeVersion(record: RunRecord, version: SettlementVersion, folder: string): Promise<string[]> {
  mkdirSync(folder, { recursive: true });
  const files = await writeSettlementFiles(record, version, folder);
  if (version.number === 1) return files;
  const periods = await compareVersions(record, await readVersion(record, version.number - 1), version);
  return [await writeDifferences(periods, folder), ...files];
}
