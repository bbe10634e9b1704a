import { relieve } from '../../market/real-time/curtailment/relieve.js';
import { type PhysicalUnit, physicalUnits } from '../../market/real-time/physical-units.js';
import { postInterval } from '../../market/real-time/posting.js';
import { type RtdPasses, runRtdPass, solvedRtdPass } from '../../market/real-time/rtd.js';
import { type Relief, type RtdRun, rtdRunOf } from '../../market/real-time/rtd-run.js';
import type { IntervalResult, RtdPassResult } from '../../market/results/real-time.js';
import { dollars } from '../../market/words.js';
import { loadAll, loadRealTimeRun, type RealTimeKey, realTimeKey } from '../../record/sources.js';
import type { IntervalFlag, MarketSteps, RtdInput, RtdPass, RtdPassInput, RtdPassOutput } from '../../record/steps.js';
import type { Artifacts } from '../../record/store.js';
import type { StepTools } from './tools.js';
import { line, some } from './words.js';

interface Key extends RealTimeKey, Pick<RtdPassInput, 'interval' | 'relief'> {}

interface Prepared {
  run: RtdRun;
  units: PhysicalUnit[];
}

/** An interval's passes mostly reach one thread in turn, and all begin from the same units. */
let latest: { key: string; prepared: Prepared } | undefined;

async function prepare(artifacts: Artifacts, key: Key): Promise<Prepared> {
  const text = JSON.stringify(key);
  if (latest?.key === text) return latest.prepared;
  const relief = key.relief ? await artifacts.get<Relief>('relief', key.relief) : undefined;
  const run = rtdRunOf(await loadRealTimeRun(artifacts, key), key.interval, relief);
  latest = { key: text, prepared: { run, units: physicalUnits(run) } };
  return latest.prepared;
}

function flagsOf(result: IntervalResult): IntervalFlag[] {
  const flags: Record<IntervalFlag, unknown> = {
    'rtd-cam': result.cam,
    mitigation: result.mitigation.length,
    scarcity: result.scarcity,
    congestion: result.constraints.length,
    slack: result.notices.some(({ kind }) =>
      /load-shed|overgeneration|flow-violation|reserve-shortage|unsettled-flows/.test(kind),
    ),
    checkout: result.transactions.some(({ failedMw }) => failedMw > 0),
    curtailment: result.relief?.length || result.transactions.some(({ curtailedMw }) => curtailedMw > 0),
  };
  return (Object.keys(flags) as IntervalFlag[]).filter((flag) => flags[flag]);
}

function passSummary({ reusedFrom, solved, needsRelief }: RtdPassResult): string {
  if (!solved) return `Same problem as the ${reusedFrom} pass: its result is reused`;
  const { prices, constraints } = solved.binding;
  return line(
    `Energy ${dollars(prices.buses[0].energy, 2)}/MWh`,
    constraints.length > 0 && `binding: ${some(constraints.map(({ facility }) => facility))}`,
    needsRelief && 'a security violation needs relief',
  );
}

async function post(
  artifacts: Artifacts,
  { run, units }: Prepared,
  passes: RtdPasses,
): Promise<RtdPassOutput['posted']> {
  const [physical, pricing] = [solvedRtdPass(passes, 'physical'), solvedRtdPass(passes, 'pricing')];
  const { result, state } = postInterval(run, units, physical.binding, pricing.binding);
  const [interval, next] = await Promise.all([
    artifacts.put('interval', result),
    artifacts.put('real-time-state', state),
  ]);
  return { interval, state: next, cost: result.cost, flags: flagsOf(result) };
}

export async function rtdPassStep({ artifacts, solver }: StepTools, input: RtdPassInput): Promise<RtdPassOutput> {
  const { interval, pass, relief } = input;
  const key: Key = { ...(await realTimeKey(artifacts, input, interval.start)), interval, relief };
  return artifacts.once('rtdPass', [key, pass, input.passes], async () => {
    const prepared = await prepare(artifacts, key);
    const passes = await loadAll<RtdPass, RtdPassResult>(artifacts, 'rtd-pass', input.passes);
    const result = runRtdPass(prepared.run, pass, passes, solver, prepared.units);
    const [ref, posted] = await Promise.all([
      artifacts.put('rtd-pass', result),
      pass === 'pricing' ? post(artifacts, prepared, { ...passes, pricing: result }) : undefined,
    ]);
    return { ref, summary: passSummary(result), needsRelief: result.needsRelief, posted };
  });
}

export async function curtailStep(
  { artifacts, solver }: StepTools,
  input: RtdInput,
): ReturnType<MarketSteps['curtail']> {
  const { interval } = input;
  const key = await realTimeKey(artifacts, input, interval.start);
  return artifacts.once('curtail', [key, interval], async () => {
    const relief = relieve(await loadRealTimeRun(artifacts, key), interval, solver);
    const acts = relief.actions.map(
      ({ step, target, mw }) => `step ${step}${target ? ` ${target}` : ''} ${mw.toFixed(1)} MW`,
    );
    const acted = relief.actions.some(({ step, target }) => target !== undefined || step === 7);
    const summary = acted ? `16.3.4.2: ${some(acts)}` : 'No step of 16.3.4.2 beyond redispatch can help';
    return { ref: await artifacts.put('relief', relief), summary, acted };
  });
}
