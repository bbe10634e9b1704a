import { ApplicationFailure, isCancellation, patched } from '@temporalio/workflow';
import type { RtdPassesOutput } from '../activities/contract.js';
import type { Commitment, Ref, RtcInput, RtdInput, RtdPass, RtdPassInput, RtdPassOutput } from '../record/steps.js';
import { flagInterval, type Scope, step } from './execution.js';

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

/** One RTC, with RT-AMP beside it when a bid could fail conduct, and after RTC15 the checkout. */
export async function realTimeCommitment(posting: Posting): Promise<Commitment> {
  const { input } = posting;
  const [rtc, rtAmp] = await Promise.all([
    step(posting, 'rtc', input, 'RTC'),
    posting.amp ? step(posting, 'rtAmp', input, 'RT-AMP') : undefined,
  ]);
  const runs = rtAmp && { inputs: input.inputs, rtc: rtc.ref, rtAmp: rtAmp.ref };
  const impact = runs && (await step(posting, 'rtAmpImpact', runs, 'Conduct and impact'));
  return { rtc: posting.checkoutSeconds ? await checkOut(posting, rtc.ref) : rtc.ref, mitigation: impact?.ref };
}

async function checkOut(posting: Posting, rtc: Ref): Promise<Ref> {
  const { inputs, dayAhead, nextDayAhead, state } = posting.input;
  const input = { inputs, dayAhead, nextDayAhead, state, rtc, run: posting.run.id };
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
  let relief: Ref | undefined;
  let passes: RtdPassInput['passes'] = {};
  let done: RtdPassOutput[] = [];
  async function solve(pass: RtdPass): Promise<RtdPassOutput> {
    // The mark stops a worker that knows nothing of onward passes from misreading the history.
    const goesOn = interval.run.batch && patched('onward-passes');
    const onward = goesOn ? interval.passes.slice(interval.passes.indexOf(pass) + 1) : undefined;
    const input = { ...interval.input, relief, pass, passes };
    const output: RtdPassesOutput = await step({ ...interval, onward }, 'rtdPass', input, `RTD ${pass} pass`);
    done = [...(output.later ?? [])];
    return output;
  }

  for (const pass of interval.passes) {
    let output = done.shift() ?? (await solve(pass));
    const curtailed = output.needsRelief ? await step(interval, 'curtail', interval.input, 'Curtailment') : undefined;
    if (curtailed?.acted) {
      relief = curtailed.ref;
      output = await solve(pass);
    }
    const { ref, summary, posted } = output;
    if (posted) {
      flagInterval(interval.run, posted.flags);
      return { interval: posted.interval, state: posted.state, summary };
    }
    passes = { ...passes, [pass]: ref };
  }
  throw ApplicationFailure.nonRetryable('No RTD pass posted prices');
}
