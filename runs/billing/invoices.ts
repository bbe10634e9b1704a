import { quote, suggest } from '../../formats/suggest.js';
import { option } from '../../formats/wording.js';
import type { Invoice } from '../../market/settlement/billing/invoice.js';
import { CHARGES, isCharge } from '../../market/settlement/ledger/charges.js';
import type { DayDetail, Entry, TracedLine } from '../../market/settlement/ledger/ledger.js';
import type { RunRecord } from '../../record/run-record.js';
import { readInvoices, writeVersion, writeVersionInvoices } from '../../record/settlement/files.js';
import { readVersion, type SettlementVersion, traceSettlement } from '../../record/settlement/versions.js';
import { NotReadyError, UsageError } from '../errors.js';
import { makeOutFolder } from '../find.js';
import { type Times, timesOf } from '../results.js';
import { versionNumber } from '../settlement-version.js';
import { dateRange } from '../words.js';

export interface InvoiceQuery {
  customer?: string;
  /** Opens this charge of the customer's to its hours and intervals. */
  charge?: string;
  /** With `charge`, only this day. */
  date?: string;
  /** The settlement version. By default, the latest. */
  settlement?: number | 'latest';
  /** A folder for the customer's invoices, or else for all the files of the version. */
  out?: string;
}

/** One day of one charge, with the inputs of each hour or interval by name. */
export interface ChargeLine extends Omit<TracedLine, 'entries'> {
  date: string;
  entries: (Omit<Entry, 'start' | 'end' | 'inputs'> & Times & { inputs: Record<string, number> })[];
}

export interface Invoices {
  version: number;
  latest: number;
  reason?: string;
  invoices: Invoice[];
  /** When a charge was named. */
  lines?: ChargeLine[];
  out?: string;
  files?: string[];
}

export interface OpenedLine {
  day: Pick<DayDetail, 'date' | 'hours'>;
  line: TracedLine;
}

export async function chooseVersion(
  record: RunRecord,
  wanted: number | 'latest' = 'latest',
): Promise<{ version: SettlementVersion; latest: number }> {
  const { number, latest } = await versionNumber(record, wanted);
  const version = await readVersion(record, number);
  if (version.days.length === 0)
    throw new NotReadyError(`Run ${record.id} has not settled a day yet, so it has no invoices.`);
  return { version, latest };
}

async function openCharge(
  record: RunRecord,
  version: SettlementVersion,
  invoices: Invoice[],
  charge: string,
  only?: string,
): Promise<OpenedLine[]> {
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
    throw new UsageError(`${option('date')} ${only} is not a day of this run: ${dateRange(dates)}.`);
  const opened: OpenedLine[] = [];
  for (const date of only === undefined ? dates : [only]) {
    const { hours, lines } = await traceSettlement(record, version, date, (other) => other === account);
    for (const line of lines)
      if (line.account === account && line.charge === charge) opened.push({ day: { date, hours }, line });
  }
  return opened;
}

function chargeLine({ day, line }: OpenedLine): ChargeLine {
  const entries = line.entries.map(({ start, end, inputs, ...entry }) => ({
    ...timesOf({ start, end }),
    ...entry,
    inputs: Object.fromEntries(inputs.map((value, k) => [CHARGES[line.charge].inputs[k], value])),
  }));
  return { date: day.date, ...line, entries };
}

/** `opened` holds the same as `lines`, as the ledger has it. */
export async function findInvoices(
  record: RunRecord,
  query: InvoiceQuery,
): Promise<Invoices & { opened?: OpenedLine[] }> {
  const { customer, charge, date } = query;
  if (charge !== undefined && customer === undefined)
    throw new UsageError(`${option('charge')} needs ${option('customer')}, to say whose invoice.`);
  if (date !== undefined && charge === undefined)
    throw new UsageError(`${option('date')} goes with ${option('charge')}. An invoice covers its whole month.`);
  const { version, latest } = await chooseVersion(record, query.settlement);
  const all = (await Promise.all(version.months.map(({ bill }) => readInvoices(record, bill)))).flat();
  const invoices = all.filter(({ account }) => account === (customer ?? account));
  if (customer !== undefined && invoices.length === 0) {
    const hint = suggest(customer, new Set(all.map(({ account }) => account)), 'Leave the name out to list them.');
    throw new UsageError(`Run ${record.id} has no invoice for ${quote(customer)}. ${hint}`);
  }
  const opened = charge === undefined ? undefined : await openCharge(record, version, invoices, charge, date);
  const out = query.out === undefined ? undefined : makeOutFolder(query.out);
  let files: string[] | undefined;
  if (out !== undefined)
    files = await (customer === undefined
      ? writeVersion(record, version, out)
      : writeVersionInvoices(record, version, out, customer));
  const lines = opened?.map(chargeLine);
  return { version: version.number, latest, reason: version.reason, invoices, lines, opened, out, files };
}
