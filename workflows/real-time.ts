import { ApplicationFailure } from '@temporalio/workflow';
import type { Ref, RtcInput, RtdPass, RtdPassInput } from '../activities/contract.js';
import type { Commitment } from './contract.js';
import { flagInterval, type Scope, step } from './execution.js';

export interface Dispatched {
  interval: Ref;
  state: Ref;
  summary: string;
}

/** One RTC, with RT-AMP beside it when a bid could fail conduct. */
export async function realTimeCommitment(posting: Scope & { input: RtcInput; amp: boolean }): Promise<Commitment> {
  const { input } = posting;
  const [rtc, rtAmp] = await Promise.all([
    step(posting, 'rtc', input, 'RTC'),
    posting.amp ? step(posting, 'rtAmp', input, 'RT-AMP') : undefined,
  ]);
  if (!rtAmp) return { rtc: rtc.ref };
  const runs = { inputs: input.inputs, rtc: rtc.ref, rtAmp: rtAmp.ref };
  const impact = await step(posting, 'rtAmpImpact', runs, 'Conduct and impact');
  return { rtc: rtc.ref, mitigation: impact.ref };
}

/** One RTD interval: the passes of 17.1.2.1.2 in turn. The last posts base points and prices. */
export async function realTimeDispatch(
  interval: Scope & { input: Omit<RtdPassInput, 'pass' | 'passes'>; passes: RtdPass[] },
): Promise<Dispatched> {
  let passes: RtdPassInput['passes'] = {};
  for (const pass of interval.passes) {
    const input = { ...interval.input, pass, passes };
    const { ref, summary, posted } = await step(interval, 'rtdPass', input, `RTD ${pass} pass`);
    if (posted) {
      flagInterval(interval.run, posted.flags);
      return { interval: posted.interval, state: posted.state, summary };
    }
    passes = { ...passes, [pass]: ref };
  }
  throw ApplicationFailure.nonRetryable('No RTD pass posted prices');
}
