import type { DispatchDate, Span } from '../../calendar/time.js';
import type { CustomerTerms, Month } from '../../case/billing.js';
import { sum, sumOf } from '../../numbers.js';
import { CHARGES, type ChargeGroup, type ChargeId } from '../ledger/charges.js';
import { compareText, type Entry, ensure, type LedgerLine, sortedBy } from '../ledger/ledger.js';
import type { MonthBill } from './month.js';

export interface InvoiceLine extends Pick<LedgerLine, 'charge' | 'item' | 'lossCents' | 'congestionCents'> {
  group: ChargeGroup;
  title: string;
  section: string;
  quantity: number;
  /** The mean, $/MWh. Absent where there is no quantity. */
  rate?: number;
  cents: number;
}

/** One account's month. Positive amounts are paid to it. */
export interface Invoice {
  account: string;
  name?: string;
  month: Month;
  dates: DispatchDate[];
  partMonth: boolean;
  lines: InvoiceLine[];
  cents: number;
  notes: string[];
}

const ORDER = new Map(Object.keys(CHARGES).map((charge, k) => [charge as ChargeId, k]));

export function rateOf(quantity: number, dollars: number): number | undefined {
  return quantity === 0 ? undefined : dollars / quantity + 0;
}

/** Whether an hour or a day was settled as a whole, and so has no interval detail. */
export function isWholeOf(span: Span, entries: Entry[]): boolean {
  return entries.length === 1 && entries[0].start === span.start && entries[0].end === span.end;
}

function invoiceLine({ charge, item, quantities, lossCents, congestionCents, ...line }: LedgerLine): InvoiceLine {
  const { group, title, section } = CHARGES[charge];
  const [quantity, cents] = [sum(quantities), sum(line.cents)];
  return {
    charge,
    item,
    group,
    title,
    section,
    quantity,
    rate: rateOf(quantity, cents / 100),
    cents,
    lossCents,
    congestionCents,
  };
}

function inInvoiceOrder(a: LedgerLine, b: LedgerLine): number {
  return (ORDER.get(a.charge) ?? 0) - (ORDER.get(b.charge) ?? 0) || compareText(a.item, b.item);
}

/** An invoice for every account that has a line or a note, the ISO's own among them. */
export function invoicesOf(bill: MonthBill, customers: CustomerTerms[]): Invoice[] {
  const { month, dates, partMonth } = bill;
  const byAccount = new Map<string, LedgerLine[]>();
  for (const line of [...bill.dayTotals, ...bill.lines]) ensure(byAccount, line.account, () => []).push(line);
  for (const { account } of bill.notes) if (account !== undefined) ensure(byAccount, account, () => []);
  return sortedBy(byAccount, ([account]) => account).map(([account, ledgerLines]) => {
    const lines = ledgerLines.sort(inInvoiceOrder).map(invoiceLine);
    const notes = bill.notes.filter((note) => (note.account ?? account) === account).map(({ text }) => text);
    const owedMwh = sumOf(bill.carried.bandImbalances, ({ customer, mwh }) => (customer === account ? mwh : 0));
    if (owedMwh !== 0) {
      const [who, mwh] = [owedMwh > 0 ? 'return' : 'take back', Math.abs(owedMwh).toFixed(3)];
      notes.push(
        `${mwh} MWh of imbalance inside the band are still to ${who} in kind, each within 30 days of its hour (6.4.1).`,
      );
    }
    const name = customers.find(({ id }) => id === account)?.name;
    return { account, name, month, dates, partMonth, lines, cents: sumOf(lines, ({ cents }) => cents), notes };
  });
}
