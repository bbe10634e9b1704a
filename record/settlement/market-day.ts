import type { System } from '../../market/case/system.js';
import { EDITIONS } from '../../market/editions.js';
import { sum } from '../../market/numbers.js';
import type { DayAheadResult } from '../../market/results/day-ahead.js';
import type { IntervalColumns } from '../../market/results/interval-columns.js';
import type { IntervalResult } from '../../market/results/real-time.js';
import { settleDay } from '../../market/settlement/billing/settle-day.js';
import { type Billing, NO_BILLING } from '../../market/settlement/inputs/billing.js';
import { imbalanceCents } from '../../market/settlement/ledger/ledger.js';
import type { MarketDay } from '../../market/settlement/positions/market-positions.js';
import type { DayInputs } from '../day-inputs.js';
import type { SettlementInput, SettlementOutput } from '../steps.js';
import type { Artifacts } from '../store.js';

export async function readBilling(artifacts: Artifacts, { billing }: DayInputs): Promise<Billing> {
  return billing ? artifacts.get<Billing>('billing', billing) : NO_BILLING;
}

async function readDay<Interval>(
  artifacts: Artifacts,
  input: SettlementInput,
  kind: string,
): Promise<MarketDay<Interval>> {
  const inputs = await artifacts.get<DayInputs>('day-inputs', input.inputs);
  const [system, billing, dayAhead, intervals] = await Promise.all([
    artifacts.get<System>('system', inputs.system),
    readBilling(artifacts, inputs),
    artifacts.get<DayAheadResult>('day-ahead', input.dayAhead),
    Promise.all(input.intervals.map((ref) => artifacts.get<Interval>(kind, ref))),
  ]);
  return { system, edition: EDITIONS[inputs.tariff], billing, dayAhead, intervals };
}

export function readMarketDay(artifacts: Artifacts, input: SettlementInput): Promise<MarketDay> {
  return readDay<IntervalResult>(artifacts, input, 'interval');
}

/** Settles a day that has been dispatched, and stores its `settlement` artifact. */
export function settleDayStep(artifacts: Artifacts, input: SettlementInput): Promise<SettlementOutput> {
  return artifacts.once('settlement', input, async () => {
    const settlement = settleDay(await readDay<IntervalColumns>(artifacts, input, 'interval-columns'));
    const { congestionRentCents, cents } = settlement.residual;
    const [rent, residual] = [congestionRentCents, cents].map((hourly) => (sum(hourly) / 100).toFixed(2));
    return {
      ref: await artifacts.put('settlement', settlement),
      summary: `${settlement.lines.length} ledger lines, congestion rent $${rent}, residual $${residual}`.replaceAll(
        '$-',
        '-$',
      ),
      ledgerImbalanceCents: imbalanceCents(settlement),
    };
  });
}
