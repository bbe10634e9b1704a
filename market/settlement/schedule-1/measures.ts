import type { ChargeId } from '../ledger/charges.js';
import type { BillingUnits } from '../ledger/ledger.js';

export type Measure = (units: BillingUnits) => number;

const withdrawals: Measure = (units) => units.withdrawal;
const injected: Measure = (units) => units.injection + units.negativeInjection;
const withdrawn: Measure = (units) => units.withdrawal + units.negativeWithdrawal;

/** The monthly charges that are shared by the billed month's own billing units, and which units each uses. */
export const MEASURES = {
  'budget-injection': injected,
  'budget-withdrawal': withdrawn,
  'budget-virtual': (units) => units.virtual,
  'budget-tcc': (units) => units.tcc,
  'budget-demand-response': (units) => units.demandResponse,
  'budget-credit-injection': injected,
  'budget-credit-withdrawal': withdrawn,
  'bad-debt': withdrawals,
  'working-capital': withdrawals,
  dispute: withdrawals,
  'penalty-credit': withdrawals,
  'storm-watch': (units) => units.city,
  'unreturned-imbalance-credit': withdrawals,
} satisfies Partial<Record<ChargeId, Measure>>;

export type MeasuredCharge = keyof typeof MEASURES;

export function isMeasured(charge: ChargeId): charge is MeasuredCharge {
  return Object.hasOwn(MEASURES, charge);
}
