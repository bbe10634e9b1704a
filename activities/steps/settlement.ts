import { sum } from '../../market/numbers.js';
import { settleDay } from '../../market/settlement/billing/settle-day.js';
import { imbalanceCents } from '../../market/settlement/ledger/ledger.js';
import { dollars } from '../../market/words.js';
import { readMarketDayInColumns } from '../../record/settlement/market-day.js';
import type { SettlementInput, SettlementOutput } from '../../record/steps.js';
import type { Artifacts } from '../../record/store.js';

/** Settles a day that has been dispatched, and stores its `settlement` artifact. */
export function settleDayStep(artifacts: Artifacts, input: SettlementInput): Promise<SettlementOutput> {
  return artifacts.once('settlement', input, async () => {
    const settlement = settleDay(await readMarketDayInColumns(artifacts, input));
    const { congestionRentCents, cents } = settlement.residual;
    const [rent, residual] = [congestionRentCents, cents].map((hourly) => dollars(sum(hourly) / 100, 2));
    return {
      ref: await artifacts.put('settlement', settlement),
      summary: `${settlement.lines.length} ledger lines, congestion rent ${rent}, residual ${residual}`,
      ledgerImbalanceCents: imbalanceCents(settlement),
    };
  });
}
