import { sum } from '../../market/numbers.js';
import { type Invoice, rateOf } from '../../market/settlement/billing/invoice.js';
import type { MonthBill } from '../../market/settlement/billing/month.js';
import { CHARGES } from '../../market/settlement/ledger/charges.js';
import type { Difference } from '../../market/settlement/ledger/differences.js';
import type { DaySettlement, LedgerLine } from '../../market/settlement/ledger/ledger.js';
import type { CheckedLine } from '../../market/settlement/shadow/check.js';
import { linesFor, numberCell, textCell } from '../exports/csv.js';

export const LEDGER_HEADER = 'period,account,charge,section,item,quantity_mwh,rate,amount,losses,congestion\n';
export const RESIDUAL_HEADER = 'start,end,part,amount\n';
export const INADVERTENT_HEADER = 'month,area,on_peak_mwh,off_peak_mwh\n';
export const DIFFERENCES_HEADER =
  'period,account,charge,section,item,quantity_before_mwh,quantity_after_mwh,amount_before,amount_after,difference\n';
const INVOICE_HEADER =
  'customer,month,part_month,version,charge,description,section,item,quantity_mwh,rate,amount,losses,congestion\n';

/** Signed dollars, with both decimals. Absent is an empty cell. */
export function dollarCell(cents: number | undefined): string {
  return cents === undefined ? '' : (cents / 100).toFixed(2);
}

export function csvRow(cells: string[]): string {
  return `${cells.join(',')}\n`;
}

export function namingCells({ account, charge, item }: Pick<LedgerLine, 'account' | 'charge' | 'item'>): string[] {
  return [textCell(account), charge, CHARGES[charge].section, textCell(item)];
}

function figureCells(
  quantity: number,
  cents: number,
  parts: Pick<LedgerLine, 'lossCents' | 'congestionCents'>,
): string[] {
  const figures = [quantity, rateOf(quantity, cents / 100)].map(numberCell);
  return [...figures, ...[cents, parts.lossCents, parts.congestionCents].map(dollarCell)];
}

/** A row for each line of a day, or of the month that `date` then names. A positive amount is paid to the account. */
export function ledgerLines({ date, lines }: Pick<DaySettlement, 'date' | 'lines'>): string {
  return lines
    .map((line) => csvRow([date, ...namingCells(line), ...figureCells(sum(line.quantities), sum(line.cents), line)]))
    .join('');
}

/** Each hour's parts, which sum to what 6.1.8 shares out. */
export function residualLines({ hours, residual }: DaySettlement): string[] {
  return hours.map((hour, h) =>
    linesFor(
      hour,
      Object.entries(residual.parts).flatMap(([part, dollars]) =>
        dollars[h] === 0 ? [] : `${part},${numberCell(dollars[h])}`,
      ),
    ),
  );
}

export function differenceLines(period: string, differences: Difference[]): string {
  return differences
    .map(({ before, after, ...line }) => {
      const amounts = [before.cents, after.cents, after.cents - before.cents].map(dollarCell);
      return csvRow([
        period,
        ...namingCells(line),
        numberCell(before.quantity),
        numberCell(after.quantity),
        ...amounts,
      ]);
    })
    .join('');
}

/** It has no row for the total, so that the amounts can be summed. */
export function invoiceCsv({ account, month, partMonth, lines }: Invoice, version: string): string {
  const heading = [textCell(account), month, partMonth ? 'yes' : 'no', version];
  const rows = lines.map((line) => {
    const { charge, title, section, item, quantity, cents } = line;
    return csvRow([
      ...heading,
      charge,
      textCell(title),
      section,
      textCell(item),
      ...figureCells(quantity, cents, line),
    ]);
  });
  return INVOICE_HEADER + rows.join('');
}

/** Balances at the month's end, since the run began. Positive is owed to the neighbour. */
export function inadvertentLines({ month, carried }: MonthBill): string {
  return carried.inadvertent
    .map(({ area, onPeak, offPeak }) => csvRow([month, textCell(area), numberCell(onPeak), numberCell(offPeak)]))
    .join('');
}

/** A shadow settlement beside the ISO's bill. An empty amount was not billed, or cannot be worked out. */
export function checkedCsv(lines: CheckedLine[]): string {
  const rows = lines.map((line) => {
    const { charges, item = '', cents, ownCents, note = '' } = line;
    const difference = ownCents === undefined ? undefined : (cents ?? 0) - ownCents;
    return linesFor(line, [
      [
        textCell(charges.join('; ')),
        textCell(item),
        ...[cents, ownCents, difference].map(dollarCell),
        textCell(note),
      ].join(','),
    ]);
  });
  return `start,end,charge,position,billed,worked_out,difference,note\n${rows.join('')}`;
}
