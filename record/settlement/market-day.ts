import { type Billing, NO_BILLING } from '../../market/case/billing.js';
import type { System } from '../../market/case/system.js';
import { EDITIONS } from '../../market/editions.js';
import type { DayAheadResult } from '../../market/results/day-ahead.js';
import type { IntervalColumns } from '../../market/results/interval-columns.js';
import type { IntervalResult } from '../../market/results/real-time.js';
import type { MarketDay } from '../../market/settlement/positions/market-day.js';
import type { DayInputs } from '../day-inputs.js';
import type { SettlementInput } from '../steps.js';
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
  return {
    system,
    edition: EDITIONS[inputs.tariff],
    mitigation: inputs.settings.mitigation,
    billing,
    dayAhead,
    intervals,
  };
}

export function readMarketDay(artifacts: Artifacts, input: SettlementInput): Promise<MarketDay> {
  return readDay<IntervalResult>(artifacts, input, 'interval');
}

/** As `readMarketDay`, with its intervals as they are stored, which is quicker to settle. */
export function readMarketDayInColumns(
  artifacts: Artifacts,
  input: SettlementInput,
): Promise<MarketDay<IntervalColumns>> {
  return readDay<IntervalColumns>(artifacts, input, 'interval-columns');
}
