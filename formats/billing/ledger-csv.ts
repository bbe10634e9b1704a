import { sum } from '../../market/numbers.js';
import { CHARGES } from '../../market/settlement/charges.js';
import type { DaySettlement } from '../../market/settlement/ledger.js';
import { numberCell, textCell } from '../exports/csv.js';

export const LEDGER_HEADER = 'date,account,charge,section,item,quantity,unit,amount';

/** Signed dollars, with both decimals. */
export function dollarCell(cents: number): string {
  return (cents / 100).toFixed(2);
}

/** A row for each line of the day. A positive amount is paid to the account. */
export function ledgerLines({ date, lines }: DaySettlement): string {
  return lines
    .map(({ account, charge, item, quantities, cents }) => {
      const { section, unit } = CHARGES[charge];
      const cells = [date, textCell(account), charge, section, textCell(item), numberCell(sum(quantities)), unit];
      return `${cells.join(',')},${dollarCell(sum(cents))}\n`;
    })
    .join('');
}
