import { type Outcome, UsageError } from '../../cli/command.js';
import type { StoreOptions } from '../../cli/options.js';
import { dateRange, paragraphs, printable, shortPath } from '../../cli/text/format.js';
import { invoiceText, openedText, totalsText } from '../../cli/text/invoices.js';
import { quote, suggest } from '../../formats/suggest.js';
import { isoTime } from '../../market/calendar/time.js';
import type { Invoice } from '../../market/settlement/billing/invoice.js';
import { CHARGES, isCharge } from '../../market/settlement/ledger/charges.js';
import type { RunRecord } from '../../record/run-record.js';
import {
  compareVersions,
  readInvoices,
  writeDifferences,
  writeSettlementFiles,
  writeVersionInvoices,
} from '../../record/settlement/files.js';
import {
  latestVersionNumber,
  readVersion,
  type SettlementVersion,
  traceSettlement,
} from '../../record/settlement/versions.js';
import { findRun, makeOutFolder } from '../find.js';

interface InvoiceOptions extends StoreOptions {
  charge?: string;
  date?: string;
  settlement?: number;
  out?: string;
}

interface Shown {
  json: object;
  text: string;
}

async function chooseVersion(
  record: RunRecord,
  wanted: number | undefined,
): Promise<{ version: SettlementVersion; latest: number }> {
  const latest = await latestVersionNumber(record);
  if ((wanted ?? 1) > latest)
    throw new UsageError(`Run ${record.id} has no settlement version ${wanted}. Its latest is ${latest}.`);
  const version = await readVersion(record, wanted ?? latest);
  if (version.days.length === 0) throw new Error(`Run ${record.id} has not settled a day yet, so it has no invoices.`);
  return { version, latest };
}

async function openCharge(
  record: RunRecord,
  version: SettlementVersion,
  invoices: Invoice[],
  charge: string,
  only?: string,
): Promise<Shown> {
  const [{ account }] = invoices;
  const billed = new Set<string>(invoices.flatMap(({ lines }) => lines.map((line) => line.charge)));
  if (!isCharge(charge) || !billed.has(charge))
    throw new UsageError(
      `${account} has no charge ${quote(charge)}. ${suggest(charge, billed, 'Its invoice lists those that it has.')}`,
    );
  if (CHARGES[charge].period === 'month')
    throw new UsageError(
      `${charge} is charged by the month, so it has no hours. The invoice shows its quantity and rate.`,
    );
  const dates = version.days.map(({ date }) => date);
  if (only !== undefined && !dates.includes(only))
    throw new UsageError(`--date ${only} is not a day of this run: ${dateRange(dates)}.`);
  const [lines, texts]: [object[], string[]] = [[], []];
  for (const date of only === undefined ? dates : [only]) {
    const day = await traceSettlement(record, version, date, (other) => other === account);
    for (const line of day.lines.filter((one) => one.account === account && one.charge === charge)) {
      const entries = line.entries.map(({ start, end, inputs, ...entry }) => ({
        ...{ start: isoTime(start), end: isoTime(end), ...entry },
        inputs: Object.fromEntries(inputs.map((value, k) => [CHARGES[charge].inputs[k], value])),
      }));
      lines.push({ date, ...line, entries });
      texts.push(openedText(day, line));
    }
  }
  return { json: { lines }, text: paragraphs(...texts) || `${account} has no ${charge} on ${only}.` };
}

async function writeOut(
  record: RunRecord,
  version: SettlementVersion,
  customer: string | undefined,
  out: string,
): Promise<string[]> {
  if (customer !== undefined) return writeVersionInvoices(record, version, out, customer);
  const files = await writeSettlementFiles(record, version, out);
  if (version.number === 1) return files;
  const periods = await compareVersions(record, await readVersion(record, version.number - 1), version);
  return [await writeDifferences(periods, out), ...files];
}

export async function showInvoices(
  run: string,
  customer: string | undefined,
  options: InvoiceOptions,
): Promise<Outcome> {
  const { charge, date } = options;
  if (charge !== undefined && customer === undefined)
    throw new UsageError("--charge opens a line of one invoice. Name the customer after the run's id.");
  if (date !== undefined && charge === undefined)
    throw new UsageError('--date goes with --charge. An invoice covers its whole month.');
  const record = await findRun(run, options);
  const { version, latest } = await chooseVersion(record, options.settlement);
  const months = await Promise.all(version.months.map(({ bill }) => readInvoices(record, bill)));
  const own = months.flat().filter(({ account }) => account === customer);
  if (customer !== undefined && own.length === 0) {
    const accounts = new Set(months.flat().map(({ account }) => account));
    throw new UsageError(
      `Run ${run} has no invoice for ${quote(customer)}. ${suggest(customer, accounts, 'Leave the name out to list them.')}`,
    );
  }

  let shown: Shown = { json: { invoices: own }, text: paragraphs(...own.map(invoiceText)) };
  if (charge !== undefined) shown = await openCharge(record, version, own, charge, date);
  if (customer === undefined) {
    const invoices = months
      .flat()
      .map(({ account, month, partMonth, cents }) => ({ account, month, partMonth, cents }));
    shown = { json: { invoices }, text: paragraphs(...months.filter(({ length }) => length > 0).map(totalsText)) };
  }
  const out = options.out === undefined ? undefined : makeOutFolder(options.out);
  const files = out === undefined ? undefined : await writeOut(record, version, customer, out);
  const heading = `Run ${run}, settlement version ${version.number} of ${latest}${version.reason ? `: ${version.reason}` : ''}`;
  const text = paragraphs(heading, shown.text, out && `Wrote to ${shortPath(out)}: ${files?.join(', ')}`);
  return {
    json: { run, version: version.number, latest, reason: version.reason, ...shown.json, out, files },
    text: printable(text),
  };
}
