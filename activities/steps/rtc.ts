import { clockLabel } from '../../market/calendar/time.js';
import { bidsForRtAmp, decideMitigation } from '../../market/mitigation/rt-amp.js';
import { callsForEvaluation, supplementalEvaluation } from '../../market/real-time/evaluation.js';
import { runRtc } from '../../market/real-time/rtc.js';
import type { RtAmpResult, RtcResult } from '../../market/results/rtc.js';
import type { DayInputs } from '../../record/day-inputs.js';
import {
  loadConditions,
  loadRealTimeRun,
  type RealTimeKey,
  realTimeKey,
  realTimeSource,
} from '../../record/sources.js';
import type { MarketSteps, RtcInput, StepInput, StepResult } from '../../record/steps.js';
import type { Artifacts } from '../../record/store.js';
import type { StepTools } from './tools.js';
import { line, percent, some } from './words.js';

async function keyOf(artifacts: Artifacts, input: RtcInput): Promise<RealTimeKey> {
  return { ...(await realTimeKey(artifacts, input, input.postsAt)), mitigation: input.mitigation };
}

export async function rtcStep({ artifacts, solver }: StepTools, input: RtcInput): ReturnType<MarketSteps['rtc']> {
  const key = await keyOf(artifacts, input);
  return artifacts.once('rtc', [key, input.postsAt], async () => {
    const run = await loadRealTimeRun(artifacts, key);
    const result = runRtc(run, input.postsAt, solver);
    const { starts, stops, mitigation, solve } = result;
    const summary = line(
      `Gap ${percent(solve.gap)}`,
      starts.length > 0 && `starts ${some(starts)}`,
      stops.length > 0 && `stops ${some(stops)}`,
      mitigation.length > 0 && `mitigated: ${some(mitigation.map(({ generator }) => generator))}`,
    );
    return {
      ref: await artifacts.put('rtc', result),
      summary,
      needsEvaluation: callsForEvaluation(run, result) || undefined,
    };
  });
}

export async function sreStep({ artifacts, solver }: StepTools, input: StepInput<'sre'>): Promise<StepResult> {
  const rtc = await artifacts.get<RtcResult>('rtc', input.rtc);
  // It looks as far ahead as the day's data goes.
  const key = await realTimeKey(artifacts, input, Infinity);
  return artifacts.once('sre', key, async () => {
    const added = supplementalEvaluation(await loadRealTimeRun(artifacts, key), rtc.postsAt, solver);
    if (added.length === 0) return { ref: input.rtc, summary: 'Supplemental Resource Evaluation commits no unit' };
    const result: RtcResult = { ...rtc, evaluated: [...(rtc.evaluated ?? []), ...added] };
    const names = added.map(({ generator, start }) => `${generator} from ${clockLabel(start)}`);
    return {
      ref: await artifacts.put('rtc', result),
      summary: `Supplemental Resource Evaluation commits ${some(names)}`,
    };
  });
}

export async function rtAmpStep({ artifacts, solver }: StepTools, input: RtcInput): Promise<StepResult> {
  const key = await keyOf(artifacts, input);
  const limits = (await artifacts.get<DayInputs>('day-inputs', input.inputs)).settings.mitigation;
  return artifacts.once('rtAmp', [key, input.postsAt, limits], async () => {
    const run = await loadRealTimeRun(artifacts, key);
    const bids = bidsForRtAmp(run.conditions, input.postsAt, limits);
    const conditions = run.conditions.with({ mitigation: [...bids, ...run.conditions.mitigation] });
    const solved = bids.length > 0 ? runRtc({ ...run, conditions }, input.postsAt, solver) : undefined;
    const result: RtAmpResult = { bids, points: solved?.points };
    return {
      ref: await artifacts.put('rt-amp', result),
      summary: solved
        ? `At reference levels: ${some(bids.map(({ generator }) => generator))}`
        : 'No bid in force can fail conduct: no second solve',
    };
  });
}

export async function rtAmpImpactStep(
  { artifacts }: StepTools,
  input: Parameters<MarketSteps['rtAmpImpact']>[0],
): Promise<StepResult> {
  const day = await artifacts.get<DayInputs>('day-inputs', input.inputs);
  const rtc = await artifacts.get<RtcResult>('rtc', input.rtc);
  const source = realTimeSource(day, rtc.postsAt, rtc.postsAt);
  const limits = day.settings.mitigation;
  return artifacts.once('rtAmpImpact', [source, limits, input.rtc, input.rtAmp], async () => {
    const { points } = await artifacts.get<RtAmpResult>('rt-amp', input.rtAmp);
    const conditions = await loadConditions(artifacts, source, rtc.postsAt, rtc.mitigation);
    const bids = points ? decideMitigation(conditions, rtc, points, limits) : [];
    return {
      ref: await artifacts.put('mitigation', bids),
      summary:
        bids.length > 0
          ? `Mitigates ${some(bids.map(({ generator }) => generator))} from the next RTC`
          : 'No bid fails both conduct and impact',
    };
  });
}
