import type { DayAheadInput, DayAheadOutput, DayAheadPass, Ref } from '../record/steps.js';
import { record, type Scope, siteOf, step } from './execution.js';

/** The passes of Security Constrained Unit Commitment (17.1.3), with automated mitigation in the first. */
export async function dayAheadMarket(day: Scope & { previous?: Ref }): Promise<DayAheadOutput> {
  const plan = await record.readPlan(siteOf(day));
  let input: DayAheadInput = { inputs: plan.inputs, previous: day.previous, passes: {} };

  async function solve(pass: DayAheadPass): Promise<{ mitigate: boolean }> {
    const output = await step(day, 'dayAheadPass', { ...input, pass }, `Pass ${pass}`);
    input = { ...input, passes: { ...input.passes, [pass]: output.ref } };
    return output;
  }

  if (plan.longStartOutlook) {
    const outlook = await step(day, 'longStartOutlook', input, 'Seven-day outlook for long-start units');
    input = { ...input, outlook: outlook.ref };
  }
  const asBid = await solve('1A');
  if (asBid.mitigate) {
    const atReferenceLevels = await solve('1B');
    if (atReferenceLevels.mitigate) await solve('1C');
  }
  await solve('2');
  if (plan.dayAheadPass3) await solve('3');
  await solve('4');
  await solve('5');
  await solve('6');
  return step(day, 'postDayAhead', input, 'Post schedules and prices');
}
