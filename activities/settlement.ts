import type { System } from '../market/case/system.js';
import type { DayAheadResult } from '../market/results/day-ahead.js';
import type { IntervalResult } from '../market/results/real-time.js';
import { imbalanceCents } from '../market/settlement/ledger.js';
import { settleDay } from '../market/settlement/settle-day.js';
import type { SettlementInput, SettlementOutput } from './contract.js';
import type { DayInputs } from './day-inputs.js';
import type { Artifacts } from './store.js';

/** Settles a day that has been dispatched, and stores its `settlement` artifact. */
export function settleDayStep(artifacts: Artifacts, input: SettlementInput): Promise<SettlementOutput> {
  return artifacts.once('settlement', input, async () => {
    const inputs = await artifacts.get<DayInputs>('day-inputs', input.inputs);
    const settlement = settleDay({
      system: await artifacts.get<System>('system', inputs.system),
      dayAhead: await artifacts.get<DayAheadResult>('day-ahead', input.dayAhead),
      intervals: await Promise.all(input.intervals.map((ref) => artifacts.get<IntervalResult>('interval', ref))),
    });
    return {
      ref: await artifacts.put('settlement', settlement),
      summary: `${settlement.lines.length} ledger lines`,
      ledgerImbalanceCents: imbalanceCents(settlement),
    };
  });
}
