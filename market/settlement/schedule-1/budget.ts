import { ACTIVITIES, type Billing } from '../../case/billing.js';
import { ISO } from '../ledger/ledger.js';
import type { MonthBook } from './month-book.js';
import { activityRate, budgetRate } from './rates.js';

const INJECTION_SHARE = 0.2;
const WITHDRAWAL_SHARE = 0.8;

/** 6.1.2.2 and 6.1.2.4, which need only a customer's own units. Returns the cents collected under each. */
export function chargeBudget(book: MonthBook, billing: Billing): { physical: number; nonPhysical: number } {
  const year = Number(book.month.slice(0, 4));
  const collected = { physical: 0, nonPhysical: 0 };
  const rate = budgetRate(billing, year);
  if (rate === undefined)
    book.notes.push({ text: `No ISO budget is given for ${year}, so there is no budget charge (6.1.2.2).` });
  else {
    collected.physical += book.levy('budget-injection', INJECTION_SHARE * rate);
    collected.physical += book.levy('budget-withdrawal', WITHDRAWAL_SHARE * rate);
    collected.nonPhysical += book.levy('budget-demand-response', INJECTION_SHARE * rate);
  }
  for (const activity of ACTIVITIES) {
    const { rate, setIn } = activityRate(billing, activity, year);
    collected.nonPhysical += book.levy(`budget-${activity}`, rate);
    if (setIn >= year) continue;
    const text = `The ${activity === 'tcc' ? 'TCC' : activity} rate is that of ${setIn}: neither a rate for ${year} nor the history to reset it is given (6.1.2.4.4).`;
    for (const units of book.units) if (units[activity] > 0) book.notes.push({ account: units.customer, text });
  }
  return collected;
}

/** The budget charge, and the credit of 6.1.2.5, which passes non-physical activity's payments to physical activity. */
export function recoverBudget(book: MonthBook, billing: Billing): void {
  const { physical, nonPhysical } = chargeBudget(book, billing);
  book.enter(ISO.budget, 'budget-received', physical);
  const toInjections = Math.round(INJECTION_SHARE * nonPhysical);
  book.share('budget-credit-injection', [toInjections]);
  book.share('budget-credit-withdrawal', [nonPhysical - toInjections]);
}
