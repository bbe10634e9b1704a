import { ApplicationFailure, isCancellation } from '@temporalio/workflow';
import { passesInTurn } from '../market/calendar/passes.js';
import type { CheckoutInput, Commitment, Ref, RtcInput, RtdInput, RtdPass } from '../record/steps.js';
import { flagInterval, rtdPassSolver, type Scope, step } from './execution.js';

export interface Dispatched {
  interval: Ref;
  state: Ref;
  summary: string;
}

export interface Posting extends Scope {
  input: RtcInput;
  amp: boolean;
  /** Given when its schedules go to checkout: how long a silent neighbour is retried. */
  checkoutSeconds?: number;
}

/** One RTC, with RT-AMP beside it when a bid could fail conduct; then any evaluation of slower units, and after RTC15 the checkout. */
export async function realTimeCommitment(posting: Posting): Promise<Commitment> {
  const { input } = posting;
  const [rtc, rtAmp] = await Promise.all([
    step(posting, 'rtc', input, 'RTC'),
    posting.amp ? step(posting, 'rtAmp', input, 'RT-AMP') : undefined,
  ]);
  const runs = rtAmp && { inputs: input.inputs, rtc: rtc.ref, rtAmp: rtAmp.ref };
  const impact = runs && (await step(posting, 'rtAmpImpact', runs, 'Conduct and impact'));
  const { inputs, dayAhead, nextDayAhead, state } = input;
  const solved = { inputs, dayAhead, nextDayAhead, state, rtc: rtc.ref };
  const { ref } = rtc.needsEvaluation ? await step(posting, 'sre', solved, 'Supplemental Resource Evaluation') : rtc;
  return {
    rtc: posting.checkoutSeconds ? await checkOut(posting, { ...solved, rtc: ref }) : ref,
    mitigation: impact?.ref,
  };
}

async function checkOut(posting: Posting, solved: Omit<CheckoutInput, 'run'>): Promise<Ref> {
  const input = { ...solved, run: posting.run.id };
  try {
    return (await step(posting, 'checkout', input, 'Checkout', posting.checkoutSeconds)).ref;
  } catch (error) {
    if (isCancellation(error)) throw error;
    return (await step(posting, 'checkout', { ...input, lastCall: true }, 'Checkout, last call')).ref;
  }
}

/**
 * One RTD interval: the passes of 17.1.2.1.2 in turn. The last posts base points and prices. When the first finds a
 * security violation, curtailment decides the relief and the passes begin again under it.
 */
export async function realTimeDispatch(interval: Scope & { input: RtdInput; passes: RtdPass[] }): Promise<Dispatched> {
  const solve = rtdPassSolver(interval, interval.passes);
  let relief: Ref | undefined;

  const outputs = await passesInTurn(interval.passes, {}, async (pass, passes) => {
    const output = await solve({ ...interval.input, relief, pass, passes });
    if (!output.needsRelief) return output;
    const curtailment = await step(interval, 'curtail', interval.input, 'Curtailment');
    if (!curtailment.acted) return output;
    relief = curtailment.ref;
    return solve({ ...interval.input, relief, pass, passes });
  });

  const { posted, summary } = outputs[outputs.length - 1];
  if (!posted) throw ApplicationFailure.nonRetryable('No RTD pass posted prices');
  flagInterval(interval.run, posted.flags);
  return { interval: posted.interval, state: posted.state, summary };
}
