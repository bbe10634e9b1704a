import type { RtdPass, RtdPassInput, RtdPassOutput } from '../record/steps.js';
import type { RtdPassesOutput } from './contract.js';

/**
 * A trip through Temporal takes longer than most passes, so a batch goes on from one pass to the next in the same
 * activity. It stops where the workflow must decide: at a need for relief, and at a failure, which the workflow then
 * tries again as a step of its own.
 */
export async function withOnwardPasses(
  attempt: (input: RtdPassInput) => Promise<RtdPassOutput>,
  first: RtdPassInput,
  onward: RtdPass[],
): Promise<RtdPassesOutput> {
  const output = await attempt(first);
  const later: RtdPassOutput[] = [];
  let input = first;
  for (const pass of onward) {
    const { ref, needsRelief } = later.at(-1) ?? output;
    if (needsRelief) break;
    input = { ...input, pass, passes: { ...input.passes, [input.pass]: ref } };
    const next = await attempt(input).catch(() => undefined);
    if (!next) break;
    later.push(next);
  }
  return { later, ...output };
}
