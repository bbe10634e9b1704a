import { createSteps } from '../activities/steps/market-steps.js';
import { loadSolver } from '../infra/solver/highs.js';
import type { DispatchDate } from '../market/calendar/time.js';
import type { Case } from '../market/case/case.js';
import type { DayAheadResult } from '../market/results/day-ahead.js';
import { prepareDay } from '../record/changes/prepare-day.js';
import type { DayAheadInput } from '../record/steps.js';
import type { Artifacts, Ref } from '../record/store.js';

/**
 * Day-ahead markets in turn, with no Temporal server. It takes the long-start outlook and the passes that every day has,
 * and refuses a day on which workflows/day-ahead.ts would take another step. A test compares the two.
 */
export async function dayAheadMarkets(
  kase: Case,
  dates: DispatchDate[],
  artifacts: Artifacts,
): Promise<DayAheadResult[]> {
  const steps = createSteps({ artifacts, solver: await loadSolver() });
  const results: DayAheadResult[] = [];
  let previous: Ref | undefined;
  for (const date of dates) {
    const plan = await prepareDay(artifacts, kase, date);
    let input: DayAheadInput = { inputs: plan.inputs, previous, passes: {} };
    if (plan.longStartOutlook) input = { ...input, outlook: (await steps.longStartOutlook(input)).ref };
    for (const pass of ['1A', '2', '4', '5', '6'] as const) {
      const { ref, mitigate } = await steps.dayAheadPass({ ...input, pass });
      if (mitigate || plan.dayAheadPass3) {
        throw new Error(`${date} needs mitigation or pass 3. Use "lbmp run" for it.`);
      }
      input = { ...input, passes: { ...input.passes, [pass]: ref } };
    }
    previous = (await steps.postDayAhead(input)).ref;
    results.push(await artifacts.get<DayAheadResult>('day-ahead', previous));
  }
  return results;
}
