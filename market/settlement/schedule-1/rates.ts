import type { Activity, Billing, BudgetYear } from '../../case/billing.js';
import { clamp, sumOf } from '../../numbers.js';
import { monthsFrom } from '../inputs/months.js';

type History = Pick<Billing, 'years' | 'activity'>;

const FIRST_YEAR = 2010;
/** 6.1.2.4.1 and 6.1.2.4.2. */
const FIRST = { virtual: { rate: 0.065, requirement: 2_000_000 }, tcc: { rate: 0.02, requirement: 6_700_000 } };
const MOST_CHANGE = 0.25;

function yearOf({ years }: History, year: number): BudgetYear | undefined {
  return years.find((row) => row.year === year);
}

/** 6.1.2.2: the year's costs over its estimated withdrawals, $/MWh. Both the 20% and the 80% are of this. */
export function budgetRate(history: History, year: number): number | undefined {
  const { isoCosts, estimatedWithdrawalMwh } = yearOf(history, year) ?? {};
  return isoCosts === undefined || !estimatedWithdrawalMwh ? undefined : isoCosts / estimatedWithdrawalMwh;
}

/** Last year's requirement, escalated as the budget was from two years ago to last year. */
function requirement(history: History, activity: Activity, year: number): number | undefined {
  const given = yearOf(history, year)?.revenueRequirements[activity];
  if (given !== undefined) return given;
  if (year <= FIRST_YEAR) return year === FIRST_YEAR ? FIRST[activity].requirement : 0;
  const [last, before] = [yearOf(history, year - 1)?.isoCosts, yearOf(history, year - 2)?.isoCosts];
  const prior = requirement(history, activity, year - 1);
  return prior === undefined || last === undefined || !before ? undefined : (prior * last) / before;
}

/** 6.1.2.4.4 before its bound. Undefined unless the history is whole. */
function resetRate(history: History, activity: Activity, year: number): number | undefined {
  const months = monthsFrom(`${year - 4}-07`, 36).flatMap(
    (month) => history.activity.find((row) => row.month === month && row.activity === activity) ?? [],
  );
  const [needed, last, before] = [year, year - 1, year - 2].map((y) => requirement(history, activity, y));
  const meanMwh = sumOf(months, ({ mwh }) => mwh) / 3;
  if (months.length < 36 || meanMwh === 0 || needed === undefined || last === undefined || before === undefined)
    return undefined;
  // July to June takes six monthly requirements from each of the two years.
  const overCollected = sumOf(months.slice(-12), ({ revenue }) => revenue) - (last + before) / 2;
  return (needed - overCollected) / meanMwh;
}

/** The virtual or TCC rate, $/MWh, and the year that set it: without the history for a reset, the last rate stands. */
export function activityRate(history: History, activity: Activity, year: number): { rate: number; setIn: number } {
  const given = yearOf(history, year)?.rates[activity];
  if (given !== undefined) return { rate: given, setIn: year };
  if (year <= FIRST_YEAR) return { rate: FIRST[activity].rate, setIn: FIRST_YEAR };
  const prior = activityRate(history, activity, year - 1);
  const reset = resetRate(history, activity, year);
  if (reset === undefined) return prior;
  return { rate: clamp(reset, prior.rate * (1 - MOST_CHANGE), prior.rate * (1 + MOST_CHANGE)), setIn: year };
}
