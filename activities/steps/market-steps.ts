import type { MarketSteps } from '../../record/steps.js';
import { checkoutStep } from './checkout.js';
import { dayAheadPassStep, longStartOutlookStep, postDayAheadStep } from './day-ahead.js';
import { rtAmpImpactStep, rtAmpStep, rtcStep, sreStep } from './rtc.js';
import { curtailStep, rtdPassStep } from './rtd.js';
import { settleDayStep } from './settlement.js';
import type { StepTools } from './tools.js';

/** The market's heavy steps, on a store and a solver. */
export function createSteps(tools: StepTools): MarketSteps {
  return {
    longStartOutlook: (input) => longStartOutlookStep(tools, input),
    dayAheadPass: (input) => dayAheadPassStep(tools, input),
    postDayAhead: (input) => postDayAheadStep(tools, input),
    rtc: (input) => rtcStep(tools, input),
    sre: (input) => sreStep(tools, input),
    rtAmp: (input) => rtAmpStep(tools, input),
    rtAmpImpact: (input) => rtAmpImpactStep(tools, input),
    checkout: (input) => checkoutStep(tools, input),
    curtail: (input) => curtailStep(tools, input),
    rtdPass: (input) => rtdPassStep(tools, input),
    settleDay: (input) => settleDayStep(tools.artifacts, input),
  };
}
