import { longStartOutlook } from '../../market/day-ahead/outlook.js';
import { type DayAheadPassResult, runDayAheadPass } from '../../market/day-ahead/passes.js';
import { postDayAhead } from '../../market/day-ahead/posting.js';
import { closesAt, type DayAheadRun } from '../../market/day-ahead/run.js';
import { openingState } from '../../market/real-time/state.js';
import type { DayAheadResult } from '../../market/results/day-ahead.js';
import { dollars } from '../../market/words.js';
import type { DayInputs } from '../../record/day-inputs.js';
import { loadAll, loadConditions, type Source, sourceOf } from '../../record/sources.js';
import type {
  DayAheadInput,
  DayAheadOutput,
  DayAheadPass,
  DayAheadPassOutput,
  StepResult,
} from '../../record/steps.js';
import type { Artifacts } from '../../record/store.js';
import type { StepTools } from './tools.js';
import { line, percent, some } from './words.js';

interface Key extends Omit<DayAheadInput, 'inputs'>, Pick<DayAheadRun, 'date' | 'settings'> {
  source: Source;
}

async function keyOf(artifacts: Artifacts, input: DayAheadInput, horizon: 'day' | 'week'): Promise<Key> {
  const day = await artifacts.get<DayInputs>('day-inputs', input.inputs);
  const { dayAhead, mitigation, interchange } = day.settings;
  const source = sourceOf(day, [(horizon === 'week' && day.outlook) || day.dayAhead]);
  const { previous, passes, outlook } = input;
  return { date: day.date, source, settings: { dayAhead, mitigation, interchange }, previous, passes, outlook };
}

async function loadRun(artifacts: Artifacts, { date, source, settings, ...refs }: Key): Promise<DayAheadRun> {
  const previous = refs.previous ? await artifacts.get<DayAheadResult>('day-ahead', refs.previous) : undefined;
  const longStarts = refs.outlook
    ? await artifacts.get<DayAheadRun['longStarts']>('long-start-outlook', refs.outlook)
    : (previous?.longStarts ?? []);
  return { date, conditions: await loadConditions(artifacts, source, closesAt(date)), settings, previous, longStarts };
}

export async function longStartOutlookStep(
  { artifacts, solver }: StepTools,
  input: DayAheadInput,
): Promise<StepResult> {
  const key = await keyOf(artifacts, input, 'week');
  return artifacts.once('longStartOutlook', key, async () => {
    const run = await loadRun(artifacts, key);
    const starts = longStartOutlook(run, solver);
    const added = starts.slice(run.longStarts.length).map(({ generator }) => generator);
    return {
      ref: await artifacts.put('long-start-outlook', starts),
      summary: added.length > 0 ? `Commits ${some(added)}` : 'No long-start unit need be committed today',
    };
  });
}

function passSummary({ pass, reusedFrom, solved, toMitigate }: DayAheadPassResult): string {
  const units = some(toMitigate.map(({ generator }) => generator));
  return line(
    solved
      ? `Objective ${dollars(solved.solve.cost)}, gap ${percent(solved.solve.gap)}`
      : `Same problem as pass ${reusedFrom}: its result is reused`,
    toMitigate.length > 0 && `${pass === '1A' ? 'failing conduct' : 'with impact'}: ${units}`,
  );
}

export async function dayAheadPassStep(
  { artifacts, solver }: StepTools,
  input: DayAheadInput & { pass: DayAheadPass },
): Promise<DayAheadPassOutput> {
  const key = await keyOf(artifacts, input, 'day');
  return artifacts.once('dayAheadPass', [key, input.pass], async () => {
    const passes = await loadAll<DayAheadPass, DayAheadPassResult>(artifacts, 'day-ahead-pass', key.passes);
    const result = runDayAheadPass(await loadRun(artifacts, key), input.pass, passes, solver);
    const ref = await artifacts.put('day-ahead-pass', result);
    return { ref, summary: passSummary(result), mitigate: result.toMitigate.length > 0 };
  });
}

export async function postDayAheadStep({ artifacts }: StepTools, input: DayAheadInput): Promise<DayAheadOutput> {
  const key = await keyOf(artifacts, input, 'day');
  return artifacts.once('postDayAhead', key, async () => {
    const run = await loadRun(artifacts, key);
    const passes = await loadAll<DayAheadPass, DayAheadPassResult>(artifacts, 'day-ahead-pass', key.passes);
    const result = postDayAhead(run, passes);
    return {
      ref: await artifacts.put('day-ahead', result),
      summary: `Cost ${dollars(result.cost)}, gap ${percent(result.solve.gap)}`,
      cost: result.cost,
      gap: result.solve.gap,
      openingState: await artifacts.put('real-time-state', openingState(run.conditions.system, result)),
    };
  });
}
