import { sum } from '../../market/numbers.js';
import { CHARGES } from '../../market/settlement/ledger/charges.js';
import type { LedgerLine } from '../../market/settlement/ledger/ledger.js';
import type { RunRecord } from '../../record/run-record.js';
import { readBill, readSettlement } from '../../record/settlement/versions.js';
import { chooseVersion } from './invoices.js';

export interface LedgerRow {
  /** A day, or a month for what is charged by the month. */
  period: string;
  account: string;
  charge: string;
  /** Of the tariff. */
  section: string;
  item: string;
  quantityMwh: number;
  /** Positive is paid to the account. */
  cents: number;
}

function rowsOf(period: string, lines: LedgerLine[]): LedgerRow[] {
  return lines.map(({ account, charge, item, quantities, cents }) => {
    return {
      period,
      account,
      charge,
      section: CHARGES[charge].section,
      item,
      quantityMwh: sum(quantities),
      cents: sum(cents),
    };
  });
}

/** Each day's lines and then each month's own, in the latest settlement version unless another is named. */
export async function readLedger(record: RunRecord, settlement?: number): Promise<LedgerRow[]> {
  const { days, months } = (await chooseVersion(record, settlement)).version;
  const periods: LedgerRow[][] = [];
  for (const day of days) periods.push(rowsOf(day.date, (await readSettlement(record, day.settlement)).lines));
  for (const { month, bill } of months) periods.push(rowsOf(month, (await readBill(record, bill)).lines));
  return periods.flat();
}
