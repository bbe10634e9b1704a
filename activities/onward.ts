import { passesInTurn } from '../market/calendar/passes.js';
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
  const [output, ...later] = await passesInTurn<RtdPass, RtdPassOutput>(
    [first.pass, ...onward],
    first.passes,
    async (pass, passes, previous) => {
      if (!previous) return attempt(first);
      return previous.needsRelief ? undefined : attempt({ ...first, pass, passes }).catch(() => undefined);
    },
  );
  return { later, ...output };
}
