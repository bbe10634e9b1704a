import { createHash, randomUUID } from 'node:crypto';
import { appendFileSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { DispatchDate } from '../../market/calendar/time.js';
import type { Invoice } from '../../market/settlement/billing/invoice.js';
import type { DayDetail } from '../../market/settlement/ledger/ledger.js';
import { INVOICE_END, type Issue, invoiceDay, invoiceIndex, invoiceStart } from './invoice-page.js';
import { invoiceCsv } from './ledger-csv.js';

/** The index's name, and those that Windows keeps for devices. */
const RESERVED = /^(index|con|prn|aux|nul|com\d|lpt\d|)$/;

function slugOf(account: string): string {
  const plain = account.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  return plain
    .replace(/[^a-z0-9]+/g, '-')
    .slice(0, 60)
    .replace(/^-|-$/g, '');
}

/** File names that are safe anywhere. Accounts that would share one are told apart by a hash. */
export function fileNames(accounts: string[]): (account: string) => string {
  const slugs = accounts.map(slugOf);
  return (account) => {
    const slug = slugOf(account);
    const own = !RESERVED.test(slug) && slugs.indexOf(slug) === slugs.lastIndexOf(slug);
    return own ? slug : `${slug}_${createHash('sha256').update(account).digest('hex').slice(0, 8)}`;
  };
}

/**
 * Writes one month's invoices under `folder`/invoices/MONTH, a day in memory at a time, and returns the files' paths
 * within `folder`. A file takes its name only when it is whole.
 */
export async function writeInvoices(
  folder: string,
  all: Invoice[],
  issue: Issue,
  traced: (date: DispatchDate) => Promise<DayDetail>,
  wanted: (account: string) => boolean = () => true,
): Promise<string[]> {
  const invoices = all.filter(({ account }) => wanted(account));
  if (invoices.length === 0) return [];
  const [{ month, dates }] = invoices;
  const inner = `invoices/${month}`;
  const partial = join(folder, inner, `.${randomUUID()}`);
  const fileOf = fileNames(all.map(({ account }) => account));
  const pages = invoices.map(({ account }) => join(partial, `${fileOf(account)}.html`));
  mkdirSync(partial, { recursive: true });
  try {
    for (const [k, invoice] of invoices.entries()) {
      writeFileSync(join(partial, `${fileOf(invoice.account)}.csv`), invoiceCsv(invoice, issue.version));
      writeFileSync(pages[k], invoiceStart(invoice, issue));
    }
    for (const date of dates) {
      const detailOf = invoiceDay(await traced(date));
      for (const [k, invoice] of invoices.entries()) appendFileSync(pages[k], detailOf(invoice));
    }
    for (const page of pages) appendFileSync(page, INVOICE_END);
    if (invoices.length > 1) writeFileSync(join(partial, 'index.html'), invoiceIndex(invoices, issue, fileOf));
    const names = readdirSync(partial).sort();
    for (const name of names) renameSync(join(partial, name), join(folder, inner, name));
    return names.map((name) => `${inner}/${name}`);
  } finally {
    rmSync(partial, { recursive: true, force: true });
  }
}
